"""The landmark detector, on real pictures that were kept out of its training."""

import numpy as np

from bench.harness import BUILD, DATA, Array, Scoreboard, execute
from training.detector.pictures import CLASSES, Picture, real_pictures


def overlaps(box: Array, others: Array) -> Array:
    sides = np.minimum(box[2:], others[:, 2:]) - np.maximum(box[:2], others[:, :2])
    shared = sides.clip(0).prod(axis=1)
    areas = np.prod(box[2:] - box[:2]) + np.prod(others[:, 2:] - others[:, :2], axis=1)
    return np.asarray(shared / (areas - shared))


def average_precision(found: Array, pictures: list[Picture], kind: int) -> float:
    """At an overlap of a half, over all recalls, as PASCAL VOC has had it since 2010."""
    wanted = [each.boxes[each.boxes[:, 0] == kind, 1:5].astype(float) for each in pictures]
    count = sum(map(len, wanted))
    taken, hits = set(), []
    for row in sorted(found[found[:, 1] == kind], key=lambda row: -row[2]):
        shares = np.append(overlaps(row[3:], wanted[int(row[0])]), 0)
        match = row[0], shares.argmax()
        hits.append(shares.max() >= 0.5 and match not in taken)
        taken |= {match} if hits[-1] else set()
    precisions = np.cumsum(hits) / np.arange(1, len(hits) + 1)
    return float(np.maximum.accumulate(precisions[::-1])[::-1][hits].sum() / count)


def run(board: Scoreboard, network: str = "") -> None:
    """the shipped network, on the fifth of the real pictures that it was not trained on."""
    for source, name in (("doordetect", "door"), ("stairs", "stairs")):
        pictures = real_pictures(DATA / "learn" / "doors", source, held_out=True)
        told = execute(BUILD / "bench" / "detect", network, *(each.file for each in pictures))
        *rows, rate = told.out.splitlines()
        score = average_precision(np.loadtxt(rows), pictures, CLASSES.index(name))
        value = f"{score:.3f} on {len(pictures)} pictures"
        if name == "door":
            board.check("door AP50", value, "0.55", score >= 0.55)
            board.check(
                "frames a second on one core", f"{float(rate):.1f}", "20", float(rate) >= 20
            )
        else:
            board.show(f"{name} AP50", value)
