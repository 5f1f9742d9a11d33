"""Trains the detector and writes it as ONNX. README.md, beside this file, has the commands."""

import argparse
import random
from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from training.detector.export import export
from training.detector.loss import CELLS_OF_A_BOX, loss_of
from training.detector.network import Detector
from training.detector.pictures import Picture, real_pictures, rendered_pictures, varied

STEPS = 1500
IN_A_BATCH = (10, 2, 4)  # Real doors, real stairs and renders.


def optimiser_for(model: Detector) -> torch.optim.Optimizer:
    learnt = [*model.middle.parameters(), *model.deep.parameters()]
    old = {*learnt, *model.fixed.parameters()}
    new = [each for each in model.parameters() if each not in old]
    groups = [{"params": learnt, "lr": 8e-4}, {"params": new, "lr": 2e-3}]
    return torch.optim.AdamW(groups, weight_decay=0.05, fused=True)


def train(sources: list[list[Picture]]) -> nn.Module:
    chance = random.Random(1)
    torch.manual_seed(1)
    model = Detector().train()
    model.fixed.eval()
    average = AveragedModel(model, multi_avg_fn=get_ema_multi_avg_fn(0.99), use_buffers=True)
    optimiser = optimiser_for(model)
    rates = [group["lr"] for group in optimiser.param_groups]
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rates, STEPS, pct_start=0.08)
    centres = model.centres.flatten(2)[0].T
    for step in range(STEPS):
        batch = [
            picture
            for source, count in zip(sources, IN_A_BATCH, strict=True)
            for picture in chance.sample(source, count)
        ]
        images, boxes = zip(*(varied(picture, chance) for picture in batch), strict=True)
        answers = model(torch.from_numpy(np.stack(images)).permute(0, 3, 1, 2) / 255)
        losses = [
            loss_of(answer.T, centres, torch.from_numpy(own), picture.labelled)
            for answer, own, picture in zip(answers, boxes, batch, strict=True)
        ]
        loss = torch.stack(losses).mean() / CELLS_OF_A_BOX
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 5)
        optimiser.step()
        schedule.step()
        average.update_parameters(model)
        if step % 50 == 0:
            print(f"step {step} of {STEPS}: loss {loss.item():.3f}", flush=True)
    return average.module.eval()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("doors", "renders", "output"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()
    real = [
        real_pictures(given.doors, source, held_out=False) for source in ("doordetect", "stairs")
    ]
    export(train([*real, rendered_pictures(given.renders)]), given.output)


if __name__ == "__main__":
    main()
