"""Spoils some frames of a recording, as happens on a walk."""

import shutil
from pathlib import Path

import numpy as np
from PIL import Image

MISHAPS = ("blank wall", "covered lens")


def spoil(sequence: Path, copy: Path, mishap: str, frames: range) -> None:
    """`sequence` has the folders `rgb` and `depth`, with depths in millimetres."""
    shutil.copytree(sequence, copy, copy_function=shutil.copyfile)
    random = np.random.default_rng(1)
    colours, depths = (sorted((copy / name).iterdir()) for name in ("rgb", "depth"))
    for index in frames:
        colour, depth = (np.array(Image.open(each[index]), float) for each in (colours, depths))
        colour[:] = 190 if mishap == "blank wall" else 8
        depth[:] = 900 + random.normal(0, 2, depth.shape) if mishap == "blank wall" else 0
        noisy = (colour + random.normal(0, 2, colour.shape)).clip(0, 255)
        Image.fromarray(noisy.astype(np.uint8)).save(colours[index], quality=90)
        Image.fromarray(depth.astype(np.uint16)).save(depths[index])
