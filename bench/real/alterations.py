"""Copies of the real plans with walls added, shifted or erased, which a survey must then find."""

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw
from scipy.ndimage import distance_transform_edt
from shapely import Polygon

from bench.deviations import share
from bench.harness import Array, Scoreboard, onplan, survey
from bench.real.findings import Surveyed, elements_in
from bench.real.pairs import SCRATCH
from bench.real_maps import Sheet

WELL_SEEN = 0.7  # The share of a wall's length.
SHORTEST = 2.5  # Metres.
APART = 5  # Metres between two alterations of one copy.
EACH_WAY = 4
WALLS_FOR_EACH = 8  # So many measured walls stand in a copy for each one that is altered.
WALL, FLOOR = 0, 254


@dataclass
class Alteration:
    kind: str
    middle: complex
    way: complex  # A unit step along the wall.
    length: float
    thickness: float
    stands_at: complex  # Its middle as it was found before, on a loose plan some way off.

    def corners(self, margin: float = 0) -> list[complex]:
        x, y = self.length / 2, self.thickness / 2 + margin
        return [self.middle + self.way * complex(*c) for c in ((x, y), (-x, y), (-x, -y), (x, -y))]

    def is_told(self, elements: list[Any], statuses: tuple[str, ...], middle: complex) -> bool:
        corners = np.array(self.corners(0.15)) - self.middle + middle
        zone = Polygon(np.c_[corners.real, corners.imag])
        return any(
            abs(np.sin(np.radians(each["angle_deg"]) - np.angle(self.way))) < 0.2
            and Polygon(ring).intersects(zone)
            for each in elements
            if each["status"] in statuses
            for ring in each["planned"] or each["built"]
        )

    def is_found(self, elements: list[Any]) -> bool:
        """A wall that stands far from its place may be told as missing there, or extra here."""
        as_planned = {"added": ("missing",), "shifted": ("moved", "missing"), "erased": ()}
        return self.is_told(elements, as_planned[self.kind], self.middle) or (
            self.kind != "added" and self.is_told(elements, ("extra",), self.stands_at)
        )


def as_alteration(kind: str, wall: Any) -> Alteration:
    way, middle = np.exp(1j * np.radians(wall["angle_deg"])), complex(*wall["middle"])
    shift = (wall["offset_m"] or 0) * complex(*wall["direction"] or (0, 0))
    return Alteration(kind, middle, way, wall["size"][0], wall["size"][1], middle + shift)


def pixels_of(sheet: Sheet, points: list[complex]) -> list[tuple[float, float]]:
    cells = (np.array(points) - complex(*sheet.origin)) / sheet.resolution
    return [(each.real - 0.5, len(sheet.greys) - each.imag - 0.5) for each in cells]


def open_spots(seen: Sheet, plan: Sheet, chance: random.Random) -> list[complex]:
    """Amid floor that was seen free, and that the plan leaves free, for 1.3 m all round."""

    def room_in(sheet: Sheet) -> Array:
        return np.asarray(sheet.resolution * distance_transform_edt(sheet.greys > 250))

    pixels = np.argwhere(room_in(seen) > 1.3)[:, ::-1].astype(float)
    spots = [complex(*each) for each in seen.metres(pixels[:: 1 + len(pixels) // 200])]
    room = room_in(plan)
    spots = [
        spot
        for spot, (x, y) in zip(spots, pixels_of(plan, spots), strict=True)
        if 0 <= y < room.shape[0] and 0 <= x < room.shape[1] and room[int(y), int(x)] > 1.3
    ]
    return chance.sample(spots, len(spots))


def choose(before: Path, plan: Sheet, chance: random.Random) -> list[Alteration]:
    walls = [
        each
        for each in elements_in(before)
        if each["kind"] == "wall" and each["status"] == "ok" and each["seen"] >= WELL_SEEN
        if each["size"][0] >= SHORTEST and each["size"][1] < 0.5
    ]
    chance.shuffle(walls)
    way = as_alteration("", walls[0]).way if walls else 1
    spots = open_spots(Sheet.read(before / "map.yaml"), plan, chance)
    chosen: list[Alteration] = []
    offers = [as_alteration(("shifted", "erased")[i % 2], wall) for i, wall in enumerate(walls)]
    for offer in offers + [Alteration("added", spot, way, 2, 0.15, spot) for spot in spots]:
        is_apart = all(abs(offer.middle - other.middle) > APART for other in chosen)
        if is_apart and sum(other.kind == offer.kind for other in chosen) < EACH_WAY:
            chosen.append(offer)
    return chosen


def altered(plan: Sheet, chosen: list[Alteration], shift: float, chance: random.Random) -> Sheet:
    picture = Image.fromarray(plan.greys.astype(np.uint8))
    pen = ImageDraw.Draw(picture)
    for each in chosen:
        step = 1j * each.way * chance.choice((-shift, shift)) * (each.kind == "shifted")
        if each.kind != "added":
            pen.polygon(pixels_of(plan, each.corners(plan.resolution + abs(step))), FLOOR)
        each.middle += step
        if each.kind != "erased":
            pen.polygon(pixels_of(plan, each.corners(-plan.resolution / 2)), WALL)
    return Sheet(np.array(picture, float), plan.resolution, plan.origin)


def try_copy(done: Surveyed) -> list[tuple[Alteration, bool]]:
    """The copy is the plan as onplan exports it, so that one way of altering serves all formats."""
    pair, folder = done.pair, SCRATCH / "altered" / done.folder.name
    assert onplan("plan", pair.plan.file, *pair.plan.flags, "-o", folder / "plan").code == 0
    exported, flags = folder / "plan/storey-1.yaml", [*pair.capture.flags, "--threads=1"]
    before = survey(exported, pair.capture.file, folder / "before", *flags).json
    if before["status"] != "located":
        return []
    plan, chance = Sheet.read(exported), random.Random(pair.name)
    chosen = choose(folder / "before", plan, chance)
    walls = sum(each["offset_m"] is not None for each in elements_in(folder / "before"))
    copies = -(-len(chosen) * WALLS_FOR_EACH // walls)
    outcomes = []
    for i in range(min(copies, len(chosen))):
        some, after = chosen[i::copies], folder / f"after-{i}"
        copy = altered(plan, some, 2 * before["resolves_m"], chance).write(folder / f"{i}.yaml")
        survey(copy, pair.capture.file, after, *flags)
        outcomes += [(each, each.is_found(elements_in(after))) for each in some]
    return outcomes


def alterations(board: Scoreboard, done: list[Surveyed]) -> None:
    """One located capture of each plan that was drawn, and not itself mapped."""
    firsts = {
        each.pair.plan: each
        for each in reversed(done)
        if each.run.code == 0 and each.pair.plan.building not in ("vienna-aaf", "uji")
    }
    with ThreadPoolExecutor(2) as pool:
        outcomes = [each for some in pool.map(try_copy, firsts.values()) for each in some]
    for kind, target in (("added", 0.95), ("shifted", 0.95), ("erased", 0.8)):
        mean, text = share(found for each, found in outcomes if each.kind == kind)
        board.check(f"{kind} walls found", text, f"{target:.0%}", mean >= target)
