"""Teaches a trained ground network further pictures, while it goes on labelling others as before.

That takes minutes and no teacher.
"""

import argparse
import copy
import random
from pathlib import Path

import numpy as np
import onnx
import torch
from PIL import Image
from torch import Tensor, nn
from torch.nn import functional

from training.common import write_onnx
from training.ground.network import GroundNetwork
from training.ground.pictures import (
    HEIGHT,
    HINTS,
    WIDTH,
    Example,
    examples_in,
    rows_in,
    varied,
)
from training.ground.train import loss_of, shares_of

NEW, KEPT = 6, 8  # Pictures in a batch.
RATE = 0.008  # Of a layer's typical weight.
SOFTNESS = 3  # Scores are divided by it, so that how sure the network was is kept too.


def read_network(file: Path) -> nn.Module:
    """In ONNX, each normalisation has become part of its convolution."""
    model = GroundNetwork().eval()
    for module in model.modules():
        for name, part in module.named_children():
            if isinstance(part, nn.BatchNorm2d):
                setattr(module, name, nn.Identity())
    graph = onnx.load(file).graph
    values = {each.name: onnx.numpy_helper.to_array(each) for each in graph.initializer}
    stored = (node.input[1:] for node in graph.node if node.op_type == "Conv")

    def load(layer: nn.Conv2d, _: object) -> None:
        layer.weight, layer.bias = (nn.Parameter(torch.tensor(values[n])) for n in next(stored))

    layers = (each for each in model.modules() if isinstance(each, nn.Conv2d))
    hooks = [layer.register_forward_pre_hook(load) for layer in layers]
    model(torch.zeros(1, 3, HEIGHT, WIDTH))  # It meets the layers in the order of the file.
    for hook in hooks:
        hook.remove()
    return model.to(memory_format=torch.channels_last)


def as_batch(pictures: list[np.ndarray]) -> Tensor:
    return torch.from_numpy(np.stack(pictures)).permute(0, 3, 1, 2) / 255


def as_labelled_by(model: nn.Module, folder: Path) -> list[Example]:
    """Where the folder has an index, the scenes of the benchmark are left out."""
    files = sorted(folder.rglob("*.jpg"))
    if (folder / "index.csv").exists() and "scene" in (folder / "index.csv").read_text():
        files = [folder / row["image"] for row in rows_in(folder, held_out=False)]
    examples = []
    for file in files:
        picture = Image.open(file).convert("RGB")
        picture.thumbnail((512, 512))
        labels = model(as_batch([np.array(picture.resize((WIDTH, HEIGHT)))]))[0].argmax(0) + 1
        mask = Image.fromarray(labels.byte().numpy()).resize(picture.size, Image.Resampling.NEAREST)
        examples.append(Example(picture, mask, np.zeros((1, 1, HINTS), np.float32)))
    return examples


def adapted(start: nn.Module, new: list[Example], kept: list[Example], steps: int) -> nn.Module:
    chance = random.Random(1)
    model = copy.deepcopy(start).requires_grad_(True)
    rates = [RATE * each.square().mean().sqrt().item() for each in model.parameters()]
    optimiser = torch.optim.Adam([{"params": [each]} for each in model.parameters()])
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rates, steps, pct_start=0.1)
    shares = shares_of(kept)
    for step in range(steps):
        lessons = [varied(each, None, chance) for each in chance.choices(new, k=NEW)]
        known = chance.choices(kept, shares, k=2 * KEPT)
        reminders = [varied(known[i], known[KEPT + i], chance) for i in range(KEPT)]
        pictures = as_batch([picture for picture, _, _ in lessons + reminders])
        scores = model(pictures)
        learning = loss_of(scores[:NEW], torch.from_numpy(np.stack([each[1] for each in lessons])))
        now, before = (
            (each / SOFTNESS).log_softmax(1) for each in (scores[NEW:], start(pictures[NEW:]))
        )
        forgetting = functional.kl_div(now, before, reduction="none", log_target=True).sum(1).mean()
        optimiser.zero_grad()
        (learning + SOFTNESS**2 * forgetting).backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1)
        optimiser.step()
        schedule.step()
        if step % 50 == 0:
            print(f"step {step}: loss {learning:.3f}, forgotten {forgetting:.3f}", flush=True)
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("start", type=Path, help="the weights to start from")
    parser.add_argument("new", type=Path, help="a folder of pictures with masks")
    parser.add_argument("output", type=Path)
    parser.add_argument("kept", type=Path, nargs="+", help="folders of JPEG files")
    parser.add_argument("--steps", type=int, default=3000)
    given = parser.parse_args()
    start = read_network(given.start).requires_grad_(False)
    new = examples_in(given.new)
    kept = [example for folder in given.kept for example in as_labelled_by(start, folder)]
    if not new or not kept:
        parser.error(f"there are no JPEG files in {given.kept[0] if new else given.new}")
    model = nn.Sequential(nn.AvgPool2d(2), adapted(start, new, kept, given.steps))
    write_onnx(model, (1, 3, 2 * HEIGHT, 2 * WIDTH), given.output, "ground")


if __name__ == "__main__":
    main()
