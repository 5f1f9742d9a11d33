"""Pictures with masks of the ground, and the ways in which training varies them."""

import csv
import random
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

UNLABELLED, GROUND, OBJECT, PERSON, SKY = range(5)
HINTS = 48  # Layers of the teacher's features, which training asks for besides.
WIDTH, HEIGHT = 256, 128  # At which the network works.

Pixels = NDArray[np.uint8]
Floats = NDArray[np.floating]


@dataclass
class Example:
    picture: Image.Image
    mask: Image.Image
    hints: Floats  # The teacher's features on a coarse grid, or zeros.


def is_held_out(scene: str) -> bool:
    """A quarter of the scenes, by their names."""
    return zlib.crc32(scene.encode()) % 4 == 0


def rows_in(folder: Path, held_out: bool) -> list[dict[str, str]]:
    with (folder / "index.csv").open() as file:
        return [row for row in csv.DictReader(file) if is_held_out(row["scene"]) == held_out]


def examples_in(folder: Path) -> list[Example]:
    """Each JPEG file has a PNG file of the same name, and may have a NumPy file."""
    return [
        Example(
            Image.open(file.with_suffix(".jpg")).convert("RGB"),
            Image.open(file).copy(),
            np.load(hints)
            if (hints := file.with_suffix(".npy")).exists()
            else np.zeros((1, 1, HINTS), np.float32),
        )
        for file in sorted(folder.glob("*.png"))
    ]


def cropped(example: Example, chance: random.Random) -> tuple[Image.Image, Pixels, Floats]:
    picture, hints = example.picture, example.hints
    width, height = (side * min(1, chance.uniform(0.55, 1.25)) for side in picture.size)
    left = chance.uniform(0, picture.width - width)
    top = (picture.height - height) * chance.random() ** 0.5
    box = (left, top, left + width, top + height)
    small = picture.resize((WIDTH, HEIGHT), Image.Resampling.BILINEAR, box)
    rows = (top + height * (np.arange(8) + 0.5) / 8) * hints.shape[0] / picture.height
    columns = (left + width * (np.arange(16) + 0.5) / 16) * hints.shape[1] / picture.width
    mask = np.array(example.mask.resize((WIDTH, HEIGHT), Image.Resampling.NEAREST, box))
    return small, mask, hints[np.ix_(rows.astype(int), columns.astype(int))]


def glossy(colours: Floats, is_ground: NDArray[np.bool_], chance: random.Random) -> Floats:
    """The floor mirrors what stands on it, and has patches of glare and shade."""
    rows, columns = np.indices((HEIGHT, WIDTH), sparse=True)
    rim = np.maximum.accumulate(np.where(is_ground[..., 0], 0, rows), axis=0)
    mirrored = Image.fromarray((255 * colours[(2 * rim - rows).clip(0), columns]).astype(np.uint8))
    blurred = (
        np.array(
            mirrored.resize((chance.choice((48, 96, 192)), 24)).resize((WIDTH, HEIGHT)), np.float32
        )
        / 255
    )
    spots = np.random.default_rng(chance.getrandbits(32)).normal(
        0, 0.25, (4, chance.choice((4, 10, 24)))
    )
    light = np.exp(np.array(Image.fromarray(spots.astype(np.float32)).resize((WIDTH, HEIGHT))))[
        ..., None
    ]
    share = chance.uniform(0, 0.55)
    return np.where(is_ground, light * (1 - share) * colours + share * blurred, colours)


def varied(
    example: Example, other: Example | None, chance: random.Random
) -> tuple[Pixels, Pixels, Floats]:
    """With an `other`, the floor is varied by itself too, since there are so few to learn from."""
    picture, mask, hints = cropped(example, chance)
    if chance.random() < 0.25:
        picture = picture.filter(ImageFilter.GaussianBlur(chance.uniform(0.3, 1.2)))
    colours: Floats = np.array(picture, np.float32) / 255
    is_ground = (mask == GROUND)[..., None]
    if other and chance.random() < 0.35:
        floor, where, _ = cropped(other, chance)
        shared = is_ground & (where == GROUND)[..., None]
        if shared.sum() > 0.6 * is_ground.sum():
            colours = np.where(shared, np.array(floor, np.float32) / 255, colours)
    if other and chance.random() < 0.45 and is_ground.any():
        colours = glossy(colours, is_ground, chance)

    def tint(spread: float) -> Floats:
        level = chance.gauss(0, 2.5 * spread)
        return np.exp([level + chance.gauss(0, spread) for _ in range(3)], dtype=np.float32)

    if other and chance.random() < 0.4:
        colours *= np.where(is_ground, tint(0.14), np.float32(1))
    grey = colours[..., 1:2]
    saturation = 0 if chance.random() < 0.1 else chance.uniform(0.5, 1.4)
    colours = ((grey + saturation * (colours - grey)) * tint(0.07)).clip(0, 1)
    pixels = (255 * colours ** chance.uniform(0.7, 1.5)).astype(np.uint8)
    way = chance.choice((-1, 1))
    return pixels[:, ::way], mask[:, ::way], hints[:, ::way]
