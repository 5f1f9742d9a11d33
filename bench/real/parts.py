"""Parts of the real captures: windows cut out of maps, and stretches of recordings."""

import gzip
import random
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from rosbags.rosbag1 import Reader, Writer

from bench.harness import Array
from bench.real.pairs import (
    SCRATCH,
    Pair,
    Source,
    all_pairs,
    is_obstacle,
    mapped,
    obstacles_of,
    sheet_of,
)
from bench.real_maps import Sheet

SIDES = (10, 16, 25, 40)  # Metres.
SHARES_OF_WALK = ((0, 0.4), (0.3, 0.7), (0.5, 1))
LEAST_OBSTACLE = 12  # Metres of outline, roughly, in a window that is worth placing.


@cache
def cut_outs(capture: Source) -> list[Source]:
    """One window of each size that is well under the map's, round a random obstacle."""
    sheet, chance = sheet_of(capture), random.Random(capture.name)
    pixels = np.argwhere(is_obstacle(sheet.greys))
    extent = sheet.resolution * np.ptp(pixels, axis=0).max()
    found = []
    for side in (side for side in SIDES if side < 0.8 * extent):
        half = int(side / 2 / sheet.resolution)
        top, left = np.maximum(pixels[chance.randrange(len(pixels))] - half, 0)
        window = np.s_[top : top + 2 * half, left : left + 2 * half]
        greys, obstacles = sheet.greys[window], is_obstacle(sheet.greys)[window]
        if np.sum(obstacles) * sheet.resolution < LEAST_OBSTACLE:
            continue
        corner = sheet.resolution * np.array([left, len(sheet.greys) - top - len(greys)])
        tones = np.select([obstacles, greys > 230], [0.0, 254.0], 205.0)
        file = SCRATCH / "cut-outs" / capture.file.parent.name / f"{side}m-{capture.file.stem}.yaml"
        file.parent.mkdir(parents=True, exist_ok=True)
        Sheet(tones, sheet.resolution, sheet.origin + corner).write(file)
        mirror = tuple(option for option in capture.options if option[0] == "mirror")
        found.append(Source(capture.building, file, mirror))
    return found


def copy_stretch(recording: Path, start: float, end: float, file: Path) -> None:
    """`start` and `end` are shares of the recording."""
    if recording.suffix == ".gz":
        lines = gzip.decompress(recording.read_bytes()).splitlines(keepends=True)
        head = [line for line in lines if line.startswith(b"PARAM")]
        file.write_bytes(b"".join(head + lines[int(start * len(lines)) : int(end * len(lines))]))
        return
    file.unlink(missing_ok=True)
    with Reader(recording) as source, Writer(file) as copy:
        topics = {
            topic: copy.add_connection(topic, c.msgtype, msgdef=c.msgdef.data, md5sum=c.digest)
            for topic, c in {c.topic: c for c in source.connections}.items()
        }
        for connection, time, data in source.messages():
            share = (time - source.start_time) / source.duration
            if start <= share <= end or connection.topic == "/tf_static":
                copy.write(topics[connection.topic], time, data)


@cache
def sub_walks(capture: Source) -> list[Source]:
    found = []
    for start, end in SHARES_OF_WALK if capture.file.suffix in (".gz", ".bag") else ():
        name = f"{100 * start:.0f}-{capture.file.name.removesuffix('.gz')}"
        file = SCRATCH / "sub-walks" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        copy_stretch(capture.file, start, end, file)
        found.append(replace(capture, file=file))
    return found


def as_complex(points: Array) -> Array:
    return np.asarray(points[:, 0] + 1j * points[:, 1])


def carried_like(pair: Pair, points: Array) -> Array:
    """Where the reference puts other points of the capture, by its nearest dozen."""
    own, target = as_complex(pair.points), as_complex(pair.expected)
    flip = np.conj if dict(pair.capture.options).get("mirror") else np.asarray
    wanted = flip(as_complex(points))
    near = np.argsort(np.abs(flip(own) - wanted.mean()))[:12]
    own, target = flip(own)[near], target[near]
    turn = np.vdot(own - own.mean(), target - target.mean())
    placed = turn / abs(turn) * (wanted - own.mean()) + target.mean()
    return np.column_stack([placed.real, placed.imag])


def sub_walk_pair(pair: Pair, part: Source) -> Pair:
    whole, own = (np.loadtxt(mapped(each.file) / "trajectory.tum") for each in (pair.capture, part))
    first = whole[np.abs(whole[:, 0] - own[0, 0]).argmin()]
    turn = (complex(first[7], first[6]) / complex(own[0, 7], own[0, 6])) ** 2
    points = obstacles_of(sheet_of(part))
    in_whole = turn * (as_complex(points) - complex(*own[0, 1:3])) + complex(*first[1:3])
    expected = carried_like(pair, np.c_[in_whole.real, in_whole.imag])
    return Pair("sub-walks", pair.plan, part, points, expected, pair.accuracy)


def cut_out_pair(pair: Pair, part: Source) -> Pair:
    points = obstacles_of(sheet_of(part))
    return Pair("cut-outs", pair.plan, part, points, carried_like(pair, points), pair.accuracy)


@cache
def all_parts() -> list[Pair]:
    """Of the pairs whose reference holds for the whole capture."""
    pairs = [pair for pair in all_pairs() if len(pair.points) > 10 and pair.accuracy < 1]
    return [
        *(cut_out_pair(pair, part) for pair in pairs for part in cut_outs(pair.capture)),
        *(sub_walk_pair(pair, part) for pair in pairs for part in sub_walks(pair.capture)),
    ]
