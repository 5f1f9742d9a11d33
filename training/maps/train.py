"""Trains a map network and writes it as ONNX. README.md, beside this file, has the commands."""

import argparse
import random
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from PIL import Image
from torch import Tensor, nn
from torch.nn import functional
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from training.common import fast_arithmetic, write_onnx
from training.maps.networks import Discriminator, Generator
from training.maps.pairs import FREE, WALL, Cells

CROP, TILE, BATCH = 128, 320, 8


@dataclass
class Direction:
    steps: int
    plain_share: float  # Of the steps, before the discriminators join in.
    cell_weight: float  # Of the loss on each cell, against theirs.


# A map has one right plan, but a plan has many likely maps.
DIRECTIONS = {"tidy": Direction(4000, 0.75, 40), "distort": Direction(1500, 0.15, 1.5)}


def noise(side: int, channels: int = 1) -> Tensor:
    return functional.interpolate(torch.randn(1, channels, side, side), CROP, mode="bicubic")


def worn(cells: Tensor, chance: random.Random) -> Tensor:
    """With the thick walls, gaps and specks that other sensors and SLAM systems leave."""
    walls = (cells == WALL).float()[None, None]
    if chance.random() < 0.4:
        blurred = functional.avg_pool2d(walls, 5, 1, 2) + 0.06 * noise(40)
        cells = torch.where(blurred[0, 0] > 0.2 + 0.08 * noise(5)[0, 0].clamp(-0.7), WALL, cells)
    if chance.random() < 0.4:
        cells = torch.where(
            (cells == WALL) & (noise(24)[0, 0] > chance.uniform(0.6, 1.5)), 0, cells
        )
    if chance.random() < 0.4:
        cells = torch.where(
            (cells == FREE) & ((noise(48) + noise(6))[0, 0] > chance.uniform(2, 3)), WALL, cells
        )
    return cells


def crop_of(pair: Cells, is_worn: bool, chance: random.Random) -> Tensor:
    """The map and the plan. Most are about upright, as onplan turns a map before it tidies it."""
    row, column = chance.choice(np.argwhere(pair[::4, ::4, 0] == FREE)) * 4 + CROP
    around = np.pad(
        pair[max(row - 2 * CROP, 0) : row, max(column - 2 * CROP, 0) : column, :2],
        ((max(2 * CROP - row, 0), CROP), (max(2 * CROP - column, 0), CROP), (0, 0)),
    )
    source = torch.from_numpy(around[: 2 * CROP, : 2 * CROP]).permute(2, 0, 1)[:, None].float()
    angle = chance.randrange(4) * np.pi / 2 + chance.choice(
        [0, 0, chance.gauss(0, 0.02), chance.gauss(0, 0.5)]
    )
    c, s, way = np.cos(angle) / 2, np.sin(angle) / 2, chance.choice((-1, 1))
    turn = torch.tensor([[[way * c, -s, 0], [way * s, c, 0]]], dtype=torch.float32)
    grid = functional.affine_grid(turn, [1, 1, CROP, CROP], align_corners=False).repeat(2, 1, 1, 1)
    if is_worn and chance.random() < 0.5:  # The map alone wavers, by up to a cell or so.
        grid[0] += (noise(6, 2)[0] * chance.uniform(0, 0.9) / CROP).permute(1, 2, 0)
    seen, plan = functional.grid_sample(source, grid, "nearest", align_corners=False)[:, 0].long()
    return torch.stack([worn(seen, chance) if is_worn else seen, plan])


def hinge(answers: list[list[Tensor]], sign: int) -> Tensor:
    return torch.stack([(1 - sign * each[-1].float()).relu().mean() for each in answers]).mean()


def contest(
    judges: nn.ModuleList, given: Tensor, real: Tensor, made: Tensor
) -> tuple[Tensor, Tensor]:
    """The losses of the generator and of the judges. One judge sees a picture alone; the other sees
    it beside the input, and is also shown real pictures that belong to other inputs."""
    own, theirs = torch.zeros(()), torch.zeros(())
    for judge, beside in zip(judges, ([], [given]), strict=True):
        on_real, on_made = (judge(torch.cat([*beside, each], 1)) for each in (real, made))
        false = hinge(on_made, -1)
        if beside:
            false = (false + hinge(judge(torch.cat([given, real.roll(1, 0)], 1)), -1)) / 2
        theirs = theirs + hinge(on_real, 1) + false
        for wanted, found in zip(on_real, on_made, strict=True):
            matching = sum(
                (a.detach() - b).abs().mean() for a, b in zip(wanted[:-1], found[:-1], strict=True)
            )
            own = own + (matching - found[-1].float().mean()) / 3
    return own, theirs


def train(pairs: list[Cells], name: str, steps: int) -> nn.Module:
    chance, direction = random.Random(1), DIRECTIONS[name]
    torch.manual_seed(1)
    model = Generator().to(memory_format=torch.channels_last)
    judges = nn.ModuleList([Discriminator(2), Discriminator(4)])
    average = AveragedModel(model, multi_avg_fn=get_ema_multi_avg_fn(0.99), use_buffers=True)
    optimiser = torch.optim.AdamW(model.parameters(), betas=(0.55, 0.99), fused=True)
    judging = torch.optim.Adam(judges.parameters(), 1e-3, (0.55, 0.99), fused=True)
    peak = 4e-3 if name == "tidy" else 1e-3
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, peak, steps, pct_start=0.05, cycle_momentum=False
    )
    shares = [float((pair[..., 0] == FREE).sum()) ** 0.75 for pair in pairs]
    for step in range(steps):
        crops = torch.stack(
            [
                crop_of(pair, name == "tidy", chance)
                for pair in chance.choices(pairs, shares, k=BATCH)
            ]
        )
        source, target = crops.unbind(1) if name == "tidy" else crops.flip(1).unbind(1)
        given, real = (
            torch.stack([each == FREE, each == WALL], 1).float() for each in (source, target)
        )
        dice = torch.randn(BATCH, 1, CROP, CROP) * (name == "distort")
        with fast_arithmetic():
            scores = model(
                torch.cat([given, dice], 1).contiguous(memory_format=torch.channels_last)
            )
            scores = functional.pixel_shuffle(scores.float().contiguous(), 2)
            cells = functional.cross_entropy(scores, target, torch.tensor([1, 1, 2.0]))
            own, theirs = torch.zeros(()), None
            if step >= direction.plain_share * steps:
                # The judges see whole cells, as a user does, and the gradient passes through.
                soft = scores.softmax(1)
                hard = (soft == soft.amax(1, keepdim=True)).float()
                own, theirs = contest(judges, given, real, (hard + soft - soft.detach())[:, 1:])
        model.zero_grad()
        judges.zero_grad()
        (cells + own / direction.cell_weight).backward(
            inputs=list(model.parameters()), retain_graph=True
        )
        if theirs is not None:
            theirs.backward(inputs=list(judges.parameters()))
            judging.step()
        optimiser.step()
        schedule.step()
        average.update_parameters(model)
        if step % 100 == 0:
            print(f"step {step} of {steps}: loss on the cells {cells.item():.3f}", flush=True)
    return average.module


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("direction", choices=DIRECTIONS)
    parser.add_argument("pairs", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--steps", type=int)
    given = parser.parse_args()
    pairs = [np.array(Image.open(file)) // 127 for file in sorted(given.pairs.glob("*.png"))]
    if not pairs:
        parser.error(f"there are no PNG files in {given.pairs}")
    model = train(pairs, given.direction, given.steps or DIRECTIONS[given.direction].steps)
    write_onnx(model, (1, 3, TILE, TILE), given.output, given.direction)


if __name__ == "__main__":
    main()
