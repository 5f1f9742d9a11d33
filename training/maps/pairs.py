"""Makes pairs of a SLAM map and its plan, with onplan's simulator and SLAM.

Each pair is one picture: the map in red, and in green as much of the plan as the map touches.
"""

import argparse
import csv
import random
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from bench.harness import Array, onplan
from bench.real_maps import Sheet

UNKNOWN, FREE, WALL = range(3)
CELL = 0.05  # Metres.
MARGIN = 24  # Cells round the plan, for what a bent map puts there.

Cells = NDArray[np.uint8]


def is_held_out(building: str) -> bool:
    """A fifth of the homes, and one of the three university buildings."""
    return building == "kth500377" or (
        not building.startswith("kth") and zlib.crc32(building.encode()) % 5 == 0
    )


def plans_in(folder: Path, held_out: bool | None) -> list[tuple[Path, float]]:
    """With None, all."""
    with (folder / "index.csv").open() as file:
        rows = [
            row for row in csv.DictReader(file) if held_out in (None, is_held_out(row["building"]))
        ]
    return [(folder / row["file"], float(row["metres_per_pixel"])) for row in rows]


def cells_of(greys: Array) -> Cells:
    return np.select([greys < 50, greys > 230], [WALL, FREE], UNKNOWN).astype(np.uint8)


def cells_at(sheet: Sheet, points: NDArray[np.complex128]) -> Cells:
    spots = (points - complex(*sheet.origin)) / sheet.resolution
    where = [len(sheet.greys) - spots.imag - 0.5, spots.real - 0.5]
    return cells_of(ndimage.map_coordinates(sheet.greys, where, order=0, cval=205))


def touched(plan: Cells, seen: Cells) -> Cells:
    """Seen floor, what stands on it up to a cupboard's depth, and the walls round that."""
    floor = plan == FREE
    reached = ndimage.binary_opening(floor & (seen == FREE), iterations=2)
    reached = ndimage.binary_dilation(reached, iterations=16, mask=floor)
    near = ndimage.binary_dilation(reached, np.ones((7, 7)))
    return np.select([reached, near & (plan == WALL)], [FREE, WALL], UNKNOWN).astype(np.uint8)


def make_pair(file: Path, resolution: float, seed: int) -> tuple[Cells, Cells] | None:
    """The map, laid on the plan by its path, and the plan. None if the robot has no room."""
    chance = random.Random(seed)
    plan = Sheet.read(file, resolution)
    area = float((plan.greys > 230).sum()) * resolution**2
    flags = {
        "seed": seed,
        "plan-resolution": resolution,
        "length": min(15 + chance.uniform(0.4, 0.9) * area, 250),
        "speed": chance.uniform(1, 2),
        "turn-rate": chance.uniform(2, 4),
        "clutter": chance.uniform(2, 35),
        "range": chance.choice([3.5, 5, 8, 20]),
        "range-noise": chance.choice([0.01, 0.02, 0.03, 0.045]),
        "odometry-error": chance.uniform(0.01, 0.12),
        "shut-doors": 0,
    } | dict.fromkeys(("moved-walls", "missing-walls", "extra-walls", "moved-fittings"), 0)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        words = [f"--{flag}={value}" for flag, value in flags.items()]
        if onplan("simulate", file, "-o", folder, "--threads=1", *words).code != 0:
            return None
        if onplan("map", folder / "recording.mcap", "-o", folder, "--threads=1").code != 0:
            return None
        true, found = (
            np.loadtxt(folder / each)[:, 1:3] @ [1, 1j] for each in ("truth.tum", "trajectory.tum")
        )
        built = Sheet.read(folder / "map.yaml")
    turn = np.exp(1j * np.angle(np.vdot(true - true.mean(), found - found.mean())))
    rows, columns = np.indices(
        np.round(np.multiply(plan.greys.shape, resolution / CELL)).astype(int) + 2 * MARGIN
    )
    points = CELL * (columns + 1j * rows[::-1] + (0.5 - MARGIN) * (1 + 1j))
    seen = cells_at(built, turn * (points - true.mean()) + found.mean())
    return seen, cells_at(plan, points)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", type=Path, help="a folder with an index.csv")
    parser.add_argument("output", type=Path)
    parser.add_argument("--hold-out", action="store_true", help="keep some for the benchmark")
    given = parser.parse_args()
    given.output.mkdir(parents=True, exist_ok=True)
    plans = plans_in(given.plans, held_out=False if given.hold_out else None)
    large = [each for each in plans if max(Image.open(each[0]).size) * each[1] > 40]

    def save(job: tuple[int, tuple[Path, float]]) -> None:
        seed, (file, resolution) = job
        if pair := make_pair(file, resolution, 1_000_000 + seed):
            layers = 127 * np.dstack([pair[0], touched(pair[1], pair[0]), 0 * pair[0]])
            Image.fromarray(layers).save(given.output / f"{seed}-{file.stem}.png")

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(save, enumerate(3 * large + plans)))


if __name__ == "__main__":
    main()
