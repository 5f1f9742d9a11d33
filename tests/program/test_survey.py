"""The contract of `onplan survey`: flags, frames, files and exit statuses."""

import json
import shutil

import numpy as np
import pytest
from PIL import Image

from bench.harness import BUILD, carried, execute, onplan, survey, transformed


def start_of(walk):
    return np.loadtxt(walk.truth)[:1, 1:3]


def test_the_demo_locates_its_walk_and_names_the_report(demo):
    assert str(demo.folder / "report.html") in demo.run.out
    result = json.loads((demo.folder / "result.json").read_text())
    assert (result["format"], result["status"]) == (1, "located")
    assert result["placements"][0]["storey"] == "Ground floor"
    found, truth = np.loadtxt(demo.folder / "trajectory.tum"), np.loadtxt(demo.site / "truth.tum")
    assert np.array_equal(found[:, 0], truth[:, 0])
    assert np.abs(found[:, 1:3] - truth[:, 1:3]).max() < 0.03
    assert np.abs(np.sum(found[:, 4:] * truth[:, 4:], axis=1)).min() > 0.9999


def test_the_written_map_lies_in_the_plans_frame(demo, tmp_path):
    result = survey(demo.plan, demo.folder / "map.yaml", tmp_path).json
    assert np.array(result["placements"][0]["plan_from_capture"]) == pytest.approx(
        np.eye(3, 4), abs=0.04
    )
    assert not (tmp_path / "trajectory.tum").exists()


def test_the_result_does_not_depend_on_the_threads(demo, walk, tmp_path):
    for threads in (1, 2):
        assert survey(demo.plan, walk.bag, tmp_path / str(threads), "--threads", threads).code == 0
    for file in (tmp_path / "1").iterdir():
        assert file.read_bytes() == (tmp_path / "2" / file.name).read_bytes(), file.name


def test_a_saved_map_is_surveyed_like_its_recording(demo, walk, tmp_path):
    assert survey(demo.plan, walk.folder / "map.onplan", tmp_path).code == 0
    assert np.loadtxt(tmp_path / "trajectory.tum")[:, :3] == pytest.approx(
        np.loadtxt(walk.truth)[:, :3], abs=0.03
    )


def test_the_resolution_of_a_picture_plan_is_solved(demo, walk):
    run, found = carried(demo.picture, walk.bag, np.zeros((1, 2)))
    assert run.json["plan"]["resolution"] == pytest.approx(0.05, rel=0.003)
    assert found == pytest.approx(start_of(walk) + 1, abs=0.08)


def test_a_bare_capture_of_unknown_resolution_is_measured_in_pixels(demo, tmp_path):
    with Image.open(demo.picture) as picture:
        picture.resize((3 * picture.width, 3 * picture.height), Image.NEAREST).save(
            tmp_path / "big.png"
        )
    run, found = carried(demo.plan, tmp_path / "big.png", np.array([[660.0, 360]]))
    assert run.json["capture"]["resolution"] == pytest.approx(0.05 / 3, rel=0.005)
    assert found[0] == pytest.approx([10, 5], abs=0.05)


def test_a_mirrored_plan_is_diagnosed_and_then_located_by_a_reflection(demo, walk, tmp_path):
    plan = tmp_path / "mirrored.png"
    with Image.open(demo.picture) as picture:
        picture.transpose(Image.FLIP_LEFT_RIGHT).save(plan)
    run = survey(plan, walk.bag, tmp_path, "--plan-resolution", 0.05)
    assert run.code == 3
    assert "add --mirror" in run.json["reason"]

    own = np.loadtxt(walk.folder / "trajectory.tum")[:, 1:3]
    run, found = carried(plan, walk.bag, own, "--plan-resolution", 0.05, "--mirror")
    expected = (np.loadtxt(walk.truth)[:, 1:3] + 1) * [-1, 1] + [picture.width * 0.05, 0]
    assert run.code == 0
    assert found == pytest.approx(expected, abs=0.04)
    assert transformed(run.json["placements"][0], own) == pytest.approx(expected, abs=0.04)


@pytest.mark.parametrize("wrong", [0.02, 0.9])
def test_a_wrong_resolution_is_diagnosed_with_the_flag_that_mends_it(demo, walk, tmp_path, wrong):
    run = survey(demo.picture, walk.bag, tmp_path, "--plan-resolution", wrong)
    assert run.code == 3
    advised = run.json["reason"].split("--plan-resolution ")[1].split(";")[0]
    assert float(advised) == pytest.approx(0.05, rel=0.005)


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        (["--near", "3"], "X,Y"),
        (["--near", "-1,2,0"], "radius"),
        (["--plan-resolution", "nan"], "--plan-resolution"),
        (["--storey", "attic"], "Choose from 'clinic'"),
        (["--scale", "loose"], "--scale"),
        (["--tolerance", "3cm"], "no unit"),
        (["--map-resolution", "0.05"], "has no pixels"),
        (["--points", "absent.csv"], "absent.csv"),
    ],
)
def test_a_bad_flag_is_named_and_nothing_is_written(demo, walk, tmp_path, flags, told):
    run = survey(demo.plan, walk.bag, tmp_path / "out", *flags)
    assert (run.code, run.out) == (2, "")
    assert told in run.err
    assert not (tmp_path / "out").exists()


def test_swapped_arguments_and_two_unknown_scales_are_explained(demo, walk, tmp_path):
    assert "Give the plan first" in survey(walk.bag, demo.plan, tmp_path).err
    assert "neither the plan nor the capture" in survey(demo.picture, demo.picture, tmp_path).err


def test_an_input_is_never_replaced(demo, walk, tmp_path):
    for name in ("map.yaml", "map.pgm"):
        shutil.copy(walk.folder / name, tmp_path)
    assert survey(demo.plan, tmp_path / "map.yaml", tmp_path).code == 2
    assert (tmp_path / "map.pgm").read_bytes() == (walk.folder / "map.pgm").read_bytes()


def test_a_needless_flip_of_the_laser_is_named(demo, walk, tmp_path):
    assert "leave out --flip-laser" in survey(demo.plan, walk.bag, tmp_path, "--flip-laser").err


def test_a_failed_write_leaves_the_earlier_result_whole(demo, walk, tmp_path):
    assert survey(demo.plan, walk.map, tmp_path).code == 0
    before = {file.name: file.read_bytes() for file in tmp_path.iterdir()}
    run = execute(
        "prlimit", "--fsize=20000", BUILD / "onplan", "survey", demo.plan, walk.bag, "-o", tmp_path
    )
    assert run.code == 1
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_later_recording_extends_a_saved_map(demo, tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    onplan(
        "simulate", demo.plan, "-o", old, "--clutter", 2, "--missing-walls", 0, "--moved-walls", 0
    )
    onplan("simulate", demo.plan, "-o", new, "--clutter", 2, "--seed", 2, "--length", 120)
    onplan("map", old / "recording.mcap", "-o", old)
    run = onplan("map", new / "recording.mcap", "--extend", old, "-o", new)
    assert run.code == 0, run.out
    x, y, _, _, _, z, w = np.loadtxt(old / "truth.tum")[0, 1:]
    found, truth = (np.loadtxt(new / f"{n}.tum")[:, 1:3] @ [1, 1j] for n in ("trajectory", "truth"))
    assert np.abs(found * complex(w, z) ** 2 + complex(x, y) - truth).max() < 0.15


@pytest.mark.parametrize(
    "command", ["survey", "plan", "info", "map", "demo", "simulate", "evaluate"]
)
def test_each_command_is_listed_and_has_an_example(command):
    assert f"  {command} " in onplan("--help").out
    assert f"Example:\n  onplan {command}" in onplan(command, "--help").out
