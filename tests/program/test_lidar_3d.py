"""Bags of PointCloud2 scans, from a tilted lidar that is swung through the works."""

import functools
import json
from dataclasses import dataclass

import numpy as np
import pytest
from bag_writing import START, STEP, Robot
from drafting import AS_PLANNED, UPSTAIRS, fabric_of, flagged_in, write_drawing
from works import MISSING, MOVED, Built, turn

from bench.harness import onplan, survey

SCANS, COLUMNS, RINGS = 110, 240, 24
# The name, type and unit of each point's time, and whether it counts from the scan's stamp.
CLOCKS = {
    "Ouster": ("t", "u4", 1e-9, True),
    "Velodyne": ("time", "f4", 1, True),
    "Hesai": ("timestamp", "f8", 1, False),
    "none": ("intensity", "f4", np.inf, True),
}


def pose_at(seconds):
    """Along the corridor, starting from rest."""
    way = seconds - 1 + np.exp(-seconds)
    position = np.array([1.2 + 1.1 * way, 4.4 + 0.3 * np.sin(way), 1.3 + 0.03 * np.sin(5 * way)])
    return position, turn(0.6 * np.sin(1.5 * way), 0.2 + 0.08 * np.sin(3 * way), -0.1)


def there_and_back(seconds):
    """With a halt of seven seconds at the far end, from second 12 on."""
    return pose_at(10 * np.sin(np.pi / 24 * (seconds - np.clip(seconds - 12, 0, 7))) ** 2)


@functools.cache
def scans(spins=True, rides=False):
    """A ride changes the floor during the halt."""
    delays = np.arange(COLUMNS) / COLUMNS / 10
    beams = np.array([turn(0, pitch)[:, 0] for pitch in np.linspace(-0.5, 0.5, RINGS)])
    local = np.array([beams @ turn(20 * np.pi * delay).T for delay in delays])
    random, clouds, way = np.random.default_rng(1), [], there_and_back if rides else pose_at
    for index, built in enumerate(
        [AS_PLANNED] * 155 + [UPSTAIRS] * 155 if rides else [Built()] * SCANS
    ):
        origins, turns = zip(*(way(index / 10 + spins * delay) for delay in delays), strict=True)
        rays = np.einsum("cij,crj->cri", turns, local).reshape(-1, 3)
        ranges = built.ranges(np.repeat(origins, RINGS, 0), rays) + random.normal(
            0, 0.01, len(rays)
        )
        clouds.append(local.reshape(-1, 3) * ranges[:, None])
    return clouds, np.repeat(delays, RINGS)


@dataclass
class Carrier(Robot):
    clock: str = "Ouster"
    frame: str = "lidar"
    spins: bool = True
    by_ring: bool = False
    rides: bool = False

    def messages(self):
        name, kind, unit, is_relative = CLOCKS[self.clock]
        layout = np.dtype([("x", "f4"), ("y", "f4"), ("z", "f4"), ("ring", "u2"), (name, kind)])
        codes = {"uint16": 4, "uint32": 6, "float32": 7, "float64": 8}
        fields = [
            self.make("sensor_msgs/PointField", field, offset, codes[form.name], 1)
            for field, (form, offset) in layout.fields.items()
        ]
        clouds, delays = scans(self.spins, self.rides)
        for index, cloud in enumerate(clouds):
            time, points = START + index * STEP, np.zeros(len(cloud), layout)
            points["x"], points["y"], points["z"] = cloud.T
            points[name] = (delays + (0 if is_relative else time / 1e9)) / unit
            if self.by_ring:
                points = points.reshape(COLUMNS, RINGS).T.flatten()
            shape = (1, len(points), fields, False, layout.itemsize, points.nbytes)
            header, data = self.header(time, self.frame), points.view(np.uint8)
            yield time, "/cloud", self.make("sensor_msgs/PointCloud2", header, *shape, data, True)


@pytest.mark.parametrize(
    ("carrier", "told"),
    [
        (Carrier(1, clock="Velodyne"), None),
        (Carrier(2, clock="Ouster", by_ring=True), None),
        (Carrier(2, clock="Hesai"), None),
        (Carrier(2, clock="none"), "one steady turn"),
        (Carrier(2, clock="none", by_ring=True), "one steady turn"),
        (Carrier(2, clock="none", spins=False), "at once"),
    ],
)
def test_the_path_is_levelled_and_placed(works, tmp_path, carrier, told):
    bag = carrier.write(tmp_path / ("walk.bag" if carrier.ros == 1 else "walk"))
    result = survey(works.model, bag, tmp_path).json
    assert result["status"] == "located"
    assert [told in warning for warning in result["warnings"]] == [True] * bool(told)
    truth = np.array([pose_at(index / 10)[0] for index in range(SCANS)])
    assert np.loadtxt(tmp_path / "trajectory.tum")[:, 1:4] == pytest.approx(truth, abs=0.03)
    (storey,) = json.loads((tmp_path / "deviations.json").read_text())["storeys"]
    found = {each["name"]: each for each in storey["elements"]}
    assert found[MISSING]["status"] == "missing"
    assert found[MOVED]["offset_m"] == pytest.approx(0.08, abs=0.015)
    assert found["far corridor"]["status"] == "ok"


def test_each_side_of_a_ride_in_a_lift_finds_its_own_storey(tmp_path):
    (floors := tmp_path / "floors").mkdir()
    for name, built in (("ground", AS_PLANNED), ("first", UPSTAIRS)):
        write_drawing(floors / f"{name}.dxf", fabric_of(built))
    result = survey(floors, Carrier(2, rides=True).write(tmp_path / "walk"), tmp_path).json
    assert {each["storey"] for each in result["inspections"]} == {"ground", "first"}
    assert flagged_in(tmp_path) == []


def test_clouds_that_are_already_placed_are_refused(tmp_path):
    run = onplan("map", Carrier(frame="map").write(tmp_path / "walk"), "-o", tmp_path)
    assert (run.code, "already placed" in run.err) == (2, True)


def test_a_simulated_walk_finds_the_walls_that_lean(demo, tmp_path):
    onplan("simulate", demo.model, "-o", tmp_path, "--rings", 32, "--leaning", 0.2, "--length", 30)
    known = json.loads((tmp_path / "truth.json").read_text())
    files = demo.model, tmp_path / "recording.mcap", tmp_path
    assert survey(*files, "--storey", known["storey"]).code == 0
    error = onplan("evaluate", tmp_path, tmp_path, "--json").json["absolute"]["translation_m"]
    assert error["max"] < 0.06
    truth = {part["id"]: part for part in known["parts"]}
    (storey,) = json.loads((tmp_path / "deviations.json").read_text())["storeys"]
    leaning = [each for each in storey["elements"] if "plumb" in each["account"]]
    assert leaning
    for each in leaning:
        expected = np.dot(truth[each["id"]]["lean"], each["lean_direction"])
        assert each["lean"] == pytest.approx(expected, abs=0.005)
