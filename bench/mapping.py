"""Lidar SLAM on the raw logs of Kuemmerle and others, beside MRPT's ICP SLAM."""

import tempfile
from pathlib import Path

from bench.harness import BUILD, LASER, Scoreboard, execute, onplan

# Mean relation errors in metres and degrees, from Hess and others (2016), table II.
CARTOGRAPHER = {"intel": (0.0229, 0.453), "aces": (0.0375, 0.373)}


def relation_error(trajectory: Path, log: str) -> tuple[float, float]:
    scores = onplan("evaluate", trajectory, LASER / "carmen" / f"{log}.relations", "--json").json
    assert not scores["warnings"], "every relation must count"
    return scores["relations"]["translation_m"]["mean"], scores["relations"]["rotation_deg"]["mean"]


def run(board: Scoreboard) -> None:
    """real logs, mapped with the defaults."""
    for log in ("intel", "aces", "csail"):
        file = LASER / "carmen" / f"{log}-raw.clf.gz"
        duration = onplan("info", file, "--json").json["duration_s"]
        folder = BUILD / "maps" / log
        ours = onplan("map", file, "-o", folder)
        cost = f"{ours.seconds:.1f} s, {duration / ours.seconds:.0f} x, {ours.megabytes:.0f} MB"
        if log == "intel":
            met = duration / ours.seconds >= 200 and ours.megabytes < 300
            board.check("intel: time, speed-up, memory", cost, "200 x, 300 MB", met)
        else:
            board.show(f"{log}: time, speed-up, memory", cost)
        if log not in CARTOGRAPHER:
            board.show(f"{log}: no relations; look at", str(folder / "map.png"))
            continue

        metres, angle = relation_error(folder, log)
        goal = CARTOGRAPHER[log]
        board.check(
            f"{log}: mean relation error",
            f"{metres:.4f} m, {angle:.3f} degrees",
            f"Cartographer's {goal[0]} m, {goal[1]} degrees",
            metres <= goal[0] and angle <= goal[1],
        )
        with tempfile.NamedTemporaryFile() as trajectory:
            peer = execute(BUILD / "bench" / "mrpt_slam", file, trajectory.name)
            metres, angle = relation_error(Path(trajectory.name), log)
        cost = f"{peer.seconds:.1f} s, {peer.megabytes:.0f} MB"
        board.show(f"{log}: MRPT ICP SLAM", f"{metres:.4f} m, {angle:.3f} degrees, {cost}")
