"""Bare paths for the decision rule. Real ones with a plan are few, so most are simulated."""

import os
import random
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from bench.harness import Array, rms
from bench.paths import HILTI, as_kitti, inspection
from bench.real.pairs import SCRATCH, Source, given
from bench.real.strangers import PLANS_FOR_EACH, plans
from bench.real.trials import Trial, run_trials
from bench.walks import pick_plan

SEEDS = range(401, 701)
FIRST_WITHOUT_CLOCK = 601


def walk(seed: int) -> tuple[Source, Source, Source, Array]:
    """Its own plan, that of another building of its kind, the path, and where it really ran."""
    family, options = ("homes", "kth")[seed % 2], given(plan_resolution=0.05)
    own, building = pick_plan(random.Random(seed), family)
    other, other_building = pick_plan(random.Random(-seed - 1000), family, building)
    _, path, truth = inspection(seed)
    file = SCRATCH / "paths" / f"{seed}.txt"
    file.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(file, path if seed < FIRST_WITHOUT_CLOCK else as_kitti(path), "%.9f")
    true = np.c_[tuple(np.interp(path[:, 0], truth[:, 0], truth[:, i]) for i in (1, 2))]
    both = Source(building, own, options), Source(other_building, other, options)
    return *both, Source(building, file), true


def real_strangers() -> list[Trial]:
    """The Hilti walks, as surveyed and as OpenVINS tracked them, on other buildings' plans."""
    chance = random.Random(1)
    paths = [Source("hilti", file) for file in sorted(HILTI.glob("floor-*run*.txt"))]
    jobs = [(plan, path, 0.0) for path in paths for plan in chance.sample(plans(), PLANS_FOR_EACH)]
    trials = []
    for (plan, path, _), outcome in zip(jobs, run_trials("real-paths", jobs), strict=True):
        name, buildings = f"{path.name} on {plan.name}", frozenset([plan.building, path.building])
        trials.append(Trial("real strangers", name, buildings, outcome))
        if "hinted" in outcome:
            trials.append(Trial("hinted real strangers", name, buildings, outcome["hinted"]))
    return trials


@cache
def path_trials() -> list[Trial]:
    """Each walk on the other building's plan, and two of every four on its own."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        walks = list(pool.map(walk, SEEDS))
    at_home = [each for i, each in enumerate(walks) if i % 4 < 2]
    jobs = [(other, path, 2.0) for _, other, path, _ in walks]
    outcomes = run_trials("paths", jobs + [(own, path, 2.0) for own, _, path, _ in at_home])
    trials = [
        Trial("strangers", path.name, frozenset([other.building, path.building]), outcome)
        for (_, other, path, _), outcome in zip(walks, outcomes, strict=False)
    ]
    for (own, _, path, true), outcome in zip(at_home, outcomes[len(walks) :], strict=True):
        placed = np.array(outcome.get("path", []))
        rank = 0 if placed.shape == true.shape and rms(placed, true) < 1 else None
        trials.append(Trial("own plan", path.name, frozenset([own.building]), outcome, rank))
    return trials + real_strangers()
