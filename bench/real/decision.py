"""Fits the decision rule's weights, and scores it on buildings that the fit has not seen."""

from collections import Counter

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from bench.harness import ROOT, Array, Scoreboard
from bench.real.bare_paths import path_trials
from bench.real.trials import Trial, real_trials

HEADER = ROOT / "src/place/decision_weights.h"
NON_COMMERCIAL = {"intel"}  # Scored, and never fitted.
RIDGE = 0.02


def fit(trials: list[Trial]) -> Array:
    """Logistic regression of right placements against wrong pairings.

    The constant is moved so that a right and a wrong plan are equally likely beforehand.
    """
    usable = [
        each
        for each in trials
        if each.outcome["placements"] and not each.buildings & NON_COMMERCIAL
        if each.group != "tidy parts"
        if each.rank == 0 or each.group == "strangers"
    ]
    rows = np.array([each.indicators for each in usable])
    right = np.array([each.rank == 0 for each in usable])
    ridge = RIDGE * rows.var(axis=0)

    def cost(weights: Array) -> tuple[float, Array]:
        odds = rows @ weights
        value = np.logaddexp(0, np.where(right, -odds, odds)).sum() + ridge @ weights**2 / 2
        return float(value), rows.T @ (expit(odds) - right) + ridge * weights

    weights = np.asarray(minimize(cost, np.zeros(rows.shape[1]), jac=True).x)
    weights[0] += np.log((~right).sum() / right.sum())
    return weights


def held_out(trials: list[Trial]) -> list[tuple[Trial, str]]:
    """Each trial's status under weights fitted to the trials that share no building with it."""
    weights = {
        buildings: fit([each for each in trials if not each.buildings & buildings])
        for buildings in {each.buildings for each in trials}
    }
    return [(each, each.status(weights[each.buildings])) for each in trials]


def report(board: Scoreboard, decided: list[tuple[Trial, str]]) -> None:
    for group in dict.fromkeys(each.group for each, _ in decided):
        own = [(each, status) for each, status in decided if each.group == group]
        tally = Counter(status for _, status in own).most_common()
        board.show(f"{len(own)} {group}", ", ".join(f"{n} {status}" for status, n in tally))
    wrong = [each for each, status in decided if status == "located" and each.rank != 0]
    board.check("located in a wrong place or building", f"{len(wrong)}", "0", not wrong)
    for each in wrong:
        board.show(f"  {each.group}", each.name)


def surfaces(board: Scoreboard) -> None:
    """real pairs, parts of them and wrong pairings, each with its buildings left out of the fit."""
    decided = held_out(real_trials())
    report(board, decided)
    located = sum(each.group == "sites" and status == "located" for each, status in decided)
    board.check("sites located", f"{located} of 24", "20", located >= 20)


def paths(board: Scoreboard) -> None:
    """simulated bare paths, each with its buildings left out of the fit."""
    report(board, held_out(path_trials()))


def write_weights(board: Scoreboard) -> None:
    """fits the decision rule to all trials, and writes src/place/decision_weights.h."""
    lines = [line for line in HEADER.read_text().splitlines() if "std::array k" not in line]
    at = lines.index("namespace onplan {") + 2
    for name, weights in (
        ("kWeightsOfPaths", fit(path_trials())),
        ("kWeightsOfSurfaces", fit(real_trials())),
    ):
        values = ", ".join(f"{each:.2f}" for each in weights)
        board.show(name, values)
        lines.insert(at, f"inline constexpr std::array {name}{{{values}}};")
    HEADER.write_text("\n".join(lines) + "\n")
