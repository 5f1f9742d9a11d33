"""Simulated recordings in the works, and other forms of them."""

import shutil
from dataclasses import dataclass

import numpy as np
from bag_writing import Robot
from PIL import Image

from bench.harness import onplan

AS_PLANNED = [
    f"--{name}=0"
    for name in (
        "moved-walls",
        "missing-walls",
        "extra-walls",
        "moved-fittings",
        "leaning",
        "shut-doors",
        "passers-by",
    )
]
ROUND = ["--via=1.5,4.5", "--via=8.5,4.5", "--via=8.5,7", "--via=5,7.5"]


def film(model, folder, kind, *flags, length=12, speed=1.2):
    width = 1024 if kind == "360" else 320
    flags += ("--length", length, "--speed", speed, "--picture-width", width, *AS_PLANNED)
    run = onplan("simulate", model, "-o", folder, "--film", kind, *flags)
    assert run.code == 0, run.err
    return folder / "onplan-film"


def some_frames(sequence, copy, rows):
    for kind in ("rgb", "depth"):
        (copy / kind).mkdir(parents=True)
        for file in sorted((sequence / kind).iterdir())[rows]:
            shutil.copyfile(file, copy / kind / file.name)
    shutil.copyfile(sequence / "camera.yaml", copy / "camera.yaml")
    return copy


@dataclass
class DepthCamera(Robot):
    """The first frames of a sequence of 320 x 240, as topics."""

    sequence: object = None
    # Or "compressed", "mono16", or "apart", with half-size depths in a frame of their own.
    form: str = "raw"

    def info(self, time, frame, shrunk=1):
        focal, x, y = 240 / shrunk, 160 / shrunk - 0.5, 120 / shrunk - 0.5
        matrix = np.array([[focal, 0, x], [0, focal, y], [0, 0, 1]])
        lens = np.zeros(5), matrix.ravel(), np.eye(3).ravel(), np.c_[matrix, [0, 0, 0]].ravel()
        region = self.make("sensor_msgs/RegionOfInterest", 0, 0, 0, 0, False)
        size = 240 // shrunk, 320 // shrunk
        return self.make(
            "sensor_msgs/CameraInfo",
            self.header(time, frame),
            *size,
            "plumb_bob",
            *lens,
            0,
            0,
            region,
        )

    def image(self, header, pixels, encoding):
        rows = np.ascontiguousarray(pixels).reshape(len(pixels), -1).view(np.uint8)
        return self.make(
            "sensor_msgs/Image", header, *pixels.shape[:2], encoding, 0, rows.shape[1], rows.ravel()
        )

    def packed(self, header, form, data):
        return self.make("sensor_msgs/CompressedImage", header, form, np.frombuffer(data, np.uint8))

    def messages(self):
        for colour in sorted((self.sequence / "rgb").iterdir())[:30]:
            time, depth = (
                int(colour.stem.replace(".", "")),
                self.sequence / "depth" / f"{colour.stem}.png",
            )
            header, millimetres = self.header(time, "optical"), np.array(Image.open(depth))
            yield time, "/cam/color/camera_info", self.info(time, "optical")
            if self.form == "compressed":
                yield (
                    time,
                    "/cam/color/image_raw/compressed",
                    self.packed(header, "jpeg", colour.read_bytes()),
                )
                data = bytes(12) + depth.read_bytes()
                yield (
                    time,
                    "/cam/depth/image_raw/compressedDepth",
                    self.packed(header, "16UC1; compressedDepth png", data),
                )
                continue
            pixels = np.array(Image.open(colour))
            if self.form == "mono16":
                grey = pixels[..., 1].astype(np.uint16) * 16
                yield time, "/cam/color/image_raw", self.image(header, grey, "mono16")
                yield time, "/cam/depth/image_raw", self.image(header, millimetres, "mono16")
                continue
            yield time, "/cam/color/image_raw", self.image(header, pixels[..., ::-1], "bgr8")
            if self.form == "apart":
                # Upside down, which only the transform tells.
                metres = (millimetres[::-2, ::-2] / 1000).astype(np.float32)
                yield (
                    time,
                    "/tf_static",
                    self.transform(time, "optical", "infra", (0, 0, 0), (0, 0, 1, 0)),
                )
                yield time, "/cam/depth/camera_info", self.info(time, "infra", 2)
                yield (
                    time,
                    "/cam/depth/image_raw",
                    self.image(self.header(time, "infra"), metres, "32FC1"),
                )
            else:
                yield time, "/cam/depth/image_raw", self.image(header, millimetres, "16UC1")
