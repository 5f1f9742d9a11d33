"""Wrong pairings: real captures, and parts of them, on the plans of other buildings."""

import random
from functools import cache

from bench.harness import DATA, LASER
from bench.real.pairs import Source, all_pairs, given
from bench.real.parts import cut_outs, sub_walks

PLANS_FOR_EACH = 6
KTH = DATA / "learn/floorplans/kth"


def captures() -> list[Source]:
    without_plan = [
        Source("aces", LASER / "carmen/aces-corrected.log.gz"),
        Source("csail", LASER / "carmen/csail-raw.clf.gz"),
        Source("belgioioso", LASER / "carmen/belgioioso-corrected.log.gz"),
        Source("cartesium", LASER / "maps/cartesium.yaml"),
        Source("stata", LASER / "maps/stata-basement.yaml"),
    ]
    whole = [*dict.fromkeys(pair.capture for pair in all_pairs()), *without_plan]
    return [part for each in whole for part in (each, *cut_outs(each), *sub_walks(each))]


def plans() -> list[Source]:
    offices = [
        Source(f"kth-{name[:6]}", KTH / f"{name}.png", given(plan_resolution=0.05))
        for name in ("50015848", "50037764_PLAN1", "50052750")
    ]
    models = [
        Source(name, DATA / f"plans/ifc/{name}.ifczip")
        for name in ("institute_archicad", "office_a_revit")
    ]
    return [*dict.fromkeys(pair.plan for pair in all_pairs()), *offices, *models]


@cache
def wrong_pairings() -> list[tuple[Source, Source]]:
    """Plans and captures."""
    chance, known, pairings = random.Random(1), plans(), []
    for capture in captures():
        others = [plan for plan in known if plan.building != capture.building]
        pairings += [(plan, capture) for plan in chance.sample(others, PLANS_FOR_EACH)]
    return pairings
