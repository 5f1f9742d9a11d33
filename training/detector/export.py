"""Writes the detector as ONNX that OpenCV 4.6 loads, with a byte for each weight."""

from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import helper, numpy_helper
from torch import nn

from training.detector.pictures import CLASSES, SIZE


def round_weights(graph: onnx.GraphProto) -> None:
    """Makes whole numbers of each convolution's weights. The normalisation after it takes up the
    scale, since OpenCV does not fold DequantizeLinear."""
    stored = {tensor.name: tensor for tensor in graph.initializer}
    makers = {node.output[0]: node for node in graph.node}

    def store(name: str, values: np.ndarray) -> None:
        stored[name].CopyFrom(numpy_helper.from_array(values, name))

    for norm in [node for node in graph.node if node.op_type == "BatchNormalization"]:
        if (convolution := makers.get(norm.input[0])) is None:
            continue
        name, gain, mean = convolution.input[1], norm.input[1], norm.input[3]
        weights = numpy_helper.to_array(stored[name])
        steps = np.abs(weights).max(axis=(1, 2, 3)).clip(1e-8) / 127
        store(name, np.round(weights / steps[:, None, None, None]).astype(np.int8))
        store(gain, numpy_helper.to_array(stored[gain]) * steps)
        store(mean, numpy_helper.to_array(stored[mean]) / steps)
        convolution.input[1] = f"{name}.float"
        cast = helper.make_node("Cast", [name], [f"{name}.float"], to=onnx.TensorProto.FLOAT)
        graph.node.insert(0, cast)


def export(model: nn.Module, file: Path) -> None:
    blank = (torch.zeros(1, 3, SIZE, SIZE),)
    torch.onnx.export(model, blank, file, opset_version=10, do_constant_folding=False, dynamo=False)
    written = onnx.load(file)
    round_weights(written.graph)
    helper.set_model_props(written, {"names": str(dict(enumerate(CLASSES)))})
    onnx.checker.check_model(written)
    onnx.save(written, file)
