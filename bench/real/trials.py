"""Runs many placements through bench/trials.cpp, and decides them with any weights."""

import json
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.special import expit

from bench.harness import BUILD, Array, execute
from bench.real.look_alikes import look_alikes, tidy_parts
from bench.real.pairs import SCRATCH, Source, all_pairs
from bench.real.parts import all_parts
from bench.real.strangers import wrong_pairings

SURE, LIKELY, MOST_CERTAIN, WIDEST_SPREAD = 0.99, 0.8, 0.999, 0.5  # As in src/place.
DISCOUNT, LOOK_ALIKE = 1.2, 2


@dataclass
class Trial:
    """`rank` is that of the true placement, from 0; None if it is not listed, or there is none."""

    group: str
    name: str
    buildings: frozenset[str]
    outcome: Any
    rank: int | None = None

    @property
    def indicators(self) -> Array:
        return np.array([1, *self.outcome["indicators"]], float)

    def status(self, weights: Array) -> str:
        if not self.outcome["placements"]:
            return "not_found"
        odds = float(self.indicators @ weights)
        odds = min(odds, max(odds * (1 - DISCOUNT * self.outcome["resemblance"]), LOOK_ALIKE))
        presence = MOST_CERTAIN * expit(odds)
        slides = self.outcome.get("spread", 0) > WIDEST_SPREAD
        if presence * self.outcome["share"] >= SURE and not slides:
            return "located"
        return "ambiguous" if presence > LIKELY else "not_found"


def run_trials(name: str, jobs: list[tuple[Source, Source, float]]) -> list[Any]:
    """Each job is a plan, a capture, and the presence from which it is repeated with hints."""
    file = SCRATCH / f"{name}.jsonl"
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("w") as lines:
        for plan, capture, hint_from in jobs:
            job = {"plan": str(plan.file), "capture": str(capture.file), "hint_from": hint_from}
            print(json.dumps(job | dict(plan.options) | dict(capture.options)), file=lines)
    run = execute(BUILD / "bench/trials", file)
    assert run.code == 0, run.err
    return [json.loads(line) for line in run.out.splitlines()]


@cache
def real_trials() -> list[Trial]:
    """Hints are tried on every tenth wrong pairing, and on all that come anywhere near a pass."""
    right, wrong = [*all_pairs(), *all_parts(), *tidy_parts()], [*wrong_pairings(), *look_alikes()]
    jobs = [(pair.plan, pair.capture, 2.0) for pair in right]
    jobs += [(plan, capture, 0.1 * (i % 10 > 0)) for i, (plan, capture) in enumerate(wrong)]
    outcomes = run_trials("surfaces", jobs)
    trials = []
    for pair, outcome in zip(right, outcomes, strict=False):
        ranks = (i for i, each in enumerate(outcome["placements"]) if pair.is_right(each))
        buildings = frozenset([pair.plan.building])
        trials.append(Trial(pair.group, pair.name, buildings, outcome, next(ranks, None)))
    for (plan, capture), outcome in zip(wrong, outcomes[len(right) :], strict=True):
        name = f"{capture.name} on {plan.name}"
        buildings = frozenset([plan.building, capture.building])
        group = "made-up strangers" if capture.building.startswith("office-") else "strangers"
        trials.append(Trial(group, name, buildings, outcome))
        if "hinted" in outcome:
            trials.append(Trial(f"hinted {group}", name, buildings, outcome["hinted"]))
    return trials
