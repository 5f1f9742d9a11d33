"""Robots with a drone, with a teammate and with an arm. All of it is simulated."""

import os
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from bench.harness import ROOT, Scoreboard, onplan
from bench.robots import WRONG, rows_of

MISSIONS = ROOT / "examples/missions"
SITES = 50


def results_of(name: str, flags: Iterable[tuple[object, ...]]) -> list[Any]:
    """Of an example with each set of flags, and without its survey."""
    text = (MISSIONS / name).read_text().replace("survey: true", "")

    def run(own: tuple[object, ...]) -> Any:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / name
            file.write_text(text)
            return onplan("mission", file, "-o", folder, "--json", "--threads", 1, *own).json

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(run, flags))


def check_collisions(board: Scoreboard, runs: list[Any]) -> None:
    seeds = [i + 1 for i, run in enumerate(runs) if run["collisions"]]
    told = f"{sum(run['collisions'] for run in runs)}, with seeds {seeds}" if seeds else "0"
    board.check("collisions", told, "none", not seeds)


def escorts(board: Scoreboard) -> None:
    """a robot and a drone cover the clinic's ground floor, with clutter, low things and fences."""
    runs = results_of("ground-and-air.yaml", (("--seed", i + 1) for i in range(SITES)))
    board.show("missions done", f"{sum(run['status'] == 'done' for run in runs)} of {SITES}")
    errors = np.array([run["drone"]["station_rms_m"] for run in runs])
    told = f"{np.sqrt(np.mean(errors**2)):.3f} m RMS; the worst site {errors.max():.3f}"
    board.check("off its station", told, "0.2 m", errors.max() <= 0.2)
    both, laser, metres = np.transpose(
        [(run["coverage"], run["ground_coverage"], run["metres"]) for run in runs]
    )
    told = f"{both.mean():.1%}; {(both < 0.95).sum()} sites under 95%, the worst {both.min():.1%}"
    board.check("floor seen by the pair", told, "95%", both.mean() >= 0.95)
    board.show("  seeds under 95%", ", ".join(map(str, np.flatnonzero(both < 0.95) + 1)))
    board.show("  by its laser, in those runs", f"{laser.mean():.1%}, in {metres.mean():.0f} m")
    check_collisions(board, runs)
    _, seen, driven, collisions = rows_of(
        "crews", "alone", MISSIONS / "ground-and-air.yaml", 1, SITES
    ).T
    told = f"{seen.mean():.1%}, in {driven.mean():.0f} m; {collisions.sum():.0f} collisions"
    board.show("the robot with no drone", told)


def outages(board: Scoreboard) -> None:
    """the tag or the link is lost at a random moment: for 2 or 8 s, or for good."""
    rng = np.random.default_rng(1)
    for what in ("tag", "link"):
        starts = rng.uniform(0, 100, 10)
        flags = [
            (
                "--seed",
                i + 1,
                f"--lose={what}@{at:.1f}+{(2, 8)[i % 2]}",
                f"--lose={what}@{at + 40:.1f}",
            )
            for i, at in enumerate(starts)
        ]
        runs = results_of("ground-and-air.yaml", flags)
        safe = sum(
            run["status"] == "failed" and run["collisions"] == 0 and run["drone"]["is_down"]
            for run in runs
        )
        ends = [run["steps"][1]["end"] or run["steps"][0]["end"] for run in runs]
        resumed = int(np.sum(ends > starts + 40))
        board.show(f"{what}, briefly: the mission goes on", f"{resumed} of {len(runs)}")
        told = f"{safe} of {len(runs)}"
        board.check(f"{what}, for good: down with no collision", told, "all", safe == len(runs))


def teams(board: Scoreboard) -> None:
    """two robots start within 8 m of each other in the double corridor, pooling and not."""
    rows = rows_of("crews", "team", MISSIONS / "team.yaml", 1, 20)
    met = rows[:, 1] == 1
    pooled, apart = rows[:, [2, 4]], rows[:, [7, 9]]
    for title, some in (("all starts", np.ones_like(met)), ("those that met", met)):
        told = f"{pooled[some].mean():.1f} m each; alone {apart[some].mean():.1f}"
        board.show(f"{title}, {some.sum()}", told)
    later, sooner = pooled[met].max(1), apart[met].min(1)
    told = f"{later.mean():.1f} against {sooner.mean():.1f} m; less in {(later < sooner).sum()}"
    board.check(
        "the later of two, and the luckier alone", told, "less", later.mean() < sooner.mean()
    )
    for title, errors in (("pooling", rows[:, [3, 5]]), ("alone", rows[:, [8, 10]])):
        told = f"{(errors <= WRONG).sum()} of {errors.size}, {(errors > WRONG).sum()} wrong"
        met = not (errors > WRONG).any() and float(np.mean(errors <= WRONG)) > 0.9
        board.check(f"located, {title}", told, "nearly all, none wrong", met)


def picks(board: Scoreboard) -> None:
    """bricks, timber and pipes, ten on each of 20 sites. A tenth of the grips slip."""
    runs = results_of(
        "pick-and-place.yaml", (("--seed", i + 1, "--objects", 10) for i in range(20))
    )
    errors = 1000 * np.concatenate([run["grasp_errors_m"] for run in runs])
    told = f"mean {errors.mean():.1f} mm, worst {errors.max():.1f}, in {len(errors)} grasps"
    board.check("the gripper off a thing's middle", told, "5 mm", errors.max() < 5)
    placed, objects = (sum(run[key] for run in runs) for key in ("placed", "objects"))
    board.check("placed", f"{placed} of {objects}", "95%", placed >= 0.95 * objects)
    again = [thing for run in runs for thing in run["things"] if thing["grasps"] > 1]
    done = sum(thing["to"] is not None for thing in again)
    board.show("grasped again after a slip", f"{len(again)}, of which {done} were placed")
    check_collisions(board, runs)
