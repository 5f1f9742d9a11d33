"""The report page, in a real browser."""

import shutil

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from bench.harness import survey


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        page = browser.new_page()
        faults = []
        page.on("pageerror", faults.append)
        page.on("console", faults.append)
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        yield page
        assert not faults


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
