"""Robots that find themselves, keep track, and carry out missions."""

import json
import tempfile
from pathlib import Path

import numpy as np

from bench.harness import BUILD, DATA, LASER, Array, Scoreboard, execute, onplan

OFFICES = ("institute_archicad", "office_a_revit", "linear_office_revit")
PLANS = {name: DATA / "plans" / "ifc" / f"{name}.ifczip" for name in OFFICES}
BUILDINGS = {**PLANS, "corridor": Path("corridor")}
WRONG = 0.5  # Metres.


def rows_of(program: str, *words: object) -> Array:
    run = execute(BUILD / "bench" / program, *words)
    assert run.code == 0, run.err
    return np.loadtxt(run.out.splitlines(), ndmin=2)


def logs_of(name: str) -> tuple[Path, Path]:
    return LASER / "carmen" / f"{name}-raw.clf.gz", LASER / "carmen" / f"{name}-corrected.log.gz"


class Starts:
    def __init__(self, rows: Array) -> None:
        self.count = len(rows)
        _, _, metres, error, angle, _ = rows[rows[:, 1] == 1].T
        right = (error < WRONG) & (angle < 10)
        self.located, self.wrong = int(right.sum()), int((~right).sum())
        self.metres, self.error, self.angle = (each[right] for each in (metres, error, angle))
        self.collisions = int(rows[:, 5].sum())

    def __str__(self) -> str:
        told = f"{self.located}/{self.count}, {self.wrong} wrong"
        if self.located > 0:
            told += f", {self.metres.mean():.1f} m, {100 * self.error.mean():.1f} cm"
            told += f", {self.angle.mean():.2f} deg"
        return f"{told}, {self.collisions} collisions"


def starts(board: Scoreboard) -> None:
    """simulated: 125 starts in each of three offices and a double corridor, storey given."""
    ours, rendered = [], []
    for name, plan in BUILDINGS.items():
        rendered.append(rows_of("starts", plan, "detector", 1, 13))
        ours.append(np.r_[rendered[-1], rows_of("starts", plan, "joint", 14, 112)])
        board.show(f"onplan, {name}", str(Starts(ours[-1])))
    board.show("of those, with the detector on renders", str(Starts(np.vstack(rendered))))
    all_ = Starts(np.vstack(ours))
    met = all_.located >= 0.99 * all_.count and all_.wrong == 0 and all_.metres.mean() <= 10
    board.check("onplan", str(all_), "99%, none wrong, 10 m", met)
    mean = f"{100 * all_.error.mean():.1f} cm, {all_.angle.mean():.2f} degrees"
    met = all_.error.mean() <= 0.05 and all_.angle.mean() <= 0.5
    board.check("mean error when located", mean, "5 cm, 0.5 degrees", met)
    beyond = ((all_.error > 0.05) | (all_.angle > 0.5)).sum()
    worst = f"{100 * all_.error.max():.1f} cm, {all_.angle.max():.2f} degrees"
    board.check("worst error when located", f"{worst}; {beyond} beyond", "the same", beyond == 0)


def long_corridor(board: Scoreboard) -> None:
    """simulated: 40 starts in a double corridor of 600 m, which did not shape the search."""
    rendered = rows_of("starts", "long-corridor", "detector", 401, 10)
    all_ = Starts(np.r_[rendered, rows_of("starts", "long-corridor", "joint", 411, 30)])
    board.check("onplan", str(all_), "none wrong", all_.wrong == 0)


def baselines(board: Scoreboard) -> None:
    """simulated: the same starts by other methods, and 150 on changed sites."""
    for method, title in (("landmarks", "the paper's method"), ("particles", "5,000 particles")):
        rows = [rows_of("starts", plan, method, 1, 125) for plan in BUILDINGS.values()]
        board.show(title, str(Starts(np.vstack(rows))))
    rows = [rows_of("starts", plan, "changed", 1, 50) for plan in PLANS.values()]
    changed = Starts(np.vstack(rows))
    board.show("onplan, walls moved, missing and added", str(changed))
    board.show("  worst error when located", f"{100 * changed.error.max():.1f} cm")


def real_starts(board: Scoreboard) -> None:
    """real: 100 starts in each raw log, on a map of the corrected one, and then a splice."""
    for name in ("intel", "aces"):
        _, located, error, noticed, found, error_after = rows_of(
            "replays", *logs_of(name), 100, 0.5
        ).T
        soon, wrong = (located <= 10).sum(), (np.r_[error, error_after] > WRONG).sum()
        value = f"{soon}/100, mean {located[located < np.inf].mean():.1f} m, {wrong} wrong"
        board.check(
            f"{name}: located within 10 m", value, "98, none wrong", soon >= 98 and not wrong
        )
        value = f"{(noticed <= 2).sum()}/100, worst {noticed.max():.1f} m"
        board.check(f"{name}: splices noticed within 2 m", value, "all", noticed.max() <= 2)
        board.show(f"{name}: located anew within 10 m", f"{(found <= 10).sum()}/100")


def tracking(board: Scoreboard) -> None:
    """real: whole logs from their true start, beside MRPT's filter of 2,000 particles."""
    for name in ("intel", "aces"):
        ours, peer = rows_of("tracking", *logs_of(name))
        mine, theirs = (
            f"{ms:.2f} ms, {100 * metres:.1f} cm, {angle:.2f} deg, lost {lost:.0f} x"
            for ms, metres, angle, _, lost, _ in (ours, peer)
        )
        board.show(f"{name}: MRPT", theirs)
        met = ours[0] <= peer[0] / 3 and ours[1] <= peer[1] and ours[2] <= peer[2]
        board.check(f"{name}: onplan", mine, "a third of the time, no more error", met)


def missions(board: Scoreboard) -> None:
    """simulated: find yourself and cover the storey, on three sites of each office."""
    for name, plan in PLANS.items():
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "cover.yaml"
            file.write_text(json.dumps({"plan": str(plan), "steps": ["find_yourself", "cover"]}))
            runs = [
                onplan("mission", file, "-o", folder, "--json", "--seed", i).json for i in (1, 2, 3)
            ]
        done = sum(run["status"] == "done" for run in runs)
        coverage = ", ".join(f"{run['coverage']:.0%}" for run in runs)
        collisions = sum(run["collisions"] for run in runs)
        worst = max(run["worst_error_m"] or 0 for run in runs)
        board.show(
            name,
            f"{done}/3 done, {coverage} seen, {collisions} collisions, {worst:.2f} m off at worst",
        )
