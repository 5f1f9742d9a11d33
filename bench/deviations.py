"""Deviations on simulated sites, which are built from the real models and drawings."""

import json
import os
import tempfile
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from bench.harness import DATA, Scoreboard, onplan, survey

TOLERANCE = 0.03
FEWEST_ROOMS = 5


@dataclass
class Site:
    plan: Path
    storey: str
    seed: int


@dataclass
class Score:
    """Each list has an entry for each element that the beams reached for half of its length."""

    status: str
    moved_found: list[bool] = field(default_factory=list)
    missing_found: list[bool] = field(default_factory=list)
    extra_found: list[bool] = field(default_factory=list)
    flagged: list[bool] = field(default_factory=list)
    errors: list[tuple[str, float, float]] = field(default_factory=list)
    false_extras: int = 0
    share_of_walls_moved: float = 0
    faults: list[str] = field(default_factory=list)

    @property
    def is_located(self) -> bool:
        return self.status.startswith("located") and "wrongly" not in self.status


def sites(count: int, first_seed: int = 1) -> list[Site]:
    """Goes round the files, and in each round its storeys that have doors and several rooms."""
    floors = []
    files = [*DATA.glob("plans/ifc/*.ifc*"), *DATA.glob("plans/dxf/*.dxf")]
    for file in sorted(file for file in files if "binary" not in file.name):
        plan = onplan("info", file, "--json").json
        with_doors = {mark["storey"] for mark in plan["landmarks"] if mark["kind"] == "door"}
        names = [each["name"] for each in plan["storeys"] if len(each["rooms"]) >= FEWEST_ROOMS]
        if names := [name for name in names if name in with_doors]:
            floors.append((file, names))
    chosen = []
    for i in range(count):
        lap, place = divmod(i, len(floors))
        file, names = floors[place]
        chosen.append(Site(file, names[lap % len(names)], first_seed + i))
    return chosen


def lies_on(extra: Any, wall: Any) -> bool:
    turn = np.exp(-1j * np.radians(wall["angle_deg"]))
    offset = (complex(*extra["middle"]) - complex(*wall["middle"])) * turn
    return bool(abs(offset.real) < wall["size"][0] / 2 and abs(offset.imag) < 0.15)


def score_element(part: Any, found: Any, score: Score) -> None:
    shift = np.array(part["shift"])
    offset = float(np.hypot(*shift))
    at_end = offset + abs(np.radians(part["rotation_deg"])) * part["size"][0] / 2
    right = True
    if part["missing"]:
        if part["kind"] != "door":
            score.missing_found.append(right := found["status"] == "missing")
    elif offset >= 0.05:
        score.moved_found.append(right := found["status"] == "moved")
    elif at_end <= TOLERANCE:
        score.flagged.append(flagged := found["status"] in ("moved", "missing"))
        right = not flagged
    if found["offset_m"] is not None and not part["missing"]:
        error = found["offset_m"] - float(shift @ found["direction"])
        score.errors.append((part["kind"], error, found["sigma_m"]))
        right &= abs(error) < TOLERANCE
    if not right:
        truth = "missing" if part["missing"] else f"{1000 * offset:.0f} mm off"
        where = f"{part['kind']} {part['id']} at {part['middle']}, {part['size']}"
        score.faults.append(f"{where}, {truth}, seen {part['seen']}: {found['account']}")


def score_folder(folder: Path, status: str) -> Score:
    score = Score(status)
    if not score.is_located:
        return score
    parts = json.loads((folder / "truth.json").read_text())["parts"]
    elements = json.loads((folder / "deviations.json").read_text())["storeys"][0]["elements"]
    by_id = {each["id"]: each for each in elements}
    extras = [each for each in elements if each["status"] == "extra"]
    added = [part for part in parts if part["kind"] == "extra_wall"]
    walls = [part for part in parts if part["kind"] == "wall" and not part["missing"]]
    score.share_of_walls_moved = share(np.hypot(*wall["shift"]) >= 0.05 for wall in walls)[0]
    for part in parts:
        if part["seen"] >= 0.5 and part["id"] in by_id:
            score_element(part, by_id[part["id"]], score)
    for wall in added:
        if wall["seen"] >= 0.5:
            score.extra_found.append(any(lies_on(extra, wall) for extra in extras))
            if not score.extra_found[-1]:
                score.faults.append(f"extra wall at {wall['middle']}, {wall['size']}: not found")
    for extra in extras:
        if not any(lies_on(extra, wall) for wall in added):
            score.false_extras += 1
            score.faults.append(f"false extra at {extra['middle']}, {extra['size']}")
    return score


def visit(site: Site, folder: Path, *flags: object) -> Score:
    flags += ("--seed", site.seed, "--storey", site.storey, "--threads", 1)
    made = onplan("simulate", site.plan, "-o", folder, *flags)
    assert made.code == 0, made.err
    return inspect(site, folder)


def inspect(site: Site, folder: Path) -> Score:
    where = ["--storey", site.storey, "--threads", 1]
    result = survey(site.plan, folder / "recording.mcap", folder, *where).json
    status = result["status"]
    if status == "ambiguous":
        # What a user is told to do in a symmetric building.
        start = np.loadtxt(folder / "truth.tum", max_rows=1)
        near = f"--near={start[1]:.0f},{start[2]:.0f},2"
        result = survey(site.plan, folder / "recording.mcap", folder, *where, near).json
        status = "located with --near" if result["status"] == "located" else status
    if status.startswith("located"):
        error = onplan("evaluate", folder, folder, "--json").json["absolute"]["translation_m"]
        status += " wrongly" * (error["max"] > 0.5)
    return score_folder(folder, status)


def visit_all(board: Scoreboard, chosen: list[Site], *flags: object) -> list[Score]:
    def in_scratch(site: Site) -> Score:
        with tempfile.TemporaryDirectory() as name:
            return visit(site, Path(name), *flags)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        scores = list(pool.map(in_scratch, chosen))
    tally(board, scores)
    return scores


def tally(board: Scoreboard, scores: list[Score]) -> None:
    counts = Counter(score.status for score in scores).most_common()
    board.show(f"{len(scores)} sites", ", ".join(f"{n} {status}" for status, n in counts))


def share(outcomes: Iterable[bool]) -> tuple[float, str]:
    listed = list(outcomes)
    mean = float(np.mean(listed))
    return mean, f"{100 * mean:.1f}%: {sum(listed)} of {len(listed)}"


def report(board: Scoreboard, scores: list[Score], has_targets: bool = True) -> None:
    def check(name: str, value: str, target: str, met: bool) -> None:
        if has_targets:
            board.check(name, value, target, met)
        else:
            board.show(name, value)

    for name, part in (
        ("offsets of 5 cm or more found", "moved_found"),
        ("missing walls found", "missing_found"),
        ("extra walls found", "extra_found"),
    ):
        mean, text = share(each for score in scores for each in getattr(score, part))
        check(name, text, "95%", mean >= 0.95)
    flagged = [each for score in scores for each in score.flagged]
    check("correct elements flagged", share(flagged)[1], "1%", share(flagged)[0] < 0.01)
    board.show("extras that are none", f"{sum(score.false_extras for score in scores)}")
    measured = [each for score in scores for each in score.errors]
    for kind in ("", "wall", "column", "door"):
        errors, sigmas = np.array([each[1:] for each in measured if kind in each[0]]).T
        rms = float(np.sqrt(np.mean(errors**2)))
        held, text = share(np.abs(errors) <= 1.96 * sigmas)
        if kind:
            board.show(f"  {kind}s", f"RMS {1000 * rms:.1f} mm; intervals hold {text}")
        else:
            check("offsets' RMS error", f"{1000 * rms:.1f} mm", "10 mm", rms <= 0.01)
            check("95% intervals that hold the truth", text, "90-99%", 0.9 <= held <= 0.99)


def ordinary(board: Scoreboard) -> None:
    """simulated 80 m walks on a named storey, with clutter, passers-by and drift."""
    scores = visit_all(board, sites(100), "--length", 80)
    report(board, scores)
    usual = [score for score in scores if score.share_of_walls_moved <= 0.5]
    board.show("left out below: most walls moved", f"{len(scores) - len(usual)}")
    report(board, usual, has_targets=False)


def unbuilt(board: Scoreboard) -> None:
    """the same sites with a third of their partitions not yet built."""
    scores = visit_all(board, sites(100), "--length", 80, "--unbuilt", 1 / 3)
    mean, text = share(score.is_located for score in scores)
    board.check("located", text, "95%", mean >= 0.95)
    report(board, scores, has_targets=False)
