"""Several visits to the works."""

import csv
import json
import shutil

import pytest
from playwright.sync_api import expect
from works import MISSING, MOVED, STOREY, Built

from bench.harness import ROOT, onplan, survey


@pytest.fixture(scope="module")
def visits(works, tmp_path_factory):
    folder = tmp_path_factory.mktemp("visits")
    mended = Built({"leaning": None, "column": (0, 0.1, 0, 0.1)}, ())
    survey(works.model, works.map, folder / "may", "--date", "2026-05-04")
    survey(works.model, mended.write_map(folder / "m.yaml"), folder / "june", "--date=2026-06-01")
    run = onplan("progress", folder / "june", folder / "may", "-o", folder, "--json")
    assert run.code == 0, run.err
    return folder


def test_what_was_built_removed_and_corrected_is_told_in_the_order_of_the_dates(visits):
    may, june = json.loads((visits / "progress.json").read_text())["visits"]
    assert (may["name"], may["changes"]) == ("may", [])
    assert {each["name"] or each["kind"]: each["change"] for each in june["changes"]} == {
        MISSING: "built",
        "leaning": "removed",
        "extra_wall": "removed",
        MOVED: "corrected",
        "narrow": "corrected",
        "shifted": "corrected",
    }
    with (visits / "progress.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] == "wall"]
    assert [float(row["built_share"]) for row in rows] == pytest.approx([0, 1 / 12], abs=1e-3)
    assert "'=HYPERLINK" in (visits / "changes.csv").read_text()


def test_the_timeline_chooses_the_visit_and_names_stay_text(visits, page):
    page.goto((visits / "progress.html").as_uri())
    for text in (STOREY, MOVED, MISSING, "6 changes found"):
        expect(page.locator("#storeys")).to_contain_text(text)
    page.get_by_role("button", name="2026-05-04").click()
    expect(page.locator("#storeys")).to_contain_text("This is the first visit")
    expect(page.locator(".element.extra")).to_have_count(1)


def test_a_stored_result_of_format_1_is_read(visits, tmp_path):
    shutil.unpack_archive(ROOT / "tests/files/result-1.zip", tmp_path)
    _, june = onplan("progress", tmp_path, visits / "june", "--json").json["visits"]
    assert len(june["changes"]) == 6


def test_results_that_cannot_be_compared_are_refused(demo, visits, tmp_path):
    def refusal(other):
        run = onplan("progress", visits / "may", other)
        assert run.code == 2
        return run.err

    assert "not on the same plan" in refusal(demo.folder)
    assert "given twice" in refusal(visits / "may")
    assert "not the result folder" in refusal(tmp_path)
    file = shutil.copytree(visits / "june", tmp_path / "june") / "deviations.json"
    text = file.read_text()
    file.write_text(text.replace('"format":1', '"format":2'))
    assert "format 2" in refusal(file.parent)
    file.write_text(text[:500])
    assert "damaged" in refusal(file.parent)
