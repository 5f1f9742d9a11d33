"""Trains the ground network and writes it as ONNX. README.md has the commands."""

import argparse
import random
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from training.common import fast_arithmetic, write_onnx
from training.ground.network import GroundNetwork
from training.ground.pictures import GROUND, HEIGHT, WIDTH, Example, examples_in, varied

IN_A_BATCH = (7, 7, 2)  # Labelled pictures, model-labelled ones and renders.


def loss_of(scores: Tensor, masks: Tensor) -> Tensor:
    """Ground and people are the rarer classes, and count for more."""
    whole = functional.interpolate(scores.float().contiguous(), scale_factor=2.0, mode="bilinear")
    return functional.cross_entropy(
        whole, masks.long() - 1, torch.tensor([2.0, 1, 3, 1]), ignore_index=-1
    )


def shares_of(source: list[Example]) -> list[float]:
    """A picture with ground is taken more often, and one of many that look alike less."""
    thumbs = np.array([each.picture.resize((6, 4)) for each in source], np.float32).reshape(
        len(source), 72
    )
    return [
        (0.04 + min(float(np.mean(np.array(each.mask) == GROUND)), 0.15))
        / float((np.abs(thumbs - own).mean(1) < 16).sum()) ** 0.7
        for each, own in zip(source, thumbs, strict=True)
    ]


def train(sources: list[list[Example]], steps: int) -> nn.Module:
    chance = random.Random(1)
    torch.manual_seed(1)
    model = GroundNetwork().train().to(memory_format=torch.channels_last)
    average = AveragedModel(model, multi_avg_fn=get_ema_multi_avg_fn(0.99), use_buffers=True)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.08, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, steps, pct_start=0.05)
    shares = [shares_of(source) for source in sources]
    for step in range(steps):
        batch = [
            varied(pair, chance.choices(sources[0], shares[0])[0], chance)
            for source, share, count in zip(sources, shares, IN_A_BATCH, strict=True)
            for pair in (chance.choices(source, share, k=count) if source else [])
        ]
        pictures, masks, hints = (
            torch.from_numpy(np.stack(each)) for each in zip(*batch, strict=True)
        )
        with fast_arithmetic():
            scores, guessed = model(pictures.permute(0, 3, 1, 2) / 255)
        loss = loss_of(scores, masks)
        loss -= (functional.normalize(guessed.float()) * hints.permute(0, 3, 1, 2)).sum(1).mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        average.update_parameters(model)
        if step % 100 == 0:
            print(f"step {step} of {steps}: loss {loss.item():.3f}", flush=True)
    return average.module


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "pictures", type=Path, help="with the folders labelled, model-labelled and renders"
    )
    parser.add_argument("output", type=Path)
    parser.add_argument("--steps", type=int, default=6000)
    given = parser.parse_args()
    sources = [
        examples_in(given.pictures / name) for name in ("labelled", "model-labelled", "renders")
    ]
    if not sources[0]:
        parser.error(f"there are no JPEG files in {given.pictures / 'labelled'}")
    model = nn.Sequential(nn.AvgPool2d(2), train(sources, given.steps))
    write_onnx(model, (1, 3, 2 * HEIGHT, 2 * WIDTH), given.output, "ground")


if __name__ == "__main__":
    main()
