"""Real files, with the facts that their sources state. `./run bench` has the full comparisons."""

import numpy as np
import pytest

from bench import real_maps
from bench.harness import Scoreboard, onplan
from bench.mapping import relation_error


@pytest.mark.parametrize(
    ("name", "scans", "beams"),
    [
        ("bags/hokuyo-2010.bag", 360, 681),
        ("bags/people-bz2.bag", 1265, 512),
        ("bags/uji-tb3", 339, 360),
        ("carmen/aces-raw.clf.gz", 7374, 180),
        ("carmen/belgioioso-corrected.log.gz", 395, 361),
        ("carmen/csail-robotlaser.log.gz", 1051, 361),
    ],
)
def test_every_scan_gets_a_pose(laser_data, tmp_path, name, scans, beams):
    laser = onplan("info", laser_data / name, "--json").json["lasers"][0]
    assert (laser["scans"], laser["beams"]) == (scans, beams)
    assert onplan("map", laser_data / name, "-o", tmp_path).code == 0
    assert len(np.loadtxt(tmp_path / "trajectory.tum")) == scans


def test_a_standing_laser_stands_while_people_pass(laser_data, tmp_path):
    onplan("map", laser_data / "bags/people-bz2.bag", "-o", tmp_path)
    assert np.abs(np.loadtxt(tmp_path / "trajectory.tum")[:, 1:3]).max() < 0.05


def test_lz4_chunks_hold_the_same_as_plain_ones(laser_data):
    plain, packed = (
        onplan("info", laser_data / f"bags/two-lasers{end}.bag", "--json").json
        for end in ("", "-lz4")
    )
    assert plain["lasers"] == packed["lasers"]
    assert {laser["name"] for laser in plain["lasers"]} == {"/front_scan", "/rear_scan"}


@pytest.mark.parametrize(("name", "told"), [("old-v12.bag", "1.2"), ("talker.mcap", "LaserScan")])
def test_unusable_bags_are_refused_with_the_cause(laser_data, tmp_path, name, told):
    run = onplan("map", laser_data / "bags" / name, "-o", tmp_path)
    assert run.code == 2
    assert told in run.err


def test_every_ros_map_has_walls_and_floor(laser_data):
    files = list(laser_data.rglob("maps/*.yaml"))
    assert len(files) == 6
    for file in files:
        read = onplan("info", file, "--json").json
        assert read["occupied"] < read["free"], file
        # The speed mask holds shades of grey and no walls.
        assert (read["occupied"] == 0) == (file.stem == "speed-mask"), file


def test_the_intel_log_is_mapped_consistently(laser_data, tmp_path):
    onplan("map", laser_data / "carmen/intel-raw.clf.gz", "-o", tmp_path)
    metres, degrees = relation_error(tmp_path, "intel")
    assert metres < 0.05
    assert degrees < 1


@pytest.mark.usefixtures("laser_data")
def test_furnished_offices_are_located_and_left_unbent():
    board = Scoreboard()
    real_maps.bonn(board)
    assert not board.missed
