"""Fixtures for the tests that run the whole program as its users do."""

import re
from types import SimpleNamespace

import pytest
from PIL import Image

from bench.harness import LASER, onplan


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


@pytest.fixture
def laser_data():
    if not LASER.is_dir():
        pytest.skip(f"the real files are not in {LASER}; ONPLAN_DATA says where they are")
    return LASER
