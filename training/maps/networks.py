"""A U-Net and the two kinds of discriminator that train it (Daher, 2020, section 3.1)."""

from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.nn.utils.parametrizations import spectral_norm

WIDTHS = (24, 40, 64, 96)


def block(inputs: int, outputs: int, stride: int = 1, size: int = 3) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, size, stride, (size - 1) // 2, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU())


class Generator(nn.Module):
    """From layers of free cells, walls and noise to scores for unknown, free and wall, in each of
    two by two cells."""

    def __init__(self) -> None:
        super().__init__()
        steps = list(pairwise(WIDTHS))
        self.stem = block(3, WIDTHS[0], 2, 6)
        self.down = nn.ModuleList(nn.Sequential(block(a, b, 2), block(b, b)) for a, b in steps)
        self.middle = block(WIDTHS[-1], WIDTHS[-1])
        self.narrow = nn.ModuleList(block(b, a, size=1) for a, b in reversed(steps))
        self.up = nn.ModuleList(block(2 * a, a) for a, _ in reversed(steps))
        self.scores = nn.Conv2d(WIDTHS[0], 3 * 4, 3, 1, 1)

    def forward(self, layers: Tensor) -> Tensor:
        levels = [self.stem(layers)]
        for stage in self.down:
            levels.append(stage(levels[-1]))
        features = self.middle(levels.pop())
        for narrow, stage in zip(self.narrow, self.up, strict=True):
            larger = functional.interpolate(narrow(features), scale_factor=2.0)
            features = stage(torch.cat([larger, levels.pop()], 1))
        return self.scores(features)


class Discriminator(nn.Module):
    """Judges patches at three scales. For each, it gives its inner layers and then its verdict."""

    def __init__(self, inputs: int) -> None:
        super().__init__()
        sizes = ((inputs, 16, 4, 2), (16, 32, 4, 2), (32, 32, 4, 2), (32, 1, 3, 1))
        self.scales = nn.ModuleList(
            nn.Sequential(*(spectral_norm(nn.Conv2d(*size, 1)) for size in sizes)) for _ in range(3)
        )

    def forward(self, picture: Tensor) -> list[list[Tensor]]:
        answers = []
        for scale in self.scales:
            layers: list[Tensor] = []
            for layer in scale.children():
                layers.append(layer(functional.leaky_relu(layers[-1], 0.2) if layers else picture))
            answers.append(layers)
            picture = functional.avg_pool2d(picture, 2)
        return answers
