"""Makes model-labelled masks: of people in labelled pictures, and of all classes in others.

DETR boxes the people. A small head on DINOv2 learns from those and from the given masks, and then
labels each pixel that it is sure of. DINOv2's main features are kept too, as hints for the network.
"""

import argparse
import random
from pathlib import Path

import numpy as np
import torch
from PIL import Image
from torch import Tensor, nn
from torch.nn import functional
from transformers import AutoModel, DetrForObjectDetection

from training.common import fast_arithmetic
from training.ground.pictures import HINTS, OBJECT, PERSON, UNLABELLED, Pixels, rows_in

SURE = 0.8
COLUMNS, ROWS, PATCH = 28, 24, 14


def as_input(picture: Image.Image, size: tuple[int, int]) -> Tensor:
    colours = torch.from_numpy(np.array(picture.resize(size))) / 255
    mean, spread = torch.tensor([0.485, 0.456, 0.406]), torch.tensor([0.229, 0.224, 0.225])
    return ((colours - mean) / spread).permute(2, 0, 1)[None]


def with_people(picture: Image.Image, mask: Pixels, detr: nn.Module) -> Pixels:
    """The middle of a box is a person, and its rim is left unlabelled."""
    with fast_arithmetic():
        found = detr(as_input(picture, (3 * picture.width // 2, 3 * picture.height // 2)))
    boxes = found.pred_boxes[0][found.logits[0].softmax(-1)[:, 1] > SURE].float().numpy()
    rows, columns = np.indices(mask.shape) / np.reshape(mask.shape, (2, 1, 1))
    marked = mask.copy()
    for label, across, down in ((UNLABELLED, 0.55, 0.55), (PERSON, 0.22, 0.4)):
        for x, y, width, height in boxes:
            inside = (abs(columns - x) < across * width) & (abs(rows - y) < down * height)
            marked[inside & (mask == OBJECT)] = label
    return marked


def features_of(picture: Image.Image, dino: nn.Module) -> Tensor:
    with fast_arithmetic():
        tokens = dino(as_input(picture, (COLUMNS * PATCH, ROWS * PATCH))).last_hidden_state
    return tokens[0, 1:].T.reshape(-1, ROWS, COLUMNS).float()


def train_head(examples: list[tuple[Tensor, Pixels]]) -> nn.Module:
    head = nn.Sequential(
        nn.Dropout2d(0.3), nn.Conv2d(384, 64, 1), nn.ReLU(), nn.Conv2d(64, 4, 3, 1, 1)
    )
    optimiser = torch.optim.AdamW(head.parameters(), 1e-3, weight_decay=0.1)
    features = torch.stack([each for each, _ in examples])
    small = [
        Image.fromarray(mask).resize((COLUMNS, ROWS), Image.Resampling.NEAREST)
        for _, mask in examples
    ]
    labels = torch.from_numpy(np.array(small)).long() - 1
    for _ in range(500):
        some = random.sample(range(len(examples)), min(12, len(examples)))
        loss = functional.cross_entropy(head(features[some]), labels[some], ignore_index=-1)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
    return head.eval().requires_grad_(False)


def mask_by(head: nn.Module, features: Tensor, picture: Image.Image) -> Pixels:
    scores = functional.interpolate(head(features[None]), picture.size[::-1], mode="bilinear")
    chance, label = scores[0].softmax(0).max(0)
    return np.asarray(torch.where(chance > SURE, label + 1, UNLABELLED).numpy(), np.uint8)


def write_hints(files: list[Path], dino: nn.Module) -> None:
    features = torch.stack([features_of(Image.open(file), dino) for file in files]).permute(
        0, 2, 3, 1
    )
    features -= features.mean((0, 1, 2))
    some = features.flatten(0, 2)[::7]
    axes = torch.linalg.eigh(some.T @ some).eigenvectors[:, -HINTS:]
    for file, own in zip(files, features, strict=True):
        np.save(file.with_suffix(".npy"), functional.normalize(own @ axes, dim=2).numpy())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labelled", type=Path, help="a folder with an index.csv")
    parser.add_argument("output", type=Path)
    parser.add_argument("unlabelled", type=Path, nargs="*", help="folders of JPEG files")
    given = parser.parse_args()
    random.seed(1)
    torch.manual_seed(1)
    detr = DetrForObjectDetection.from_pretrained("facebook/detr-resnet-50").requires_grad_(False)
    dino = AutoModel.from_pretrained("facebook/dinov2-small").requires_grad_(False)

    def save(kind: str, number: int, picture: Image.Image, mask: Pixels) -> None:
        (given.output / kind).mkdir(parents=True, exist_ok=True)
        picture.save(given.output / kind / f"{number}.jpg", quality=95)
        Image.fromarray(mask).save(given.output / kind / f"{number}.png")

    rows = rows_in(given.labelled, held_out=False)
    pictures = [Image.open(given.labelled / row["image"]).convert("RGB") for row in rows]
    masks = [np.array(Image.open(given.labelled / row["mask"])) for row in rows]
    examples = [
        (
            features_of(picture, dino),
            with_people(picture, mask, detr) if row["person_and_sky_labelled"] == "no" else mask,
        )
        for row, picture, mask in zip(rows, pictures, masks, strict=True)
    ]
    head = train_head(examples)
    for i, (picture, mask) in enumerate(zip(pictures, masks, strict=True)):
        is_person = (mask == OBJECT) & (mask_by(head, examples[i][0], picture) == PERSON)
        save("labelled", i, picture, np.where(is_person, PERSON, mask).astype(np.uint8))
    for i, file in enumerate(
        sorted(file for folder in given.unlabelled for file in folder.rglob("*.jpg"))
    ):
        picture = Image.open(file).convert("RGB")
        picture.thumbnail((512, 512))
        save("model-labelled", i, picture, mask_by(head, features_of(picture, dino), picture))
    write_hints(sorted(given.output.glob("*labelled/*.jpg")), dino)


if __name__ == "__main__":
    main()
