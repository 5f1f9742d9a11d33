"""Landmarks from the depth camera of a bag: by a user's network, or from boxes in a table."""

import struct
from dataclasses import dataclass

import numpy as np
import pytest
from bag_writing import SCANS, START, STEP
from filming import DepthCamera
from PIL import Image, ImageDraw

from bench.harness import onplan

BOX = 130, 60, 190, 180  # Pixels of 320 x 240.


@dataclass
class SeeingRobot(DepthCamera):
    """Its laser is in the room of `true_pose`. Its camera sees a wall 4 m ahead."""

    def messages(self):
        mount = (0.1, 0, 1), (-0.5, 0.5, -0.5, 0.5)
        yield START, "/tf_static", self.transform(START, "base_link", "optical", *mount)
        for time, topic, message in super(DepthCamera, self).messages():
            yield time, topic, message
            if topic == "/scan":
                header = self.header(time, "optical")
                yield time, "/cam/color/camera_info", self.info(time, "optical")
                yield (
                    time,
                    "/cam/color/image_raw",
                    self.image(header, np.full((240, 320, 3), 99, "u1"), "rgb8"),
                )
                yield (
                    time,
                    "/cam/depth/image_raw",
                    self.image(header, np.full((240, 320), 4000, "u2"), "16UC1"),
                )


def field(number, value):
    """Of a protocol buffer. Lengths are below 16,384."""
    size = value if isinstance(value, int) else len(value)
    varint = bytes([size & 127 | 128, size >> 7])
    if isinstance(value, int):
        return bytes([number << 3]) + varint
    return bytes([number << 3 | 2]) + varint + (value.encode() if isinstance(value, str) else value)


def write_network(file, answer, names):
    """An ONNX file that gives the same answer to every picture of 320 x 320."""

    def tensor(name, values):
        sizes = b"".join(field(1, size) for size in values.shape)
        return field(
            5,
            sizes
            + field(2, 1 if values.dtype == "f4" else 7)
            + field(8, name)
            + field(9, values.tobytes()),
        )

    def port(number, name, shape):
        sizes = b"".join(field(1, field(1, size)) for size in shape)
        return field(number, field(1, name) + field(2, field(1, field(1, 1) + field(2, sizes))))

    def node(operator, output, *inputs, extra=b""):
        return field(
            1,
            b"".join(field(1, each) for each in inputs)
            + field(2, output)
            + field(4, operator)
            + extra,
        )

    kernel = field(5, field(1, "kernel_shape") + 2 * field(8, 1) + struct.pack("3B", 160, 1, 7))
    graph = (
        node("GlobalAveragePool", "mean", "images")
        + node("Conv", "flat", "mean", "zeros", "answer", extra=kernel)
        + node("Reshape", "output", "flat", "shape")
        + tensor("zeros", np.zeros((answer.size, 3, 1, 1), "f4"))
        + tensor("answer", answer.astype("f4").ravel())
        + tensor("shape", np.array([1, *answer.shape]))
        + port(11, "images", (1, 3, 320, 320))
        + port(12, "output", (1, *answer.shape))
    )
    metadata = field(1, "names") + field(2, str(dict(enumerate(names))))
    file.write_bytes(field(1, 7) + field(7, graph) + field(8, field(2, 12)) + field(14, metadata))
    return file


@pytest.fixture
def locate(tmp_path):
    bag = SeeingRobot().write(tmp_path / "bag")
    picture = Image.new("L", (220, 160), 205)
    ImageDraw.Draw(picture).rectangle((19, 19, 200, 140), 254, 0)
    picture.save(tmp_path / "room.png")
    return lambda *flags: onplan(
        "locate",
        tmp_path / "room.png",
        bag,
        "--plan-resolution",
        0.05,
        "-o",
        tmp_path / "out",
        "--json",
        *flags,
    )


@pytest.mark.parametrize("version", [5, 8])
def test_a_users_yolo_network_is_run_on_the_pictures(locate, tmp_path, version):
    rows = np.array([[160, 160, 60, 120, 0.9, 0, 0.9], [60, 160, 60, 120, 0.9, 0.9, 0]])
    answer = rows if version == 5 else np.delete(rows, 4, axis=1).T
    network = write_network(tmp_path / "own.onnx", answer, ["person", "Elevator"])
    assert locate("--detector", network).json["glimpses"] == SCANS / 2
    write_network(network, answer, ["person", "dog"])
    assert "none of its classes" in locate("--detector", network).err


def test_boxes_in_a_table_get_their_places_from_the_depths(locate, tmp_path):
    assert locate().json["glimpses"] == 0
    rows = [f"{START + i * STEP},door,{','.join(map(str, BOX))}" for i in range(10)]
    (tmp_path / "boxes.csv").write_text("\n".join(["time,kind,left,top,right,bottom", *rows]))
    result = locate("--detections", tmp_path / "boxes.csv").json
    assert (result["glimpses"], result["state"]) == (10, "ambiguous")
    (tmp_path / "late.csv").write_text("time,kind,x,y\n12.5,door,3,1\n")
    assert "Check their clock" in locate("--detections", tmp_path / "late.csv").json["warnings"][-1]
