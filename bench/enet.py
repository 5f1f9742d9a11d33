"""ENet (Paszke and others, 2016) with random weights, which serve as well as any to time it."""

from pathlib import Path
from typing import Any

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper


class Graph:
    """Normalisation is folded into the convolutions, as it is for inference."""

    def __init__(self) -> None:
        self.nodes: list[Any] = []
        self.weights: list[Any] = []

    def constant(self, values: Any) -> str:
        name = f"w{len(self.weights)}"
        self.weights.append(numpy_helper.from_array(np.asarray(values, np.float32), name))
        return name

    def add(self, kind: str, *inputs: str, **attributes: Any) -> str:
        name = f"n{len(self.nodes)}"
        self.nodes.append(helper.make_node(kind, inputs, [name], **attributes))
        return name

    def convolve(
        self,
        x: str,
        shape: tuple[int, int, int, int],
        stride: int = 1,
        dilation: int = 1,
        kind: str = "Conv",
    ) -> str:
        """`shape` is that of the weights."""
        weights = self.constant(
            np.random.default_rng(0).normal(0, np.prod(shape[1:]) ** -0.5, shape)
        )
        bias = self.constant(np.zeros(shape[kind != "Conv"]))
        pads = [(size - 1) // 2 * dilation for size in shape[2:]] * 2
        return self.add(
            kind,
            x,
            weights,
            bias,
            kernel_shape=shape[2:],
            strides=[stride] * 2,
            dilations=[dilation] * 2,
            pads=pads,
        )

    def bottleneck(
        self, x: str, before: int, after: int, kind: str = "plain", dilation: int = 1
    ) -> str:
        """Unpooling is done by repeating pixels, and PReLU by ReLU, both of which are cheaper."""
        inner, size = after // 4, 2 if kind == "down" else 1
        y = self.add("Relu", self.convolve(x, (inner, before, size, size), size))
        if kind == "asymmetric":
            y = self.convolve(self.convolve(y, (inner, inner, 5, 1)), (inner, inner, 1, 5))
        elif kind == "up":
            y = self.convolve(y, (inner, inner, 2, 2), 2, kind="ConvTranspose")
            x = self.add(
                "Resize",
                self.convolve(x, (after, before, 1, 1)),
                self.constant([1, 1, 2, 2]),
                mode="nearest",
            )
        else:
            y = self.convolve(y, (inner, inner, 3, 3), 1, dilation)
        if kind == "down":
            x = self.add("Concat", *[self.pooled(x)] * (after // before), axis=1)
        return self.add(
            "Relu", self.add("Add", x, self.convolve(self.add("Relu", y), (after, inner, 1, 1)))
        )

    def pooled(self, x: str) -> str:
        return self.add("MaxPool", x, kernel_shape=[2, 2], strides=[2, 2])


def write_enet(file: Path) -> None:
    """For pictures of 512 x 256 and four classes."""
    graph = Graph()
    x = graph.add(
        "Concat", graph.convolve("picture", (13, 3, 3, 3), 2), graph.pooled("picture"), axis=1
    )
    x = graph.bottleneck(graph.add("Relu", x), 16, 64, "down")
    for _ in range(4):
        x = graph.bottleneck(x, 64, 64)
    x = graph.bottleneck(x, 64, 128, "down")
    for kind, dilation in (("plain", 2), ("asymmetric", 4), ("plain", 8), ("asymmetric", 16)) * 2:
        x = graph.bottleneck(graph.bottleneck(x, 128, 128, kind), 128, 128, "plain", dilation)
    x = graph.bottleneck(graph.bottleneck(graph.bottleneck(x, 128, 64, "up"), 64, 64), 64, 64)
    x = graph.bottleneck(graph.bottleneck(x, 64, 16, "up"), 16, 16)
    x = graph.convolve(x, (16, 4, 2, 2), 2, kind="ConvTranspose")
    given, answer = (
        [helper.make_tensor_value_info(name, TensorProto.FLOAT, [1, layers, 256, 512])]
        for name, layers in (("picture", 3), (x, 4))
    )
    whole = helper.make_graph(graph.nodes, "enet", given, answer, graph.weights)
    onnx.save(helper.make_model(whole, opset_imports=[helper.make_opsetid("", 10)]), file)


def parameters_in(file: Path) -> int:
    return sum(int(np.prod(each.dims)) for each in onnx.load(file).graph.initializer)
