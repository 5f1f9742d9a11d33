"""ORB-SLAM3 on a TUM sequence of 640 x 480: `python -m bench.orb_slam SEQUENCE PICTURES DIR`.

Its wheel has no vocabulary, so one is made from other pictures. It writes `orb.tum`, and prints
the seconds that the frames took.
"""

import os
import sys
import time
from pathlib import Path

import cv2
import numpy as np
import orbslam3
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

BRANCHES, LEVELS = 10, 5


def write_vocabulary(pictures: Path, file: Path) -> None:
    """A tree of k-majority clusters, in the text format of DBoW2."""
    orb, random, lines = cv2.ORB.create(1000), np.random.default_rng(1), []
    found = [
        orb.detectAndCompute(cv2.imread(str(each), 0), None)[1]
        for each in sorted(pictures.rglob("*.jpg"))
    ]
    words = np.vstack([each for each in found if each is not None])

    def split(members: NDArray[np.uint8], parent: int, level: int) -> None:
        centres = members[random.permutation(len(members))[:BRANCHES]]
        for _ in range(2):
            nearest = np.bitwise_count(members[:, None] ^ centres).sum(axis=2).argmin(axis=1)
            groups = [members[nearest == i] for i in np.unique(nearest)]
            centres = np.array(
                [np.packbits(np.unpackbits(each, axis=1).mean(axis=0) > 0.5) for each in groups]
            )
        for centre, group in zip(centres, groups, strict=True):
            weight = np.log(len(words) / len(group))
            lines.append(f"{parent} {int(level == LEVELS)} {' '.join(map(str, centre))} {weight}")
            if level < LEVELS:
                split(group, len(lines), level + 1)

    split(words, 0, 1)
    file.write_text("\n".join([f"{BRANCHES} {LEVELS} 0 0", *lines]))


def write_settings(camera: Path, file: Path) -> None:
    """Those that it ships for the TUM sequences."""
    width, height, fx, fy, cx, cy, *_, units = np.loadtxt(camera)
    lens = {"fx": fx, "fy": fy, "cx": cx, "cy": cy, "k1": 0.0, "k2": 0.0, "p1": 0.0, "p2": 0.0}
    viewer = "KeyFrameSize KeyFrameLineWidth GraphLineWidth PointSize CameraSize CameraLineWidth"
    settings = {
        "File.version": '"1.0"',
        "Camera.type": '"PinHole"',
        **{f"Camera1.{name}": value for name, value in lens.items()},
        **{"Camera.width": int(width), "Camera.height": int(height), "Camera.fps": 10},
        **{
            "Camera.RGB": 0,
            "Stereo.ThDepth": 40.0,
            "Stereo.b": 0.077,
            "RGBD.DepthMapFactor": units,
        },
        **{"ORBextractor.nFeatures": 1000, "ORBextractor.scaleFactor": 1.2},
        **{"ORBextractor.nLevels": 8, "ORBextractor.iniThFAST": 20, "ORBextractor.minThFAST": 7},
        **{f"Viewer.{name}": 1.0 for name in viewer.split()},
        **{f"Viewer.Viewpoint{axis}": 1.0 for axis in "XYZF"},
    }
    file.write_text(
        "%YAML:1.0\n" + "".join(f"{name}: {value}\n" for name, value in settings.items())
    )


def main(sequence: Path, pictures: Path, folder: Path) -> None:
    write_vocabulary(pictures, folder / "words.txt")
    write_settings(sequence / "camera.txt", folder / "settings.yaml")
    system = orbslam3.System(
        str(folder / "words.txt"), str(folder / "settings.yaml"), orbslam3.Sensor.RGBD
    )
    system.set_use_viewer(False)
    system.initialize()
    colours, depths = (np.loadtxt(sequence / f"{name}.txt", str) for name in ("rgb", "depth"))
    start = time.perf_counter()
    for (stamp, colour), (_, depth) in zip(colours, depths, strict=True):
        system.load_and_process_rgbd(str(sequence / colour), str(sequence / depth), float(stamp))
    seconds = time.perf_counter() - start
    time.sleep(2)  # Its mapping thread may lag.
    rows = []
    for stamp, *values in system.get_trajectory_points():
        camera_from_map = np.reshape(values, (-1, 4))
        turn = Rotation.from_matrix(camera_from_map[:3, :3]).inv()
        rows.append([stamp, *turn.apply(-camera_from_map[:3, 3]), *turn.as_quat()])
    np.savetxt(folder / "orb.tum", rows, "%.6f")
    print(f"\n{seconds}", flush=True)
    os._exit(0)  # Its threads do not end.


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
