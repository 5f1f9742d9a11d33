"""The report page, in a real browser."""

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from works import MISSING, MOVED, STOREY

from bench.harness import survey


def test_the_path_starts_where_the_pointer_says_and_the_view_zooms(demo, page):
    page.goto((demo.folder / "report.html").as_uri())
    expect(page.locator("h1")).to_have_text("Located")
    box = page.locator(".start").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    pointer = [float(part) for part in page.locator("#pointer").inner_text().split(",")]
    assert pointer == pytest.approx(np.loadtxt(demo.site / "truth.tum")[0, 1:3], abs=0.1)

    plan = page.locator("#plan-layer image")
    width = plan.bounding_box()["width"]
    page.get_by_label("Zoom in").click()
    assert plan.bounding_box()["width"] == pytest.approx(1.5 * width, rel=0.01)
    page.get_by_label("Plan", exact=True).uncheck()
    expect(plan).to_be_hidden()


def test_rivals_can_be_chosen_and_names_stay_text(demo, walk, tmp_path, page):
    name = "<img src=x onerror=alert(1)><!--<script>.png"
    Image.fromarray(np.tile(np.array(Image.open(demo.picture)), 2)).save(tmp_path / name)
    assert survey(tmp_path / name, walk.bag, tmp_path, "--plan-resolution", 0.05).code == 3
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("h1")).to_have_text("Ambiguous")
    expect(page.locator("#details")).to_contain_text(name)
    first = page.locator("polyline").bounding_box()["x"]
    page.locator("#placements button").nth(1).click()
    assert abs(page.locator("polyline").bounding_box()["x"] - first) > 300


def test_the_list_sorts_and_zooms_to_an_element_whose_name_stays_text(works, page):
    page.goto((works.folder / "report.html").as_uri())
    rows = page.locator("#elements-panel tbody tr")
    expect(rows).to_have_count(6)
    expect(rows.filter(has_text=MISSING)).to_contain_text("Missing")
    page.locator("#elements-panel").get_by_role("button", name="Offset").click()
    expect(rows.first).to_contain_text("shifted")

    wall = page.locator("#view .element.moved.wall")
    height = wall.bounding_box()["height"]
    rows.filter(has_text=MOVED).click()
    expect(page.locator("#card")).to_contain_text(MOVED)
    box, view = wall.bounding_box(), page.locator("#view").bounding_box()
    assert box["height"] > 1.3 * height
    assert box["x"] + box["width"] / 2 == pytest.approx(view["x"] + view["width"] / 2, abs=10)
    expect(page.locator("img")).to_have_count(0)

    page.locator("#tiles").get_by_role("button", name="Not judged").click()
    expect(rows.filter(has_text="in the store")).to_be_visible()


def test_on_paper_the_schedules_take_the_place_of_the_controls(works, page):
    page.goto((works.folder / "report.html").as_uri())
    expect(page.locator("#paper")).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator("#zoom")).to_be_hidden()
    for text in (STOREY, MOVED, MISSING, "Door openings", "Room dimensions"):
        expect(page.locator("#paper").get_by_text(text).last).to_be_visible()
