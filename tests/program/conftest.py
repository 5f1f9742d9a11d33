"""Fixtures for the tests that run the whole program as its users do."""

import json
import re
from types import SimpleNamespace

import pytest
from filming import ROUND, film
from PIL import Image
from works import Built, write_model

from bench.browser import chromium
from bench.harness import LASER, onplan, survey


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    run = onplan("demo", "-o", folder)
    assert run.code == 0, run.err
    site = folder / "site"
    model, plan, picture = (site / f"clinic.{ending}" for ending in ("ifc", "yaml", "pgm"))
    # The ground floor as a ROS map too, cropped so that its origin is (-1, -1).
    assert onplan("plan", model, "-o", folder / "plan").code == 0
    text = (folder / "plan/storey-1.yaml").read_text()
    left, bottom = (
        round((-1 - float(x)) / 0.05) for x in re.findall(r"origin: .(.*?),(.*?),", text)[0]
    )
    with Image.open(folder / "plan/storey-1.pgm") as whole:
        whole.crop((left, 0, whole.width, whole.height - bottom)).save(picture)
    plan.write_text(re.sub("origin:.*", "origin: [-1, -1, 0]", text).replace("storey-1", "clinic"))
    return SimpleNamespace(
        folder=folder, run=run, site=site, model=model, plan=plan, picture=picture
    )


@pytest.fixture(scope="session")
def walk(demo, tmp_path_factory):
    """A short walk through the demo's building, and a map made of it."""
    folder = tmp_path_factory.mktemp("walk")
    assert onplan("simulate", demo.plan, "-o", folder, "--length", 25, "--seed", 3).code == 0
    assert onplan("map", folder / "recording.mcap", "-o", folder).code == 0
    return SimpleNamespace(
        folder=folder,
        bag=folder / "recording.mcap",
        truth=folder / "truth.tum",
        map=folder / "map.yaml",
    )


@pytest.fixture(scope="session")
def works(tmp_path_factory):
    """The survey of a map of the works."""
    folder = tmp_path_factory.mktemp("works")
    model, capture = write_model(folder / "works.ifc"), Built().write_map(folder / "built.yaml")
    run = survey(model, capture, folder / "result")
    assert run.code == 0, run.out + run.err
    (storey,) = json.loads((folder / "result/deviations.json").read_text())["storeys"]
    return SimpleNamespace(
        model=model,
        map=capture,
        folder=folder / "result",
        result=run.json,
        elements={each["name"] or each["id"]: each for each in storey["elements"]},
        rooms=storey["rooms"],
    )


@pytest.fixture
def page():
    """It fails the test on any error, dialog or request that leaves the machine."""
    with chromium() as browser:
        page = browser.new_page(has_touch=True)
        faults = []
        for event in ("pageerror", "dialog"):
            page.on(event, lambda fault: faults.append(fault))
        # The studio's refusals are logged too, and the tests read them off the page.
        page.on("console", lambda line: "status of 40" in line.text or faults.append(line))
        local = ("file:", "data:", "http://127.0.0.1:")
        page.on("request", lambda each: each.url.startswith(local) or faults.append(each.url))
        yield page
        assert not faults


@pytest.fixture
def laser_data():
    if not LASER.is_dir():
        pytest.skip(f"the real files are not in {LASER}; ONPLAN_DATA says where they are")
    return LASER


@pytest.fixture(scope="session")
def filmed(tmp_path_factory):
    """A robot with a depth camera in the works, and the map made of that."""
    folder = tmp_path_factory.mktemp("filmed")
    model = write_model(folder / "works.ifc")
    recording = film(model, folder, "depth", *ROUND, "--wheels", "--tags", 4)
    run = onplan("map", recording, "-o", folder / "map", "--json")
    return SimpleNamespace(
        folder=folder, model=model, recording=recording, map=folder / "map", result=run.json
    )
