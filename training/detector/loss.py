"""Generalised IoU for boxes (Rezatofighi and others, 2019), and the quality focal loss for scores
(Li and others, 2020)."""

import torch
from torch import Tensor
from torch.nn import functional

from training.detector.network import STRIDE
from training.detector.pictures import PLAIN

CELLS_OF_A_BOX = 9


def area_between(low: Tensor, high: Tensor) -> Tensor:
    return (high - low).clamp(min=0).prod(-1)


def overlaps(found: Tensor, wanted: Tensor) -> tuple[Tensor, Tensor]:
    """The plain and the generalised intersection over union, of middles and sizes with corners."""
    low, high = found[:, :2] - found[:, 2:] / 2, found[:, :2] + found[:, 2:] / 2
    shared = area_between(low.maximum(wanted[:2]), high.minimum(wanted[2:]))
    union = area_between(low, high) + area_between(wanted[:2], wanted[2:]) - shared
    hull = area_between(low.minimum(wanted[:2]), high.maximum(wanted[2:]))
    return shared / union, shared / union - 1 + union / hull


def loss_of(answer: Tensor, centres: Tensor, boxes: Tensor, labelled: tuple[int, ...]) -> Tensor:
    """Of one picture. `answer` and `centres` have a row for each cell."""
    scores = answer[:, 4:]
    wanted, counts = torch.zeros_like(scores), torch.zeros_like(scores)
    counts[:, labelled] = 1
    loss = answer.new_zeros(())
    taken = torch.zeros(len(centres), dtype=torch.bool)
    for box in sorted(boxes, key=lambda box: float(area_between(box[1:3], box[3:5]))):
        kind, corners = int(box[0]), box[1:5]
        half = ((corners[2:] - corners[:2]) / 2).clamp(min=0.55 * STRIDE)
        apart = (centres - (corners[:2] + corners[2:]) / 2).abs() / half
        within = (apart.amax(1) < 1) & ~taken
        if box[5] < PLAIN:
            counts[within, kind] = 0
            continue
        cells = apart.norm(dim=1).argsort()[:CELLS_OF_A_BOX]
        cells = cells[within[cells]]
        plain, general = overlaps(answer[cells, :4], corners)
        taken[cells], wanted[cells, kind] = True, plain.detach()
        loss = loss + 1.5 * (1 - general).sum()
    entropy = functional.binary_cross_entropy(scores, wanted, reduction="none")
    return loss + 2 * (counts * entropy * (scores - wanted) ** 2).sum()
