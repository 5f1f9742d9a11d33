"""Renders a hand-held video along a rack, like that of Xu (2020, section 4.4)."""

import itertools
import json
import subprocess
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image
from scipy.spatial.transform import Rotation

from bench.harness import BUILD, Array
from bench.labels import Pixels, label, random_text

FRAMES, RATE, WIDTH, HEIGHT = 1968, 30, 1920, 1080
FOCAL = 1500.0  # Pixels.
EXPOSURE = 1 / 120  # Seconds.
TEXEL = 0.0006  # Metres, as are all other lengths. y runs down, and z into the rack.
CELL = (1.2, 0.9)
MARGIN = 1.3
GOODS = ["EAN13", "CODE128", "ITF", "UPCA", "QRCODE", "DATAMATRIX"]


def texels(x: float, y: float) -> tuple[int, int]:
    return round((x + MARGIN) / TEXEL), round((y + MARGIN) / TEXEL)


def stick(face: Pixels, picture: Image.Image, x: float, y: float, degrees: float) -> None:
    turned = np.array(picture.convert("LA").rotate(degrees, Image.Resampling.BICUBIC, expand=True))
    left, top = np.array(texels(x, y)) - np.array(turned.shape[1::-1]) // 2
    spot = face[top : top + turned.shape[0], left : left + turned.shape[1]]
    cover = turned[..., 1:] / 255
    spot[:] = (1 - cover) * spot + cover * (30 + 0.8 * turned[..., :1])


def paint_rack(rng: np.random.Generator) -> tuple[Pixels, list[dict[str, str]]]:
    right, bottom = texels(6 * CELL[0] + MARGIN, 3 * CELL[1] + MARGIN)
    face = np.full((bottom, right, 3), 45, np.uint8)
    truth = []

    def box(x: float, y: float, width: float, height: float, colour: Any) -> None:
        cv2.rectangle(face, texels(x, y), texels(x + width, y + height), colour, cv2.FILLED)

    for level in range(-1, 4):
        box(-MARGIN, (level + 1) * CELL[1] - 0.12, 12, 0.12, (30, 95, 205))
    for bay in range(4):
        box(2 * bay * CELL[0] - 0.04, -MARGIN, 0.08, 6, (140, 75, 30))
        for hole in np.arange(-MARGIN, 4, 0.05):
            box(2 * bay * CELL[0] - 0.008, hole, 0.016, 0.025, (25, 20, 15))
    for column, level in itertools.product(range(6), range(3)):
        x, y = column * CELL[0], level * CELL[1]
        box(
            x + 0.15,
            y + 0.2,
            0.9,
            0.5,
            (rng.uniform(0.8, 1.1) * np.array([105, 150, 185])).tolist(),
        )
        box(x + 0.56, y + 0.2, 0.06, 0.5, (125, 175, 205))
        for slat in np.arange(0.15, 1.05, 0.03):  # A pallet, whose gaps look like bars.
            box(x + slat, y + 0.705, rng.uniform(0.012, 0.026), 0.07, (110, 160, 190))
        for line in range(3):
            words, corner = random_text("CODE39", rng), texels(x + 0.18, y + 0.27 + 0.05 * line)
            cv2.putText(face, words, corner, cv2.FONT_HERSHEY_DUPLEX, 2, (35, 40, 45), 5)
        place = f"RM{14 + column // 2}0{1 + column % 2}{'ABC'[level]}"
        kind = "CODE39" if (column + level) % 3 == 0 else "CODE128"
        turn = rng.uniform(-180, 180) if rng.random() < 0.5 else rng.normal(0, 3)
        stick(
            face, label(kind, place, rng.uniform(0.0011, 0.0015) / TEXEL), x + 0.6, y + 0.84, turn
        )
        truth.append({"symbology": kind, "text": place, "location": ""})
        kind = GOODS[(column + 2 * level) % len(GOODS)]
        text = random_text(kind, rng)
        module = rng.uniform(0.0011, 0.0015) * (2.5 if kind in GOODS[-2:] else 1)
        stick(
            face,
            label(kind, text, module / TEXEL),
            x + rng.uniform(0.5, 0.8),
            y + 0.55,
            rng.uniform(-180, 180),
        )
        truth.append({"symbology": kind, "text": text, "location": place})
    light = np.full((bottom // 16, right // 16), 255, np.uint8)
    for _ in range(40):  # Shadows of the racks opposite, with soft edges.
        ends = (rng.random((2, 2)) * light.shape[::-1]).astype(int).tolist()
        cv2.line(light, ends[0], ends[1], int(rng.uniform(110, 200)), int(rng.uniform(3, 16)))
    shade = cv2.resize(cv2.GaussianBlur(light, (0, 0), 0.8), (right, bottom))
    lit = cv2.multiply(face, cv2.merge([shade] * 3), scale=1 / 255)
    return np.asarray(cv2.GaussianBlur(lit, (0, 0), 0.7), np.uint8), truth


def image_from_face(seconds: float, phases: Array) -> Array:
    """Along each level in turn, at an uneven pace that now and then turns back."""

    def wave(i: int, hertz: float) -> float:
        return float(np.sin(2 * np.pi * hertz * seconds + phases[i]))

    way = 3 * seconds * RATE / FRAMES
    way += 0.035 * wave(0, 0.23) * min(1, 5 * way, 5 * (3 - way))
    knots = np.array([0, 0.95, 1.02, 1.97, 2.04, 3])
    x = np.interp(way, knots, [0.1, 7.1, 7.1, 0.1, 0.1, 7.1])
    y = np.interp(way, knots, [0, 0, 1, 1, 2, 2]) * CELL[1] + 0.7 + 0.05 * wave(1, 0.4)
    angles = [
        5 * wave(2, 0.17) + 0.4 * wave(3, 2.3),
        14 * wave(4, 0.13) + 2.2 * wave(5, 1.1) + 0.3 * wave(6, 4.1),
        20 * wave(7, 0.06) + wave(8, 1.3),
    ]
    turn = Rotation.from_euler("xyz", angles, degrees=True).as_matrix()
    centre = np.array([x + MARGIN, y + MARGIN, -1.25 - 0.25 * wave(9, 0.09)])
    lens = np.array([[FOCAL, 0, WIDTH / 2], [0, FOCAL, HEIGHT / 2], [0, 0, 1]])
    return np.asarray(lens @ turn @ np.column_stack([TEXEL * np.eye(3)[:, :2], -centre]))


def frame_at(index: int, face: Pixels, phases: Array, grain: Pixels) -> bytes:
    view = image_from_face(index / RATE, phases)
    later = image_from_face(index / RATE + EXPOSURE, phases) @ np.linalg.inv(view)
    moved = later @ [WIDTH / 2, HEIGHT / 2, 1]
    streak = moved[:2] / moved[2] - [WIDTH / 2, HEIGHT / 2]
    defocus = 0.75 + 0.35 * np.sin(index / 19 + phases[10])
    reach = int(np.abs(streak).max() / 2 + 2.5 * defocus)
    grid = np.mgrid[-reach : reach + 1, -reach : reach + 1][::-1]
    kernel = sum(
        np.exp(-((grid - share * streak[:, None, None]) ** 2).sum(0) / (2 * defocus**2))
        for share in np.linspace(-0.5, 0.5, 21)
    )
    sharp = cv2.warpPerspective(face, view, (WIDTH, HEIGHT), borderMode=cv2.BORDER_REPLICATE)
    blurred = cv2.filter2D(sharp, -1, np.asarray(kernel) / np.sum(kernel))
    first = index * 37 % HEIGHT
    return bytes(cv2.add(blurred, grain[first : first + HEIGHT]).tobytes())


def rack_video(seed: int) -> tuple[Path, list[dict[str, str]]]:
    """The file, which is kept for the next run, and its labels. Those of goods have a location."""
    video = BUILD / "bench" / f"rack-{seed}.mp4"
    if not video.with_suffix(".json").exists():
        rng = np.random.default_rng(seed)
        face, truth = paint_rack(rng)
        phases = rng.uniform(0, 2 * np.pi, 11)
        grain = rng.normal(9, 3, (2 * HEIGHT, WIDTH, 1)).clip(0).astype(np.uint8).repeat(3, 2)
        command = f"ffmpeg -y -v error -f rawvideo -pix_fmt bgr24 -s {WIDTH}x{HEIGHT} -r {RATE} "
        command += "-i - -c:v libx264 -preset veryfast -b:v 12M -pix_fmt yuv420p"
        with subprocess.Popen([*command.split(), video], stdin=subprocess.PIPE) as encoder:
            assert encoder.stdin
            for index in range(FRAMES):
                encoder.stdin.write(frame_at(index, face, phases, grain))
        assert encoder.returncode == 0
        video.with_suffix(".json").write_text(json.dumps(truth))
    return video, json.loads(video.with_suffix(".json").read_text())
