"""Labels in a camera's survey, in the studio, and on a drone's sweep."""

import csv
import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from filming import AS_PLANNED, ROUND
from playwright.sync_api import expect
from works import STOREY, write_model

from bench.browser import Studio, serving
from bench.harness import onplan, survey
from bench.inventories import errors_in

FILES = Path(__file__).parent.parent / "files"


def labels_in(folder):
    return json.loads((folder / "barcodes.json").read_text())["labels"]


@pytest.fixture(scope="module")
def stocked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stocked")
    model = write_model(folder / "works.ifc")
    flags = "--film", "depth", "--labels", 8, "--length", 12, "--speed", 1.2, "--exposure", 0.002
    recording = onplan("simulate", model, "-o", folder, "--json", *flags, *ROUND, *AS_PLANNED)
    (folder / "list.txt").write_text("L0001\nL9999\n")
    run = survey(
        model, recording.json["recording"], folder / "out", "--expect", folder / "list.txt"
    )
    assert run.code == 0, run.out + run.err
    return SimpleNamespace(folder=folder, out=folder / "out")


def test_a_survey_places_labels_that_the_report_and_the_studio_find(stocked, page):
    errors, wrong = errors_in(labels_in(stocked.out), stocked.folder / "labels.csv")
    assert (len(errors) >= 4, max(errors) < 0.2, wrong) == (True, True, 0)
    label = next(each for each in labels_in(stocked.out) if each["room"])
    assert label["storey"] == STOREY
    assert "L9999" in (stocked.out / "missing.csv").read_text()

    def find_it():
        expect(page.locator("#label-layer path")).to_have_count(len(errors))
        page.get_by_label("Find a label").fill(label["text"].lower())
        expect(page.locator("#label-layer .chosen")).to_have_text(label["text"])
        expect(page.locator(".labels tbody tr")).to_contain_text([label["room"]])
        page.wait_for_function("() => document.querySelector('img.crop').naturalWidth > 0")

    page.goto((stocked.out / "report.html").as_uri())
    page.get_by_role("button", name="Labels").click()
    find_it()

    # The studio reads no frame again, and so takes these sightings.
    saved = json.loads((FILES / "sightings-1.json").read_text())
    sightings = json.loads((stocked.out / "sightings.json").read_text())
    sightings["tracks"] += saved["tracks"]
    (stocked.out / "sightings.json").write_text(json.dumps(sightings))
    with serving(stocked.out) as url:
        page.goto(url)
        studio = Studio(page)
        find_it()
        page.get_by_role("button", name="Add a note here").click()
        studio.save()
    after = {each["text"]: each for each in labels_in(stocked.out)}
    assert after[label["text"]]["x"] == pytest.approx(label["x"], abs=0.02)
    assert after[saved["tracks"][0]["text"]]["count"] == 2


def test_a_laser_has_no_labels_to_check(demo, walk, tmp_path):
    run = survey(demo.plan, walk.bag, tmp_path, "--locations", "RM*")
    assert (run.code, "shows no barcodes" in run.err) == (2, True)


def test_a_drone_sweeps_a_rack_and_finds_its_goods_at_their_locations(tmp_path, page):
    shutil.copy(FILES / "sweep-1.yaml", tmp_path)
    (tmp_path / "stock.csv").write_text("barcode\nnot there\n")
    result = onplan("mission", tmp_path / "sweep-1.yaml", "-o", tmp_path, "--json").json
    assert (result["status"], result["collisions"]) == ("done", 0)
    with (tmp_path / "labels.csv").open() as table:
        truth = {row["text"]: row["location"] or None for row in csv.DictReader(table)}
    labels = labels_in(tmp_path)
    assert len(truth) > 6
    assert {each["text"]: each["location"] for each in labels} == truth
    assert {each["room"] for each in labels} == {"Aisle 2"}
    assert max(errors_in(labels, tmp_path / "labels.csv")[0]) < 0.2
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("#label-layer path")).to_have_count(len(truth))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("steps: [sweep: Rack Z]", "no such rack"),
        ("steps: [sweep: [1, 2]]", "two points"),
        ("locations: RM*\nsteps: [cover]", "no step reads"),
    ],
)
def test_a_sweep_that_cannot_be_flown_is_refused(tmp_path, text, words):
    (tmp_path / "mission.yaml").write_text(text)
    run = onplan("mission", tmp_path / "mission.yaml", "-o", tmp_path / "out")
    assert (run.code, words in run.err) == (2, True), run.err
