"""Bare paths: the paper's case, simulated inspections, and real walks."""

import csv
import os
import random
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from bench.harness import DATA, Array, Scoreboard, onplan, survey
from bench.walks import pick_plan

HILTI = DATA / "camera" / "walks" / "hilti"
MALL = DATA / "camera" / "walks" / "mall"
FLOOR_1 = "floor-1-2025-05-05-run1"


@dataclass
class Placed:
    """The RMS errors, seen from above, of the trajectory and then of each rival's matrix."""

    status: str
    errors: list[float]
    seconds: float

    @property
    def is_wrong(self) -> bool:
        return self.status == "located" and self.errors[0] > 1


def as_kitti(path: Array) -> Array:
    return np.dstack([Rotation.from_quat(path[:, 4:]).as_matrix(), path[:, 1:4]]).reshape(-1, 12)


def place(plan: Path, path: Array, truth: Array, *flags: object, clock: bool = True) -> Placed:
    """Both are rows that start with time, x, y and z."""

    def error_of(points: Array) -> float:
        known = (path[:, 0] >= truth[0, 0]) & (path[:, 0] <= truth[-1, 0])
        true = np.c_[tuple(np.interp(path[:, 0], truth[:, 0], truth[:, i]) for i in (1, 2))]
        return float(np.sqrt(np.mean(np.sum((points[:, :2] - true)[known] ** 2, axis=1))))

    with tempfile.TemporaryDirectory() as name:
        np.savetxt(Path(name, "path.txt"), path if clock else as_kitti(path), "%.9f")
        run = survey(plan, Path(name, "path.txt"), Path(name), *flags)
        matrices = [np.array(each["plan_from_capture"]) for each in run.json["placements"]]
        errors = [error_of(path[:, 1:4] @ each[:, :3].T + each[:, 3]) for each in matrices]
        if errors and len(unbent := np.loadtxt(Path(name, "trajectory.tum"))) == len(path):
            errors[0] = error_of(unbent[:, 1:3])
    return Placed(run.json["status"], errors or [np.inf], run.seconds)


def ties_for(truth: Array) -> list[str]:
    """The two moments that lie farthest apart."""
    sample = truth[:: 1 + len(truth) // 500]
    distances = np.linalg.norm(sample[:, None, 1:3] - sample[None, :, 1:3], axis=2)
    ends = sample[list(divmod(int(distances.argmax()), len(sample)))]
    return [f"--tie={time:.6f}={x:.4f},{y:.4f}" for time, x, y in ends[:, :3]]


def turned(path: Array, turn: Rotation, scale: float = 1) -> Array:
    moved = path.copy()
    moved[:, 1:4] = scale * turn.apply(path[:, 1:4] - path[0, 1:4])
    if path.shape[1] == 8:
        moved[:, 4:] = (turn * Rotation.from_quat(path[:, 4:])).as_quat()
    return moved


def inspection(seed: int, *flags: object) -> tuple[Path, Array, Array]:
    """The plan, the path and the truth. Half are on KTH's office floors and half in homes."""
    plan, _ = pick_plan(random.Random(seed), ("homes", "kth")[seed % 2])
    flags += ("--plan-resolution", 0.05, "--seed", seed, "--length", 250, "--shut-doors", 0)
    with tempfile.TemporaryDirectory() as name:
        made = onplan("simulate", plan, "-o", name, "--path", "--threads", 1, *flags)
        assert made.code == 0, made.err
        return plan, np.loadtxt(Path(name, "path.tum")), np.loadtxt(Path(name, "truth.tum"))


def paper(board: Scoreboard) -> None:
    """case 1 of Lu and others (2021): an exact, tilted path with stairs, and two ties."""
    errors, unlevelled = [], []
    tilt = Rotation.from_euler("xz", [15, 10], degrees=True)
    to_camera = Rotation.from_euler("x", 90, degrees=True)
    for seed in range(1, 11):
        plan, _, floor = inspection(seed)
        floor[:, 3] = 1.6
        corners = [
            [0, 2.5, 0],
            [0, 1.2, 0],
            [2.7, 1.2, 1.5],
            [3.7, 0.6, 1.5],
            [2.7, 0, 1.5],
            [0, 0, 3],
        ]
        stairs = np.c_[
            tuple(np.interp(np.arange(0, 5, 0.04), range(6), c) for c in np.array(corners).T)
        ]
        times = floor[0, 0] - 0.1 * np.arange(len(stairs), 0, -1)
        truth = np.vstack([np.c_[times, stairs + floor[0, 1:4] - [0, 0, 3]], floor[:, :4]])
        path = turned(truth, tilt * to_camera, 0.37)
        flags = ("--plan-resolution", 0.05, *ties_for(floor))
        errors.append(place(plan, path, truth, *flags).errors[0])
        flat, true = path[:, [1, 3]] @ [1, 1j], truth[:, 1:3] @ [1, 1j]
        unlevelled.append(np.std(np.polyval(np.polyfit(flat, true, 1), flat) - true))
    value = f"median {1000 * np.median(errors):.1f} mm, worst {1000 * max(errors):.1f} mm"
    board.check("RMS error on 10 plans", value, "10 mm", max(errors) < 0.01)
    board.show("with the y axis dropped, at best", f"median {np.median(unlevelled):.2f} m")


def summarise(board: Scoreboard, name: str, outcomes: list[Placed]) -> None:
    counts = Counter(each.status for each in outcomes).most_common()
    seconds = np.median([each.seconds for each in outcomes])
    board.show(name, f"{', '.join(f'{n} {status}' for status, n in counts)}; {seconds:.1f} s each")


def inspections(board: Scoreboard) -> None:
    """simulated, room by room, with any tilt, hand and scale and mild drift; no ties."""

    def visit(seed: int) -> Placed:
        return place(
            *inspection(seed, "--mirrored", 0.5), "--plan-resolution", 0.05, "--threads", 1
        )

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(visit, range(1, 201)))
    summarise(board, "100 on office floors", outcomes[::2])
    summarise(board, "100 in homes", outcomes[1::2])
    errors = [each.errors[0] for each in outcomes if each.status == "located"]
    board.check("located", f"{len(errors)} of 200", "180", len(errors) >= 180)
    median = float(np.median(errors))
    board.check("their RMS error", f"median {median:.3f} m", "0.15 m", median <= 0.15)
    board.check("the worst", f"{max(errors):.2f} m", "1 m", max(errors) <= 1)


def hilti(board: Scoreboard) -> None:
    """real walks with a 360-degree camera on a building site."""
    truth_1 = np.loadtxt(HILTI / f"{FLOOR_1}-gt.txt")
    truth_ug = np.loadtxt(HILTI / "floor-ug1-2025-10-16-run1-gt.txt")
    turn = Rotation.random(random_state=1)
    runs = {run: np.loadtxt(HILTI / f"{FLOOR_1}-openvins-{run}.txt") for run in "abc"}
    cases = [
        ("floor 1, the truth tilted", "floor-1", turned(truth_1, turn), truth_1),
        ("basement, the truth tilted", "floor-ug1", turned(truth_ug, turn), truth_ug),
        *((f"OpenVINS {run}", "floor-1", path, truth_1) for run, path in runs.items()),
    ]
    for name, floor, path, truth in cases:
        found = place(HILTI / f"{floor}.png", path, truth, "--plan-resolution", 0.01)
        errors = ", ".join(f"{error:.2f}" for error in found.errors[:3])
        value = f"{found.status}; {errors} m; {found.seconds:.0f} s"
        if name.endswith(" c"):
            board.check(name, value, "not located", found.status != "located")
        else:
            met = min(found.errors[:3]) <= 1 and not found.is_wrong
            board.check(name, value, "1 m among the first three", met)
    for run, best in (("a", 0.29), ("b", 0.5)):
        flags = ("--plan-resolution", 0.01, *ties_for(truth_1))
        found = place(HILTI / "floor-1.png", runs[run], truth_1, *flags)
        value = f"{found.status}; {found.errors[0]:.2f} m"
        board.check(
            f"OpenVINS {run}, two ties", value, f"{best + 0.1:.2f} m", found.errors[0] <= best + 0.1
        )


def mall(board: Scoreboard) -> None:
    """a surveyor's waypoints in a shopping mall, turned, on its coloured plan."""
    walks = defaultdict(list)
    with (MALL / "waypoints.csv").open() as file:
        for row in csv.DictReader(file):
            walks[row["walk"]].append(
                [int(row["time_ms"]) / 1000, float(row["x_m"]), float(row["y_m"]), 0]
            )

    def visit(rows: list[list[float]]) -> Placed:
        truth = np.array(rows)
        path = turned(truth, Rotation.from_euler("z", truth[0, 0] % 6))
        return place(
            MALL / "plan.png",
            path,
            truth,
            "--plan-resolution",
            0.3,
            "--scale=fixed",
            "--threads",
            1,
        )

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(visit, walks.values()))
    summarise(board, f"{len(outcomes)} walks", outcomes)
    board.show(
        "the truth among the first three", f"{sum(min(each.errors[:3]) < 2 for each in outcomes)}"
    )
    wrong = sum(each.is_wrong for each in outcomes)
    board.check("located wrongly", f"{wrong}", "0", wrong == 0)
