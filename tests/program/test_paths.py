"""Bare paths through the works, as other SLAM systems write them."""

import json
import struct

import msgpack
import numpy as np
import pytest
from works import MISSING, Built, turn

from bench.harness import onplan, survey

START = 1_700_000_000
# Along the corridor, and through each door into its room and back.
CORNERS = [
    *[
        (1, 4.5),
        (1.5, 4.6),
        (1.5, 7.6),
        (1.5, 4.6),
        (2, 4.3),
        (2, 1.2),
        (3.3, 1),
        (2, 2.5),
        (2, 4.3),
    ],
    *[
        (5, 4.6),
        (5, 7.8),
        (4, 7.5),
        (5, 6.3),
        (5, 4.6),
        (5.6, 4.3),
        (5.6, 2.6),
        (8.6, 1.2),
        (5.6, 2.6),
    ],
    *[(5.6, 4.3), (8.5, 4.6), (8.5, 6.3), (9.6, 7.9), (8.5, 6.3), (8.5, 4.6), (11, 4.3), (11, 2.8)],
    *[(12.9, 2.6), (12.9, 1), (10.6, 1), (11, 2.8), (11, 4.3), (13, 4.5)],
]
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


WRITERS = {
    "TUM": write_tum,
    "TUM in nanoseconds": lambda file, times, *poses: write_tum(file, 1e9 * times, *poses),
    "EuRoC": write_euroc,
    "KITTI": lambda file, _, points, turns: np.savetxt(
        file, np.dstack([turns, points]).reshape(-1, 12)
    ),
    "COLMAP text": write_colmap,
    "COLMAP binary": lambda *arguments: write_colmap(*arguments, binary=True),
    "stella_vslam": write_stella,
}


def trajectory_in(folder):
    return np.loadtxt(folder / "trajectory.tum")


def ties_at(times, points, *indices):
    return [f"--tie={times[i]}={points[i, 0]},{points[i, 1]}" for i in indices]


@pytest.mark.parametrize("form", WRITERS)
def test_each_format_is_placed_with_its_orientations(works, tmp_path, form):
    times, points, turns = walk()
    WRITERS[form](tmp_path / "path", *tracked(times, points, turns))
    result = survey(works.model, tmp_path / "path", tmp_path).json
    assert result["status"] == "located", result["reason"]
    found = trajectory_in(tmp_path)
    assert found[:, 1:4] == pytest.approx(points, abs=0.3)  # The doors are a metre wide.
    assert abs(np.sum(found[:, 4:] * quaternions(turns), axis=1)) == pytest.approx(1, abs=1e-3)
    matrix = np.array(result["placements"][0]["plan_from_capture"])
    assert matrix[:, :3] == pytest.approx(TILT.T / SCALE, abs=0.1)


def test_a_mirrored_spreadsheet_of_points_is_placed(works, tmp_path):
    times, points, _ = walk()
    rows = [
        f"{1000 * (t - START):.0f};{-x:.3f};{y:.3f}"
        for t, (x, y, _) in zip(times, points, strict=True)
    ]
    (tmp_path / "path.csv").write_text(
        "\r\n".join(["Time (ms);X;Y", *rows]).replace(".", ","), "utf-8-sig"
    )
    assert survey(works.model, tmp_path / "path.csv", tmp_path).code == 0
    assert trajectory_in(tmp_path)[:, :3] == pytest.approx(
        np.c_[times - START, points[:, :2]], abs=0.2
    )


def test_stairs_do_not_spoil_the_levelling_and_two_ties_fix_the_rest(works, tmp_path):
    times, points, turns = walk(STAIRS + CORNERS)
    path = write_tum(tmp_path / "path.txt", *tracked(times, points, turns))
    assert survey(works.model, path, tmp_path, *ties_at(times, points, 150, -1)).code == 0
    assert trajectory_in(tmp_path)[:, 1:4] == pytest.approx(points, abs=0.01)


def test_a_straight_corridor_is_levelled_by_the_camera_and_needs_ties(works, tmp_path):
    times, points, turns = walk([(2, 4.5), (10, 4.5)])
    path = write_tum(tmp_path / "path.txt", *tracked(times, points, turns))
    result = survey(works.model, path, tmp_path).json
    assert result["status"] != "located"
    assert "roll is a guess" in result["warnings"][0]
    survey(works.model, path, tmp_path, *ties_at(times, points, 0, -1))
    found = trajectory_in(tmp_path)
    assert abs(np.sum(found[:, 4:] * quaternions(turns), axis=1)) == pytest.approx(1, abs=1e-3)


def test_a_few_waypoints_are_not_located_without_ties(works, tmp_path):
    np.savetxt(tmp_path / "path.txt", CORNERS[:28])
    result = survey(works.model, tmp_path / "path.txt", tmp_path).json
    assert (result["status"], "only 28 points" in result["reason"]) == ("ambiguous", True)


def test_each_part_of_a_broken_path_is_placed_in_its_own_frame(works, tmp_path):
    whole = walk(CORNERS + CORNERS[::-1])
    middle = len(whole[0]) // 2
    first = tracked(*(each[:middle] for each in whole))
    second = tracked(*(each[middle + 30 :] for each in whole), turn(-1, 0.2, 0.5), 0.5)
    path = write_tum(tmp_path / "path.txt", *map(np.concatenate, zip(first, second, strict=True)))
    result = survey(works.model, path, tmp_path).json
    assert [part["status"] for part in (result, *result["other_parts"])] == ["located"] * 2
    kept = np.delete(whole[1], np.s_[middle : middle + 30], axis=0)
    assert trajectory_in(tmp_path)[:, 1:4] == pytest.approx(kept, abs=0.2)


def test_sparse_points_on_the_walls_sharpen_the_fit(works, tmp_path):
    times, points, turns = walk()
    cloud = Built({}, ()).cloud(0.3)
    sparse = SCALE * (cloud - points[0]) @ TILT.T
    write_colmap(tmp_path / "model", *tracked(times, points, turns), sparse, binary=True)
    assert survey(works.model, tmp_path / "model", tmp_path).code == 0
    assert trajectory_in(tmp_path)[:, 1:3] == pytest.approx(points[:, :2], abs=0.04)


def test_a_wall_that_is_walked_through_is_missing_and_the_rest_unseen(works, tmp_path):
    path = write_tum(
        tmp_path / "path.txt", *tracked(*walk([*CORNERS, (8.5, 4.6), (8.5, 7), (5, 7)]))
    )
    assert survey(works.model, path, tmp_path).code == 0
    (storey,) = json.loads((tmp_path / "deviations.json").read_text())["storeys"]
    judged = {
        each["name"]: each["status"] for each in storey["elements"] if each["status"] != "unseen"
    }
    assert judged == {MISSING: "missing"}


@pytest.mark.parametrize(
    ("ties", "told"),
    [
        (["5=1,1"], "no pose at time"),
        ([f"{START}=1,1", f"{START + 30}=1,1"], "no direction"),
        (["1,2"], "TIME=X,Y"),
    ],
)
def test_ties_that_cannot_hold_are_refused(works, tmp_path, ties, told):
    path = write_tum(tmp_path / "path.txt", *walk())
    run = survey(works.model, path, tmp_path, *(f"--tie={tie}" for tie in ties))
    assert (run.code, told in run.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "poses"),
    [
        ("euroc-mh01-gt.txt", 3638),
        ("euroc-v102-gt.csv", 16702),
        ("kitti-00-orb.txt", 4541),
        ("colmap", 7),
        ("fr1-xyz-orb-mono-keyframes.txt", 32),
    ],
)
def test_real_paths_are_read_whole(laser_data, name, poses):
    info = onplan("info", laser_data.parent / "camera/trajectories" / name, "--json").json
    assert [part["poses"] for part in info["parts"]] == [poses]
