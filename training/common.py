"""What the trainers of the ground network and of the map networks share."""

from pathlib import Path

import torch
from torch import nn

from training.seal import seal


def fast_arithmetic() -> torch.autocast:
    """Halves the time on processors that have bfloat16 instructions."""
    return torch.autocast("cpu", enabled="avx512_bf16" in Path("/proc/cpuinfo").read_text())


def write_onnx(model: nn.Module, shape: tuple[int, ...], file: Path, job: str) -> None:
    """With the operators that OpenCV 4.6 loads."""
    model = model.eval().to(memory_format=torch.contiguous_format)
    torch.onnx.export(model, (torch.zeros(shape),), file, opset_version=10, dynamo=False)
    seal(file, job)
