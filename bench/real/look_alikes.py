"""Made-up corridor offices that are much alike, and clean maps of a few of their rooms.

The real wrong pairings are of buildings that differ widely. These are scored, and never fitted.
"""

import random
from functools import cache
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image
from shapely import Geometry, box

from bench.real.pairs import SCRATCH, Pair, Source, given, obstacles_of
from bench.real_maps import Sheet

OFFICES = 40
PIXEL = 0.04  # Metres.
WIDTHS = (8, 12, 18)  # Of the maps, in metres along the corridor.
MARGIN = 1


def office(seed: int) -> Geometry:
    """Its floor. Depths and corridors come in a few sizes, as they do in practice."""
    chance = random.Random(seed)
    depth, corridor = chance.choice((4, 4.2, 5)), chance.choice((1.8, 2))
    length = chance.uniform(24, 36)
    spaces = [box(0, depth + 0.12, length, depth + 0.12 + corridor)]
    for y, wall in ((0, depth), (depth + corridor + 0.24, depth + corridor + 0.12)):
        x = 0.0
        while x < length:
            end = x + chance.uniform(2.8, 6)
            end = length if end > length - 2.5 else end
            door = chance.uniform(x + 0.2, end - 1.1)
            spaces += [box(x, y, end, y + depth), box(door, wall - 0.1, door + 0.9, wall + 0.22)]
            x = end + 0.12
    return shapely.union_all(spaces)


def pixels_in(area: Geometry) -> NDArray[np.bool_]:
    x, y = np.meshgrid(np.arange(0, 38, PIXEL), np.arange(15, 0, -PIXEL))
    return np.asarray(shapely.contains_xy(area, x + PIXEL / 2 - MARGIN, y - PIXEL / 2 - MARGIN))


def file_for(name: str) -> Path:
    folder = SCRATCH / "look-alikes"
    folder.mkdir(parents=True, exist_ok=True)
    return folder / name


@cache
def plan_of(seed: int) -> Source:
    floor, file = office(seed), file_for(f"{seed}.png")
    Image.fromarray(~pixels_in(floor.envelope.buffer(0.3, join_style="mitre") - floor)).save(file)
    return Source(f"office-{seed}", file, given(plan_resolution=PIXEL))


@cache
def pair_of(seed: int, width: int) -> Pair:
    """The narrowest maps show the corridor and the rooms on one side of it."""
    floor, chance = office(seed), random.Random(seed * width)
    _, _, length, depth = floor.bounds
    start = chance.uniform(-1, length - width + 1)
    window = box(start, -1, start + width, depth / 2 + 1.2 if width < 10 else depth + 1)
    free, rim = (pixels_in(floor.buffer(each) & window) for each in (0, PIXEL))
    sheet = Sheet(np.select([free, rim], [254.0, 0.0], 205.0), PIXEL, np.zeros(2))
    capture = Source(f"office-{seed}", sheet.write(file_for(f"{width}m-{seed}.yaml")))
    points = obstacles_of(sheet)
    return Pair("tidy parts", plan_of(seed), capture, points, points, 0)


def tidy_parts() -> list[Pair]:
    return [pair_of(seed, width) for seed in range(OFFICES) for width in WIDTHS]


def look_alikes() -> list[tuple[Source, Source]]:
    """Plans and captures."""
    return [
        (plan_of((seed + step) % OFFICES), pair_of(seed, width).capture)
        for seed in range(OFFICES)
        for width in WIDTHS
        for step in (1, 2, 3)
    ]
