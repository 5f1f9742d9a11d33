"""The detector: ResNet-18 without its last block, and one map of boxes at every sixteenth pixel."""

import timm
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.detector.pictures import CLASSES, SIZE

BACKBONE = "resnet18.a1_in1k"
STRIDE = 16
WIDTH = 96


def convolution(inputs: int, kernel: int, dilation: int = 1) -> nn.Module:
    padding = dilation * (kernel // 2)
    return nn.Sequential(
        nn.Conv2d(inputs, WIDTH, kernel, padding=padding, dilation=dilation, bias=False),
        nn.BatchNorm2d(WIDTH),
        nn.ReLU(),
    )


class Detector(nn.Module):
    """Takes red, green and blue from 0 to 1, and answers as YOLOv8 does."""

    centres: Tensor

    def __init__(self) -> None:
        super().__init__()
        backbone = timm.create_model(BACKBONE, pretrained=True)
        whiten = nn.BatchNorm2d(3)
        whiten.running_mean = torch.tensor(backbone.pretrained_cfg["mean"])
        whiten.running_var = torch.tensor(backbone.pretrained_cfg["std"]) ** 2
        # So few pictures have nothing to teach the first layers.
        stem = backbone.conv1, backbone.bn1, backbone.act1, backbone.maxpool
        self.fixed = nn.Sequential(whiten, *stem, backbone.layer1, backbone.layer2)
        self.fixed.requires_grad_(False)
        self.middle, self.deep = backbone.layer3, backbone.layer4[0]
        self.from_middle, self.from_deep = convolution(256, 1), convolution(512, 1)
        self.context = nn.Sequential(convolution(WIDTH, 3), convolution(WIDTH, 3, 2))
        self.head = nn.Sequential(*(convolution(WIDTH, 3, dilation) for dilation in (1, 2, 1)))
        self.shift, self.size, self.score = (nn.Conv2d(WIDTH, n, 1) for n in (2, 2, len(CLASSES)))
        for layer, start in ((self.shift, 0.0), (self.size, 4.1), (self.score, -4.0)):
            assert layer.bias is not None
            nn.init.normal_(layer.weight, std=0.01)
            nn.init.constant_(layer.bias, start)
        steps = torch.arange(STRIDE / 2, SIZE, STRIDE)
        self.register_buffer(
            "centres", torch.stack(torch.meshgrid(steps, steps, indexing="xy"))[None]
        )

    def features(self, pictures: Tensor) -> Tensor:
        middle = self.middle(self.fixed(pictures))
        deep = self.from_deep(self.deep(middle))
        deep = functional.interpolate(deep + self.context(deep), scale_factor=2.0)
        return self.head(self.from_middle(middle) + deep)

    def forward(self, pictures: Tensor) -> Tensor:
        """For each cell: the middle and the size of a box in pixels, and each class's score."""
        features = self.features(pictures)
        middles = self.shift(features) * (2 * STRIDE) + self.centres
        answers = torch.cat([middles, self.size(features).exp(), self.score(features).sigmoid()], 1)
        return answers.reshape(-1, 4 + len(CLASSES), (SIZE // STRIDE) ** 2)
