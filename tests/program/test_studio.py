"""The studio's page, worked in Chromium."""

import base64
import json
import shutil
import zipfile
from contextlib import ExitStack
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import pytest
from drafting import AS_PLANNED, UPSTAIRS, fabric_of, write_drawing
from PIL import Image
from playwright.sync_api import expect
from walking import CORNERS, START, is_placed, tracked, walk, write_tum
from works import MOVED, STOREY, turn, write_model

from bench.browser import PATIENCE, Studio, serving
from bench.harness import survey

# Through one door, which could be any of six.
SHORT = [(1, 4.4), (8.5, 4.4), (8.5, 7.5)]
FLOORS = (("first", UPSTAIRS), ("ground", AS_PLANNED))
DROP = """(zone, [name, content]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))], name));
  zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def drop(page, zone, file):
    content = base64.b64encode(file.read_bytes()).decode()
    page.locator(f".zone:has([name={zone}])").evaluate(DROP, [file.name, content])


def result_in(folder):
    return json.loads((folder / "result.json").read_text())


def path_in(folder):
    return np.loadtxt(folder / "trajectory.tum")[:, 1:3]


def topics_in(folder):
    with zipfile.ZipFile(folder / "issues.bcf") as issues:
        return {
            name.split("/")[0]: ElementTree.fromstring(issues.read(name))
            for name in issues.namelist()
            if name.endswith("markup.bcf")
        }


def as_complex(points):
    return points @ [1, 1j]


@pytest.fixture
def open_studio(page):
    with ExitStack() as servers:

        def open_folder(folder):
            page.goto(servers.enter_context(serving(folder)))
            return Studio(page)

        yield open_folder


@pytest.fixture
def on_path(works, tmp_path, open_studio):
    """The studio on a path that the survey has located, in `tmp_path`."""

    def open_path(poses=None, *flags):
        path = write_tum(tmp_path / "path.txt", *(poses or tracked(*walk())))
        survey(works.model, path, tmp_path, *flags)
        return open_studio(tmp_path)

    return open_path


def test_drawings_that_are_dropped_together_are_the_storeys_of_one_plan(page, tmp_path):
    floors = [write_drawing(tmp_path / f"{name}.dxf", fabric_of(built)) for name, built in FLOORS]
    capture = AS_PLANNED.write_map(tmp_path / "map.yaml")
    with serving(folder=tmp_path) as url:
        page.goto(url)
        page.locator("[name=plan]").set_input_files(floors)
        page.locator("[name=capture]").set_input_files([capture, capture.with_suffix(".pgm")])
        page.get_by_role("button", name="Survey", exact=True).click()
        Studio(page)
    assert result_in(tmp_path / "onplan-survey-1")["placements"][0]["storey"] == "ground"


def test_the_whole_story_from_dropped_files_to_a_restart(page, works, tmp_path):
    times, truth, turns = walk(SHORT)
    path = write_tum(tmp_path / "walk.txt", *tracked(times, truth, turns))
    folder = tmp_path / "onplan-survey-1"
    with serving(folder=tmp_path) as url:
        page.goto(url)
        drop(page, "plan", works.model)
        drop(page, "capture", path)
        page.get_by_role("button", name="Survey", exact=True).click()
        expect(page.locator("#progress")).to_be_visible()
        studio = Studio(page)
        assert result_in(folder)["status"] != "located"

        first = studio.drawn()
        page.locator("#rivals button").nth(1).click()
        rival = studio.drawn()
        matrix = np.array(result_in(folder)["placements"][1]["plan_from_capture"])
        assert rival[0] == pytest.approx(matrix[:2, 3], abs=0.2)
        assert not np.allclose(rival, first, atol=0.5)

        studio.press("Whole plan")
        leg, rest = as_complex(rival[[len(rival) // 2, -1]] - rival[0])
        if (rest / leg).imag < 0:
            studio.press("Flip top and bottom")
        studio.drag(studio.drawn()[0], SHORT[0])
        studio.drag(studio.drawn()[-1], truth[-1, :2])
        right = studio.drawn()
        studio.drag(right[len(right) // 2], (3, 1))
        assert not np.allclose(studio.drawn(), right, atol=0.5)
        studio.press("Undo")
        assert np.array_equal(studio.drawn(), right)

        page.get_by_role("slider").fill("7.5")
        studio.press("Add a note here")
        page.keyboard.type(MOVED)
        studio.save()
        page.reload()
        assert Studio(page).drawn() == pytest.approx(right, abs=0.002)

    assert (result_in(folder)["status"], result_in(folder)["by_hand"]) == ("located", True)
    assert path_in(folder) == pytest.approx(truth[:, :2], abs=0.2)
    (topic,) = topics_in(folder).values()
    assert MOVED in topic.findtext("Topic/Description")
    with serving(folder) as url:
        page.goto(url)
        assert Studio(page).drawn() == pytest.approx(right, abs=0.002)
        expect(page.get_by_label("Note 1", exact=True)).to_have_value(MOVED)
        expect(page.locator("#unsaved")).to_be_hidden()
    (note,) = json.loads((folder / "corrections.json").read_text())["notes"]
    assert note["moment"] == pytest.approx(START + 7.5)
    assert (note["x"], note["y"]) == pytest.approx(SHORT[1], abs=0.2)


def test_a_bad_file_is_explained_and_can_be_replaced(page, works, tmp_path):
    (tmp_path / "plan.dwg").write_bytes(b"AC1032" + bytes(200))
    with serving("-o", tmp_path / "new") as url:
        page.goto(url)
        page.locator("[name=plan]").set_input_files(tmp_path / "plan.dwg")
        page.locator("[name=capture]").set_input_files([works.map, works.map.with_suffix(".pgm")])
        page.get_by_role("button", name="Survey", exact=True).click()
        expect(page.get_by_role("alert")).to_contain_text("DXF", timeout=PATIENCE)
        page.locator("[name=plan]").set_input_files(works.model)
        page.get_by_role("button", name="Survey", exact=True).click()
        expect(page.locator("#status")).to_have_text("Located", timeout=PATIENCE)
    assert result_in(tmp_path / "new")["placements"] == works.result["placements"]


# Where the pivots are, as shares of the path, and what each stretch does or turns about.
SCENARIOS = {
    "1: no pivot": ([], {(0, 1): "shifts"}),
    "2: one pivot": ([0.2], {(0, 1): 0.2}),
    "3: a pivot on each side": ([0.2, 0.8], {(0, 0.5): 0.2, (0.5, 1): 0.8}),
    "4: three pivots": ([0.2, 0.8, 1], {(0, 0.5): 0.2, (0.5, 0.8): 0.8, (0.8, 1): "stays"}),
    "two on one side only": ([0.05, 0.2], {(0, 0.2): "stays", (0.2, 1): 0.2}),
}


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_a_moving_point_takes_the_path_along_as_its_pivots_allow(page, on_path, scenario):
    pivots, stretches = SCENARIOS[scenario]
    studio = on_path(walk([(1, 4), (4, 5), (7, 4), (10, 5), (13, 4)]))
    before = studio.drawn()

    def index(share):
        return round(share * (len(before) - 1))

    for share in pivots:
        page.mouse.dblclick(*studio.on_screen(before[index(share)]))
    studio.drag(before[index(0.5)], before[index(0.5)] + (0.4, 0.9))
    old, new = as_complex(before), as_complex(studio.drawn())
    assert new[index(0.5)] - old[index(0.5)] == pytest.approx(0.4 + 0.9j, abs=0.03)
    for (start, end), pivot in stretches.items():
        stretch = slice(index(start) + 1, index(end))
        expected = old[stretch] + (0.4 + 0.9j) * (pivot == "shifts")
        if pivot not in ("shifts", "stays"):
            centre = old[index(pivot)]
            factor = (new[index(0.5)] - centre) / (old[index(0.5)] - centre)
            expected = centre + factor * (expected - centre)
        assert new[stretch] == pytest.approx(expected, abs=0.03)


def test_the_keys_alone_spoil_a_placement_snap_it_back_and_save(page, on_path, tmp_path):
    studio = on_path()
    start = studio.drawn()
    page.keyboard.press("h")
    assert studio.drawn()[:, 0] + start[:, 0] == pytest.approx(
        start[:, 0].min() + start[:, 0].max(), abs=0.01
    )
    page.keyboard.press("Control+z")
    for key in ["Shift+ArrowRight", "Shift+ArrowUp"] * 8:
        page.keyboard.press(key)
    shifted = studio.drawn()
    assert np.all(shifted - start > 0.3)
    page.keyboard.press("Control+z")
    assert np.array_equal(studio.drawn(), start)
    page.keyboard.press("Control+y")
    assert np.array_equal(studio.drawn(), shifted)
    page.keyboard.press("s")
    studio.await_message("Snapped")
    page.keyboard.press("Control+s")
    studio.await_message("Saved.")
    assert is_placed(path_in(tmp_path), walk()[1])


def test_one_finger_drags_the_path_and_two_zoom(page, on_path):
    page.set_viewport_size({"width": 820, "height": 1180})
    studio = on_path()
    device = page.context.new_cdp_session(page)

    def swipe(*fingers):
        for kind, share in (("Start", 0), ("Move", 0.5), ("Move", 1)):
            spots = [np.add(start, share * np.subtract(end, start)) for start, end in fingers]
            points = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(spots)]
            device.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def zoom():
        return studio.on_screen((1, 0))[0] - studio.on_screen((0, 0))[0]

    before = studio.drawn()
    swipe([studio.on_screen(before[-1]), studio.on_screen(before[-1] - (1, 2))])
    dragged = studio.drawn()
    assert dragged == pytest.approx(before - (1, 2), abs=0.03)
    was, (x, y) = zoom(), studio.on_screen(dragged[-1])
    swipe([(x, y), (x + 25, y)], [(x - 100, y), (x - 125, y)])
    assert zoom() / was == pytest.approx(1.5, abs=0.05)
    assert np.array_equal(studio.drawn(), dragged)


def test_the_frame_follows_the_slider_can_be_looked_round_and_joins_a_note(page, on_path, tmp_path):
    (tmp_path / "frames").mkdir()
    panorama = np.zeros((100, 200, 3), np.uint8)
    panorama[:, :80], panorama[:, 80:120], panorama[:, 120:] = 255 * np.eye(3, dtype=np.uint8)
    Image.fromarray(panorama).save(tmp_path / f"frames/{START + 20}.png")
    Image.new("RGB", (64, 48), "yellow").save(tmp_path / f"frames/{START}.png")
    studio = on_path(None, "--frames", tmp_path / "frames")

    def await_colour(colour):
        page.wait_for_function(
            """(colour) => {
              const [copy, { width, height }] = [new OffscreenCanvas(1, 1).getContext("2d"), frame];
              copy.drawImage(frame, -width / 2, -height / 2);
              return `${copy.getImageData(0, 0, 1, 1).data}` === colour;
            }""",
            arg=colour,
        )

    await_colour("255,255,0,255")
    page.get_by_role("slider").fill("20")
    await_colour("0,255,0,255")
    for _ in range(5):
        page.locator("#frame").press("ArrowRight")
    await_colour("0,0,255,255")
    studio.press("Add a note here")
    page.keyboard.type("Crack")
    studio.save()
    ((name, topic),) = topics_in(tmp_path).items()
    with zipfile.ZipFile(tmp_path / "issues.bcf") as issues:
        pictures = [issues.read(f"{name}/{each.text}") for each in topic.iter("Snapshot")]
    assert (tmp_path / f"frames/{START + 20}.png").read_bytes() in pictures
    assert "Crack" in (tmp_path / "report.html").read_text()


def test_a_part_in_doubt_is_laid_by_hand_beside_one_that_is_located(page, on_path, tmp_path):
    first = tracked(*walk(CORNERS))
    times, truth, turns = walk(SHORT)
    second = tracked(times + 200, truth, turns, turn(-1, 0.2, 0.5), 0.5)
    studio = on_path(tuple(map(np.concatenate, zip(first, second, strict=True))))
    located = path_in(tmp_path)
    assert len(located) == len(first[0])
    page.locator("#parts button").nth(1).click()
    page.locator("#rivals button").nth(2).click()
    chosen = studio.drawn()
    studio.save()
    assert np.array_equal(path_in(tmp_path)[: len(located)], located)
    assert path_in(tmp_path)[[len(located), -1]] == pytest.approx(chosen[[0, -1]], abs=0.01)


def test_a_storey_is_chosen_and_the_comparison_runs_there(page, works, tmp_path, open_studio):
    model = write_model(tmp_path / "twins.ifc", ((STOREY, 0), ("Upper", 3)))
    assert survey(model, works.map, tmp_path).json["status"] == "ambiguous"
    studio = open_studio(tmp_path)
    page.locator("#rivals button", has_text=STOREY).click()
    page.locator("#storeys").get_by_text("Upper").click()
    studio.press("Move to this storey")
    spot = studio.drawn("dots")[0]
    studio.drag(spot, np.add(spot, (0.2, -0.15)))
    studio.save()
    (inspection,) = result_in(tmp_path)["inspections"]
    assert inspection["storey"] == "Upper"
    assert inspection["counts"] == works.result["inspections"][0]["counts"]
    expect(page.locator("#tally")).to_contain_text(f"{inspection['counts']['moved']} moved")


def test_walls_laid_where_they_do_not_fit_are_not_compared(works, tmp_path, open_studio):
    survey(works.model, works.map, tmp_path)
    studio = open_studio(tmp_path)
    studio.press("Turn 90°")
    studio.save()
    assert result_in(tmp_path)["status"] == "not_found"
    assert not (tmp_path / "deviations.csv").exists()
    studio.press("Leave it to the survey")
    studio.save()
    assert (tmp_path / "deviations.csv").read_text() == (
        works.folder / "deviations.csv"
    ).read_text()


def test_a_mirrored_map_is_mended_by_a_flip(works, tmp_path, open_studio):
    with Image.open(works.map.with_suffix(".pgm")) as picture:
        picture.transpose(Image.Transpose.FLIP_LEFT_RIGHT).save(tmp_path / "built.pgm")
    capture = shutil.copy(works.map, tmp_path)
    assert survey(works.model, capture, tmp_path / "out").json["status"] == "not_found"
    studio = open_studio(tmp_path / "out")
    studio.press("Flip left and right")
    studio.press("Snap")
    studio.await_message("Snapped")
    studio.save()
    result = result_in(tmp_path / "out")
    assert (result["status"], result["capture"]["mirrored"]) == ("located", True)
    assert result["inspections"][0]["counts"] == works.result["inspections"][0]["counts"]


def test_clicks_plan_a_route(on_path, page):
    studio = on_path()
    before = studio.drawn()
    studio.press("Route")
    for point in ((2, 1.5), (5, 7.5)):
        page.mouse.click(*studio.on_screen(point))
    expect(page.locator("#route-hint")).to_contain_text("m. Click to go further")
    table = unquote(page.locator("#route-file").get_attribute("href"))
    route = np.loadtxt(table.splitlines()[1:], delimiter=",")
    assert np.allclose(route[[0, -1]], [(2, 1.5), (5, 7.5)], atol=0.05)
    assert len(route) > 3
    page.locator("#radius").fill("0.6")
    page.keyboard.press("Enter")
    expect(page.locator("#route-hint")).to_contain_text("too narrow")
    assert (studio.drawn() == before).all()
