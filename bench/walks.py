"""Simulated walks on real floor plans: half on KTH's office floors, half in homes."""

import csv
import os
import random
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bench.harness import DATA, Scoreboard, onplan, survey

PLANS = DATA / "learn" / "floorplans"
HARD_SITE = "--clutter 25 --missing-walls 2 --extra-walls 1.5 --moved-walls 2 --shut-doors 0.4"
CHEAP_ROBOT = "--range-noise 0.025 --odometry-error 0.04"


@dataclass
class Outcome:
    status: str
    rms: float
    worst: float


def pick_plan(chance: random.Random, family: str, other_than: str = "") -> tuple[Path, str]:
    with (PLANS / "index.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(family)]
    row = chance.choice([row for row in rows if row["building"] != other_than])
    return PLANS / row["file"], row["building"]


def walk(seed: int, flags: Callable[[random.Random], str], elsewhere: bool) -> Outcome:
    chance = random.Random(seed)
    plan, building = pick_plan(chance, ("homes", "kth")[seed % 2])
    common = ["--plan-resolution", 0.05, "--threads", 1]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        made = onplan(
            "simulate", plan, "-o", folder, "--seed", seed, *common, *flags(chance).split()
        )
        assert made.code == 0, made.err
        if elsewhere:
            plan, _ = pick_plan(chance, ("homes", "kth")[seed // 2 % 2], building)
        status = survey(plan, folder / "recording.mcap", folder, *common).json["status"]
        if status != "located":
            return Outcome(status, np.nan, np.nan)
        error = onplan("evaluate", folder, folder, "--json").json["absolute"]["translation_m"]
        return Outcome(status, error["rms"], error["max"])


def walk_all(
    board: Scoreboard, count: int, flags: Callable[[random.Random], str], elsewhere: bool = False
) -> list[Outcome]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(lambda seed: walk(seed, flags, elsewhere), range(1, count + 1)))
    tally = Counter(outcome.status for outcome in outcomes)
    board.show(f"{count} walks", ", ".join(f"{n} {status}" for status, n in tally.most_common()))
    return outcomes


def usual_length(chance: random.Random) -> str:
    return f"--length {chance.uniform(30, 60)}"


def ordinary(board: Scoreboard) -> None:
    """simulated, 30 to 60 m, on the simulator's default site."""
    located = [each for each in walk_all(board, 300, usual_length) if each.status == "located"]
    board.check("located", f"{len(located) / 3:.1f}%", "95%", len(located) >= 285)
    errors = np.array([each.rms for each in located])
    overall = float(np.sqrt(np.mean(errors**2)))
    value = f"{100 * overall:.2f} cm; {100 * errors.max():.1f} cm in the worst walk"
    board.check("position RMS", value, "3 cm", overall <= 0.03)
    worst = max(each.worst for each in located)
    board.check("worst pose of a located walk", f"{worst:.3f} m", "0.5 m", worst <= 0.5)


def hard(board: Scoreboard) -> None:
    """simulated, 3 to 25 m, with a short-sighted robot on a site far off its plan."""

    def flags(chance: random.Random) -> str:
        walked = f"--length {chance.uniform(3, 25)} --range {chance.choice([4, 12])}"
        return f"{walked} {HARD_SITE} {CHEAP_ROBOT}"

    errors = [each.worst for each in walk_all(board, 200, flags) if each.status == "located"]
    wrong = sum(error > 0.5 for error in errors)
    board.show(
        "located more than 0.5 m wrong", f"{wrong}; the worst pose is {max(errors):.2f} m off"
    )


def strangers(board: Scoreboard) -> None:
    """simulated walks, each surveyed on the plan of another building."""
    statuses = [each.status for each in walk_all(board, 100, usual_length, elsewhere=True)]
    count = statuses.count("not_found")
    board.check("not_found", f"{count} of 100", "all", count == 100)


def revisit(seed: int, elsewhere: bool) -> str:
    """Maps one walk, and extends that map with another."""
    chance = random.Random(seed)
    family = ("homes", "kth")[seed % 2]
    first, building = pick_plan(chance, family)
    second = pick_plan(chance, family, building)[0] if elsewhere else first
    with tempfile.TemporaryDirectory() as name:
        old, new = Path(name, "old"), Path(name, "new")
        for plan, folder, walk_seed in ((first, old, seed), (second, new, seed + 500)):
            flags = ["--seed", walk_seed, "--plan-resolution", 0.05, "--length", 60]
            onplan("simulate", plan, "-o", folder, *flags)
        onplan("map", old / "recording.mcap", "-o", old, "--threads", 1)
        run = onplan("map", new / "recording.mcap", "--extend", old, "-o", new, "--threads", 1)
        if run.code != 0:
            return "refused"
        x, y, _, _, _, z, w = np.loadtxt(old / "truth.tum")[0, 1:]
        found, truth = (
            np.loadtxt(new / f"{n}.tum")[:, 1:3] @ [1, 1j] for n in ("trajectory", "truth")
        )
        error = np.abs(found * complex(w, z) ** 2 + complex(x, y) - truth).max()
        return "joined" if error <= 0.5 and not elsewhere else "joined wrongly"


def revisits(board: Scoreboard) -> None:
    """simulated pairs of 60 m walks from random starts, with all clutter and changes made anew."""
    for name, elsewhere in (("same plan", False), ("another building", True)):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            tally = Counter(pool.map(revisit, range(1, 41), [elsewhere] * 40))
        board.show(name, ", ".join(f"{n} {outcome}" for outcome, n in tally.most_common()))
