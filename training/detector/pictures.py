"""The detector's labelled pictures, and the ways in which training varies them."""

import csv
import random
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageEnhance, ImageFilter

CLASSES = ("door", "lift", "stairs")
LIFT = CLASSES.index("lift")
SIZE = 192
PADDING = (114, 114, 114)
PLAIN = 0.55  # A box that shows less plainly counts neither as a landmark nor as background.

Boxes = NDArray[np.float32]


@dataclass
class Picture:
    file: Path
    boxes: Boxes  # Rows of class, left, top, right, bottom and plainness, as shares.
    labelled: tuple[int, ...]  # Of the other classes, nothing is known.


def is_held_out(name: str) -> bool:
    """A fifth of the real pictures, by their names."""
    return zlib.crc32(name.encode()) % 5 == 0


def read_boxes(picture: Path) -> Boxes:
    boxes = []
    for line in picture.with_suffix(".txt").read_text().splitlines():
        kind, x, y, width, height, plainness = (*map(float, line.split()), 1.0)[:6]
        boxes.append(
            [kind, x - width / 2, y - height / 2, x + width / 2, y + height / 2, plainness]
        )
    return np.array(boxes, np.float32).reshape(-1, 6)


def real_pictures(folder: Path, source: str, held_out: bool) -> list[Picture]:
    """They are taken to show no lifts: else nothing would keep a real door from being one."""
    with (folder / "index.csv").open() as file:
        rows = list(csv.DictReader(file))
    return [
        Picture(folder / name, read_boxes(folder / name), (int(row["classes_labelled"]), LIFT))
        for row in rows
        if (name := row["image"]).startswith(source) and is_held_out(name) == held_out
    ]


def rendered_pictures(folder: Path) -> list[Picture]:
    return [Picture(file, read_boxes(file), (0, 1, 2)) for file in sorted(folder.glob("*.jpg"))]


def recoloured(image: Image.Image, chance: random.Random) -> Image.Image:
    """The sources differ in colour and sharpness, which must not tell the classes apart."""
    if chance.random() < 0.15:
        image = Image.merge("RGB", chance.sample(image.split(), 3))
    image = ImageEnhance.Color(image).enhance(chance.uniform(0.5, 1.4) * (chance.random() > 0.15))
    image = ImageEnhance.Brightness(image).enhance(chance.uniform(0.65, 1.35))
    image = ImageEnhance.Contrast(image).enhance(chance.uniform(0.7, 1.3))
    return image.filter(ImageFilter.BoxBlur(0.6)) if chance.random() < 0.15 else image


def varied(picture: Picture, chance: random.Random) -> tuple[Image.Image, Boxes]:
    """Scaled, stretched, mirrored and shifted onto a square. The boxes are then in its pixels."""
    image = Image.open(picture.file).convert("RGB")
    scale = SIZE / max(image.size) * 2 ** chance.uniform(-0.7, 0.6)
    stretch = 2 ** chance.uniform(-0.25, 0.25)
    size = round(image.width * scale * stretch), round(image.height * scale / stretch)
    image = recoloured(image.resize(size, Image.Resampling.BILINEAR), chance)
    boxes = picture.boxes.copy()
    if chance.random() < 0.5:
        image = image.transpose(Image.Transpose.FLIP_LEFT_RIGHT)
        boxes[:, [1, 3]] = 1 - boxes[:, [3, 1]]
    left, top = (round(chance.uniform(0, SIZE - side) + chance.uniform(-12, 12)) for side in size)
    square = Image.new("RGB", (SIZE, SIZE), PADDING)
    square.paste(image, (left, top))
    whole = boxes[:, 1:5] * np.tile(size, 2) + [left, top, left, top]
    boxes[:, 1:5] = whole.clip(0, SIZE)
    areas = [np.prod(each[:, 2:] - each[:, :2], axis=1) for each in (boxes[:, 1:5], whole)]
    boxes[:, 5] *= np.minimum(1, 1.6 * areas[0] / (areas[1] + 1e-6))
    return square, boxes[areas[0] > 4]
