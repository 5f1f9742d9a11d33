"""What must hold of a survey whatever the capture, tried on captures made from fixed seeds."""

import numpy as np
import pytest

from bench.batches import files_in
from bench.harness import onplan, survey


def placement_of(run):
    assert run.json["status"] == "located"
    matrix = np.array(run.json["placements"][0]["plan_from_capture"])
    return np.vstack([matrix[:2, [0, 1, 3]], [0, 0, 1]])


@pytest.mark.parametrize("seed", range(4))
def test_moving_a_capture_moves_its_placement_by_the_same(works, tmp_path, seed):
    random = np.random.default_rng(seed)
    (x, y), yaw = random.uniform(-1, 1, 2) * 100.0**seed, random.uniform(-np.pi, np.pi)
    moved_from_first = np.array(
        [[np.cos(yaw), -np.sin(yaw), x], [np.sin(yaw), np.cos(yaw), y], [0, 0, 1]]
    )
    left, bottom, _ = moved_from_first @ [-9, -9, 1]
    moved = tmp_path / "moved.yaml"
    picture = works.map.with_suffix(".pgm")
    moved.write_text(f"image: {picture}\nresolution: 0.02\norigin: [{left}, {bottom}, {yaw}]")
    first = np.array(works.result["placements"][0]["plan_from_capture"])[:2, [0, 1, 3]]
    second = (placement_of(survey(works.model, moved, tmp_path / "out")) @ moved_from_first)[:2]
    corners = np.array([[-7, -7, 7, 7], [-7, 7, -7, 7], [1, 1, 1, 1]])
    assert second @ corners == pytest.approx(first @ corners, abs=0.005)


@pytest.mark.parametrize(("seed", "kind"), [(11, ()), (12, ("--path",))])
def test_the_number_of_threads_changes_no_byte(demo, tmp_path, seed, kind):
    assert (
        onplan("simulate", demo.model, "-o", tmp_path, "--seed", seed, "--length", 40, *kind).code
        == 0
    )
    capture = tmp_path / ("path.tum" if kind else "recording.mcap")
    for threads in (1, 2):
        assert survey(demo.model, capture, tmp_path / f"{threads}", "--threads", threads).code in (
            0,
            3,
        )
    assert files_in(tmp_path / "1") == files_in(tmp_path / "2")
