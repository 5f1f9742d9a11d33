"""What surveys of real floors find: on floors that did not change, and on altered plans."""

import itertools
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from bench.bonn_walls import shift_of
from bench.deviations import share
from bench.harness import Run, Scoreboard, onplan, survey
from bench.real.pairs import SCRATCH, Pair, all_pairs

FLAGGED = ("moved", "missing", "extra")
UNCHANGED_FLOORS = ("halmstad-e5", "halmstad-hih", "bonn")
DRAWN_BY_ARCHITECTS = ("cmu-ghc", "cmu-nsh", "cmu-wean", "sist")


@dataclass
class Surveyed:
    pair: Pair
    run: Run
    folder: Path

    @property
    def elements(self) -> list[Any]:
        return elements_in(self.folder)

    @property
    def judged(self) -> list[Any]:
        return [each for each in self.elements if each["status"] != "unseen"]


def elements_in(folder: Path) -> list[Any]:
    file = folder / "deviations.json"
    return list(json.loads(file.read_text())["storeys"][0]["elements"]) if file.exists() else []


@cache
def surveys() -> list[Surveyed]:
    done = []
    for i, pair in enumerate(all_pairs()):
        folder, flags = SCRATCH / "surveys" / f"{i}", pair.plan.flags + pair.capture.flags
        done.append(
            Surveyed(pair, survey(pair.plan.file, pair.capture.file, folder, *flags), folder)
        )
    return done


def unchanged_floor(board: Scoreboard, floor: str, visits: list[Surveyed]) -> None:
    output = SCRATCH / "progress" / floor
    assert onplan("progress", *(each.folder for each in visits), "-o", output).code == 0
    changes = len((output / "changes.csv").read_text().splitlines()) - 1
    value = f"{changes} in {len(visits)} visits"
    board.check(f"{floor}: changes", value, "1 in 5 visits", 5 * changes <= len(visits))
    contradicted, agreed = [], []
    judged = [{e["id"]: e for e in each.judged if e["planned"]} for each in visits]
    for own in judged:
        for name, element in own.items():
            others = [
                other[name]["status"] for other in judged if other is not own and name in other
            ]
            contradicted += [any(status != element["status"] for status in others)] * bool(others)
    measured = [{e["id"]: e for e in each.elements if e["offset_m"] is not None} for each in visits]
    for a, b in itertools.combinations(measured, 2):
        for name in a.keys() & b.keys():
            apart = np.linalg.norm(shift_of(a[name]) - shift_of(b[name]))
            agreed.append(apart <= 1.96 * np.hypot(a[name]["sigma_m"], b[name]["sigma_m"]))
    mean, text = share(contradicted)
    board.check(f"{floor}: verdicts contradicted", text, "2%", mean < 0.02)
    mean, text = share(agreed)
    board.check(f"{floor}: intervals that agree", text, "90-99%", 0.9 <= mean <= 0.99)


def agreement(board: Scoreboard, done: list[Surveyed]) -> None:
    for floor in UNCHANGED_FLOORS:
        unchanged_floor(board, floor, [each for each in done if each.pair.group == floor])
    flagged = {
        building: [
            element["status"] in FLAGGED
            for each in done
            if each.pair.plan.building == building
            for element in each.judged
        ]
        for building in DRAWN_BY_ARCHITECTS
    }
    for building, outcomes in flagged.items():
        mean, text = share(outcomes)
        board.check(f"{building}: judged elements flagged", text, "10%", mean < 0.1)
