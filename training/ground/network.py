"""The ground network: depthwise separable blocks, as in LNSNet (Asadi and others, 2019)."""

from torch import Tensor, nn
from torch.nn import functional

from training.ground.pictures import HINTS


def mixing(inputs: int, outputs: int, size: int = 1, stride: int = 1) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, size, stride, size // 2, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU())


def separable(inputs: int, outputs: int, stride: int = 1, dilation: int = 1) -> nn.Sequential:
    each = nn.Conv2d(inputs, inputs, 3, stride, dilation, dilation, inputs, bias=False)
    return nn.Sequential(each, nn.BatchNorm2d(inputs), mixing(inputs, outputs))


class Residual(nn.Module):
    def __init__(self, width: int, dilation: int = 1) -> None:
        super().__init__()
        back = nn.Conv2d(2 * width, width, 1, bias=False)
        self.change = nn.Sequential(
            separable(width, 2 * width, 1, dilation), back, nn.BatchNorm2d(width)
        )
        nn.init.constant_(self.change[-1].weight, 0.2)

    def forward(self, features: Tensor) -> Tensor:
        return features + self.change(features)


class GroundNetwork(nn.Module):
    """From RGB between 0 and 1 to the four classes' scores, at half the size."""

    def __init__(self) -> None:
        super().__init__()
        # To a half, a quarter, an eighth and a sixteenth.
        self.encoder = nn.ModuleList(
            [
                mixing(3, 16, 3, 2),
                nn.Sequential(mixing(16, 32, 3, 2), Residual(32)),
                nn.Sequential(separable(32, 64, 2), Residual(64), Residual(64)),
                nn.Sequential(
                    separable(64, 96, 2), *(Residual(96, each) for each in (1, 2, 4, 1, 2, 1))
                ),
            ]
        )
        self.narrow = nn.ModuleList([mixing(96, 48), mixing(48, 32), mixing(32, 16)])
        self.skips = nn.ModuleList([mixing(64, 48), mixing(32, 32), mixing(16, 16)])
        self.decoder = nn.ModuleList(separable(each, each) for each in (48, 32, 16))
        self.scores = nn.Conv2d(16, 4, 1)
        self.hints = nn.Conv2d(96, HINTS, 1)

    def forward(self, pictures: Tensor) -> Tensor | tuple[Tensor, Tensor]:
        levels = [pictures]
        for stage in self.encoder:
            levels.append(stage(levels[-1]))
        features = deepest = levels.pop()
        for narrow, skip, block in zip(self.narrow, self.skips, self.decoder, strict=True):
            features = block(
                functional.interpolate(narrow(features), scale_factor=2.0) + skip(levels.pop())
            )
        return (
            (self.scores(features), self.hints(deepest)) if self.training else self.scores(features)
        )
