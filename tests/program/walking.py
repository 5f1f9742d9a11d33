"""A walk through the works, and the files that SLAM systems would write of it."""

import struct

import msgpack
import numpy as np
from works import turn

START = 1_700_000_000
# Along the corridor, and through each door into its room and back.
# fmt: off
CORNERS = [
    (1, 4.5), (1.5, 4.6), (1.5, 7.6), (1.5, 4.6), (2, 4.3), (2, 1.2), (3.3, 1), (2, 2.5), (2, 4.3),
    (5, 4.6), (5, 7.8), (4, 7.5), (5, 6.3), (5, 4.6), (5.6, 4.3), (5.6, 2.6), (8.6, 1.2),
    (5.6, 2.6), (5.6, 4.3), (8.5, 4.6), (8.5, 6.3), (9.6, 7.9), (8.5, 6.3), (8.5, 4.6), (11, 4.3),
    (11, 2.8), (12.9, 2.6), (12.9, 1), (10.6, 1), (11, 2.8), (11, 4.3), (13, 4.5),
]
# fmt: on
STAIRS = [(1, 6.5, -3), (1, 8, -3), (3.7, 8, -1.5), (4.2, 6.2, -1.5), (3.7, 4.5, -1.5)]
CAMERA = np.array([[0, 0, 1], [-1, 0, 0], [0, -1, 0]])
TILT, SCALE = turn(2, 0.4, 1.3), 0.31


def walk(corners=CORNERS):
    """Times, positions and orientations at a metre a second."""
    corners = np.array([(*corner, 0)[:3] for corner in corners]) + np.array([0, 0, 1.6])
    way = np.r_[0, np.cumsum(np.linalg.norm(np.diff(corners, axis=0), axis=1))]
    times = np.arange(0, way[-1], 0.1)
    points = np.c_[tuple(np.interp(times, way, column) for column in corners.T)]
    ahead = np.gradient(points, axis=0)
    return START + times, points, np.array([turn(np.arctan2(y, x)) @ CAMERA for x, y, _ in ahead])


def is_placed(found, points):
    """The doors hold the walk along the corridor. Across it, most of a metre is clear each way."""
    along, across = np.abs(found[:, :2] - points[:, :2]).max(axis=0)
    return along < 0.3 and across < 0.5


def tracked(times, points, turns, tilt=TILT, scale=SCALE):
    return times, scale * (points - points[0]) @ tilt.T, tilt @ turns


def quaternions(turns):
    """x, y, z, w: the eigenvector of Bar-Itzhack's matrix."""
    skew = np.c_[tuple(turns[:, j, i] - turns[:, i, j] for i, j in ((1, 2), (2, 0), (0, 1)))]
    trace = np.trace(turns, axis1=1, axis2=2)
    matrix = np.zeros((len(turns), 4, 4))
    matrix[:, :3, :3] = turns + turns.transpose(0, 2, 1) - trace[:, None, None] * np.eye(3)
    matrix[:, 3, :3], matrix[:, 3, 3] = skew, trace
    return np.linalg.eigh(matrix)[1][:, :, -1]


def inverted(points, turns):
    return -np.einsum("nji,nj->ni", turns, points), quaternions(turns.transpose(0, 2, 1))


def write_tum(file, times, points, turns):
    np.savetxt(file, np.c_[times, points, quaternions(turns)], "%.9f")
    return file


def write_euroc(file, times, points, turns):
    columns = [f"p_RS_R_{axis} [m]" for axis in "xyz"] + [f"q_RS_{axis} []" for axis in "wxyz"]
    headings = ",".join(["timestamp [ns]", *columns])
    rows = np.c_[1e9 * times, points, np.roll(quaternions(turns), 1, axis=1)]
    np.savetxt(file, rows, ["%d", *["%.9f"] * 7], ",", header=headings)


def write_colmap(folder, _, points, turns, sparse=(), binary=False):
    model = folder / "sparse" / "0"
    model.mkdir(parents=True)
    shifts, rotations = inverted(points, turns)
    images = list(enumerate(np.c_[np.roll(rotations, 1, axis=1), shifts]))[::-1]
    if binary:
        records = [
            struct.pack("<I7dI", i, *pose, 1) + b"f%d.jpg\0" % i + struct.pack("<Q2dq", 1, 0, 0, -1)
            for i, pose in images
        ]
        (model / "images.bin").write_bytes(struct.pack("<Q", len(records)) + b"".join(records))
        records = [struct.pack("<Q3d3BdQ2I", 1, *point, 0, 0, 0, 0, 1, 1, 1) for point in sparse]
        (model / "points3D.bin").write_bytes(struct.pack("<Q", len(records)) + b"".join(records))
    else:
        lines = [f"{i} {' '.join(map(str, pose))} 1 walk 2/f{i}.jpg\n\n" for i, pose in images]
        (model / "images.txt").write_text("# Image list\n" + "".join(lines))


def write_stella(file, times, points, turns):
    keyframes = {
        str(i): {"ts": time, "trans_cw": shift.tolist(), "rot_cw": rotation.tolist()}
        for i, (time, shift, rotation) in enumerate(
            zip(times, *inverted(points, turns), strict=True)
        )
    }
    file.write_bytes(msgpack.packb({"cameras": {}, "keyframes": keyframes, "landmarks": {}}))
