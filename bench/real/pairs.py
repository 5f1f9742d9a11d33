"""Every real capture that has a plan, with its reference."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bench.harness import BUILD, LASER, Array, onplan, rms, transformed
from bench.real_maps import PAIRS, Sheet, reference, uji_case, wall_points

SITES = LASER / "sites"
SCRATCH = BUILD / "real"


@dataclass(frozen=True)
class Source:
    """A plan or a capture, the building that it shows, and the options that it needs."""

    building: str
    file: Path
    options: tuple[tuple[str, float], ...] = ()

    @property
    def flags(self) -> list[str]:
        """As the command line spells them."""
        return [
            f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
            for name, value in self.options
        ]

    @property
    def name(self) -> str:
        return f"{self.file.parent.name}/{self.file.name[:22]}"

    @property
    def is_map(self) -> bool:
        return self.file.suffix in (".yaml", ".png", ".pgm")


@dataclass
class Pair:
    """`points` of the capture belong at `expected` on the plan, give or take `accuracy` metres."""

    group: str
    plan: Source
    capture: Source
    points: Array = field(repr=False)
    expected: Array = field(repr=False)
    accuracy: float

    @property
    def name(self) -> str:
        return f"{self.capture.name} on {self.plan.file.name[:22]}"

    def error_of(self, placement: Any) -> float:
        return rms(transformed(placement, self.points), self.expected)

    def is_right(self, placement: Any) -> bool:
        """The next room or the next bay is three metres off or more."""
        return self.error_of(placement) < 1 + 2 * self.accuracy


def given(**options: float | None) -> tuple[tuple[str, float], ...]:
    return tuple((name, value) for name, value in options.items() if value)


@cache
def mapped(recording: Path) -> Path:
    """The folder with the map and the trajectory of a recording, in the recording's frame."""
    folder = SCRATCH / "maps" / recording.name
    run = onplan("map", recording, "-o", folder)
    assert run.code == 0, run.err
    return folder


def sheet_of(capture: Source) -> Sheet:
    file = capture.file if capture.is_map else mapped(capture.file) / "map.yaml"
    return Sheet.read(file, dict(capture.options).get("map_resolution", 1))


def is_obstacle(greys: Array) -> NDArray[np.bool_]:
    """Smoothing leaves a thin wall only somewhat darker than the unknown grey round it."""
    return greys < (180 if np.mean(greys == 205) > 0.1 else 90)


def obstacles_of(sheet: Sheet) -> Array:
    pixels = np.argwhere(is_obstacle(sheet.greys))[:, ::-1].astype(float)
    return sheet.metres(pixels[:: 1 + len(pixels) // 500])


def moved(matrix: Array, points: Array) -> Array:
    return np.asarray(points @ matrix[:, :2].T + matrix[:, 2])


def sites() -> list[Pair]:
    pairs = []
    for file in sorted(SITES.glob("*/reference*.json"), key=lambda f: (f.parent, len(f.name))):
        site = json.loads(file.read_text())
        building = file.parent.name.rstrip("-0123456789")
        options = given(plan_resolution=site["plan_resolution"], plan_scale=site.get("plan_scale"))
        plan = Source(building, file.parent / site["plan"], options)
        for each in site["captures"]:
            options = given(map_resolution=each["map_resolution"])
            capture = Source(building, file.parent / each["file"], options)
            points = obstacles_of(sheet_of(capture))
            expected = moved(np.array(each["plan_from_capture"]), points)
            pairs.append(Pair("sites", plan, capture, points, expected, each["accuracy_m"]))
    return pairs


def halmstad() -> list[Pair]:
    pairs = []
    for site, resolution in (("e5", 0.0242), ("hih", 0.0172)):
        folder = PAIRS / f"halmstad-{site}"
        plan = Source(folder.name, folder / f"{site}_layout.png", given(plan_resolution=resolution))
        for file in sorted(folder.glob("*_[0-9][0-9].png")):
            keys = np.loadtxt(file.with_suffix(".csv"), delimiter=",", skiprows=1)
            points = Sheet.read(file, 0.02).metres(keys[:, :2])
            expected = Sheet.read(plan.file, resolution).metres(keys[:, 2:])
            capture = Source(folder.name, file, given(map_resolution=0.02))
            pairs.append(Pair(folder.name, plan, capture, points, expected, 0.4))
    return pairs


def bonn() -> list[Pair]:
    plan = Source("bonn", PAIRS / "bonn/plan.yaml")
    return [
        Pair("bonn", plan, Source("bonn", PAIRS / f"bonn/{n}.yaml"), *wall_points("bonn", n), 0.1)
        for n in ("faro", "gmapping-a", "gmapping-b")
    ]


def intel() -> list[Pair]:
    plan = Source("intel", PAIRS / "intel/plan.png", given(plan_resolution=0.043))
    capture = Source("intel", LASER / "carmen/intel-raw.clf.gz", given(mirror=True))
    points = obstacles_of(sheet_of(capture))
    expected = Sheet.read(plan.file, 0.043).metres(moved(reference("intel", "intel"), points))
    return [Pair("intel", plan, capture, points, expected, 0.5)]


def uji() -> list[Pair]:
    plan, pairs = Source("uji", PAIRS / "uji/plan.yaml"), []
    for name, accuracy in (("wing-a", 0.2), ("corridor", 1), ("uji-tb3", 0.3)):
        file, points, expected = uji_case(name)
        pairs.append(Pair("uji", plan, Source("uji", file), points, expected, accuracy))
    return pairs


@cache
def all_pairs() -> list[Pair]:
    return [*sites(), *halmstad(), *bonn(), *intel(), *uji()]
