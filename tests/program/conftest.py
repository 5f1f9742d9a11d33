"""Fixtures for the tests that run the whole program as its users do."""

from types import SimpleNamespace

import pytest

from bench.harness import LASER, onplan


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    run = onplan("demo", "-o", folder)
    assert run.code == 0, run.err
    site = folder / "site"
    return SimpleNamespace(
        folder=folder, run=run, site=site, plan=site / "clinic.yaml", picture=site / "clinic.pgm"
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
