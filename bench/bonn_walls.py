"""Deviations from the real maps of the Bonn floor."""

import itertools
import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from bench.deviations import share
from bench.harness import Array, Scoreboard, survey
from bench.real_maps import PAIRS, Sheet

BONN = PAIRS / "bonn"
ROBOT_MAPS = ("gmapping-a", "gmapping-b")
# Every wall between two offices, in pixels of the plan: its middle column and its rows.
PARTITIONS = [
    *((column, slice(9, 104)) for column in (106, 172, 295, 366)),
    *((column, slice(165, 271)) for column in (78, 159, 231, 380)),
]


def elements_of(plan: Path, capture: str) -> list[Any]:
    with tempfile.TemporaryDirectory() as name:
        assert survey(plan, BONN / f"{capture}.yaml", Path(name)).code == 0
        return list(json.loads(Path(name, "deviations.json").read_text())["storeys"][0]["elements"])


def shift_of(element: Any) -> Array:
    return np.asarray(element["offset_m"] * np.array(element["direction"]))


def agreement(board: Scoreboard) -> None:
    """the offsets of walls from the GMapping maps, against those from the Faro scan."""
    faro = {
        each["id"]: each
        for each in elements_of(BONN / "plan.yaml", "faro")
        if each["offset_m"] is not None
    }
    for name in ROBOT_MAPS:
        gaps = []
        held = 0
        for each in elements_of(BONN / "plan.yaml", name):
            if each["offset_m"] is not None and (other := faro.get(each["id"])):
                gaps.append(float(np.linalg.norm(shift_of(each) - shift_of(other))))
                held += gaps[-1] <= 1.96 * np.hypot(each["sigma_m"], other["sigma_m"])
        value = f"{100 * np.mean(gaps):.1f} cm over {len(gaps)} walls, {held} within intervals"
        board.check(
            f"{name}: mean difference",
            value,
            "3 cm (the paper: 3.9 cm)",
            bool(np.mean(gaps) <= 0.03),
        )


def elements_on(plan: Sheet, greys: Array, capture: str) -> list[Any]:
    with tempfile.TemporaryDirectory() as name:
        copy = Sheet(greys, plan.resolution, plan.origin).write(Path(name, "copy.yaml"))
        return elements_of(copy, capture)


def walls_along(elements: list[Any], plan: Sheet, column: int, rows: slice) -> list[Any]:
    """Longest first."""
    (x, top), (_, bottom) = plan.metres(np.array([[column, rows.start], [column, rows.stop]]))
    walls = [
        each
        for each in elements
        if each["kind"] == "wall" and abs(each["middle"][0] - x) < 0.3
        if bottom < each["middle"][1] < top and abs(np.cos(np.radians(each["angle_deg"]))) < 0.1
    ]
    return sorted(walls, key=lambda each: -each["size"][0])


def altered_plans(board: Scoreboard) -> None:
    """each partition shifted by 15 cm either way, doubled or erased, in a copy of the plan."""
    plan = Sheet.read(BONN / "plan.yaml")
    for name in ("faro", *ROBOT_MAPS):
        before = elements_of(BONN / "plan.yaml", name)
        moved, errors, missing, extra = [], [], [], []
        for (column, rows), step in itertools.product(PARTITIONS, (-3, 3)):
            greys, strip = plan.greys.copy(), slice(column - 10, column + 10)
            greys[rows, strip] = np.roll(plan.greys, step, axis=1)[rows, strip]
            old, new = (
                walls_along(elements, plan, column, rows)[0]
                for elements in (before, elements_on(plan, greys, name))
            )
            moved.append(new["status"] == "moved")
            if None not in (old["offset_m"], new["offset_m"]):
                change = (shift_of(new) - shift_of(old))[0]
                errors.append(abs(change + step * plan.resolution))
        for column, rows in PARTITIONS:
            greys = plan.greys.copy()
            greys[rows, column + 30 : column + 33] = 0
            walls = walls_along(elements_on(plan, greys, name), plan, column + 31, rows)
            missing.append(walls[0]["status"] == "missing")
            greys = plan.greys.copy()
            between_rooms = (greys[rows, column - 6] > 250) & (greys[rows, column + 6] > 250)
            greys[rows, column - 6 : column + 6][between_rooms] = 255
            walls = walls_along(elements_on(plan, greys, name), plan, column, rows)
            extra.append(any(wall["status"] == "extra" for wall in walls))
        for what, found in (
            ("shifted walls called moved", moved),
            ("added walls called missing", missing),
            ("erased walls called extra", extra),
        ):
            board.check(f"{name}: {what}", share(found)[1], "all", all(found))
        value = f"mean {100 * np.mean(errors):.1f} cm, worst {100 * max(errors):.1f} cm"
        board.check(f"{name}: error of the shift", value, "3 cm", bool(np.mean(errors) <= 0.03))
