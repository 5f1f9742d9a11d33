"""The 3D odometry beside KISS-ICP, and whole surveys of simulated 3D recordings."""

import json
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from kiss_icp.config import load_config
from kiss_icp.kiss_icp import KissICP
from rosbags.highlevel import AnyReader

from bench import deviations
from bench.harness import BUILD, Array, Scoreboard, execute, onplan

# Its default is for roads, so it also runs with smaller voxels, and its best counts.
KISS_VOXELS = (1.0, 0.5, 0.25)


def scans_in(bag: Path) -> Iterator[Array]:
    with AnyReader([bag]) as reader:
        for connection, _, data in reader.messages():
            if connection.topic == "/points":
                values = reader.deserialize(data, connection.msgtype).data  # type: ignore[attr-defined]
                yield np.frombuffer(values, np.float32).reshape(-1, 4).astype(np.float64)


def run_kiss(bag: Path, voxel: float) -> tuple[Array, float]:
    config = load_config(None)
    config.mapping.voxel_size = voxel
    odometry = KissICP(config)
    positions = []
    seconds = 0.0
    for scan in scans_in(bag):
        points, phases = np.ascontiguousarray(scan[:, :3]), scan[:, 3] / scan[:, 3].max()
        start = time.perf_counter()
        odometry.register_frame(points, phases)
        seconds += time.perf_counter() - start
        positions.append(odometry.last_pose[:3, 3])
    return np.array(positions), seconds


def run_ours(bag: Path) -> tuple[Array, float]:
    seconds, *rows = execute(BUILD / "bench" / "cloud_odometry", bag).out.splitlines()
    return np.loadtxt(rows, usecols=(1, 2, 3)), float(seconds)


def path_error(at_ends: Array, truth: Array) -> float:
    """RMS after the best rigid fit. A scan ends where the next one, which the truth has, starts."""
    ours, theirs = (path - path.mean(axis=0) for path in (at_ends[:-1], truth[1:]))
    left, _, right = np.linalg.svd(theirs.T @ ours)
    turn = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    return float(np.sqrt(np.mean(np.sum((ours @ turn.T - theirs) ** 2, axis=1))))


def odometry(board: Scoreboard, first_seed: int = 1) -> None:
    """simulated 30 m walks with a carried lidar: path error, and time a scan without reading."""
    for site in deviations.sites(22, first_seed)[::4]:
        rings = (16, 32, 64)[site.seed % 3]
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            flags = ["--storey", site.storey, "--seed", site.seed, "--rings", rings, "--length", 30]
            onplan("simulate", site.plan, "-o", folder, *flags)
            truth = np.loadtxt(folder / "truth.tum", usecols=(1, 2, 3))
            bag = folder / "recording.mcap"
            runs = [run_ours(bag), *(run_kiss(bag, voxel) for voxel in KISS_VOXELS)]
        ours, *theirs = [(path_error(path, truth), 1000 * s / len(truth)) for path, s in runs]
        best = min(theirs)
        board.check(
            f"{site.plan.stem}, {rings} rings",
            f"{ours[0]:.3f} m, {ours[1]:.1f} ms",
            f"KISS-ICP's {best[0]:.3f} m, {best[1]:.1f} ms with {KISS_VOXELS[theirs.index(best)]} m"
            f" voxels ({theirs[0][0]:.3f} m, {theirs[0][1]:.1f} ms by default)",
            ours[0] <= best[0] and ours[1] <= best[1],
        )


def lean_errors(folder: Path) -> Iterator[tuple[float, float, bool]]:
    """For each lean that was measured: the true one, the error, and whether it was flagged."""
    truth = {part["id"]: part for part in json.loads((folder / "truth.json").read_text())["parts"]}
    for each in json.loads((folder / "deviations.json").read_text())["storeys"][0]["elements"]:
        if each["lean"] is not None and (part := truth[each["id"]])["seen"] >= 0.5:
            error = 1000 * (each["lean"] - np.dot(part["lean"], each["lean_direction"]))
            yield 1000 * float(np.hypot(*part["lean"])), error, "plumb" in each["account"]


def surveys(board: Scoreboard, first_seed: int = 1) -> None:
    """simulated 60 m walks with a carried lidar of 32 rings, from the bag to the deviations."""
    scores = []
    leans: list[tuple[float, float, bool]] = []
    for site in deviations.sites(22, first_seed):
        with tempfile.TemporaryDirectory() as name:
            scores.append(deviations.visit(site, Path(name), "--length", 60, "--rings", 32))
            if scores[-1].is_located:
                leans += lean_errors(Path(name))
    deviations.tally(board, scores)
    deviations.report(board, scores, has_targets=False)
    sizes, errors, flagged = np.array(leans).T
    board.show("leans' RMS error", f"{np.sqrt(np.mean(errors**2)):.1f} mm a metre")
    board.show(
        "leans of 20 mm a metre or more found", deviations.share(flagged[sizes >= 20] > 0)[1]
    )
    board.show("plumb elements said to lean", deviations.share(flagged[sizes == 0] > 0)[1])
