"""Bare paths through the works, as other SLAM systems write them."""

import json

import numpy as np
import pytest
from walking import (
    CORNERS,
    SCALE,
    STAIRS,
    START,
    TILT,
    is_placed,
    quaternions,
    tracked,
    walk,
    write_colmap,
    write_euroc,
    write_stella,
    write_tum,
)
from works import MISSING, Built, turn

from bench.harness import onplan, survey
from bench.real.bare_paths import walk as simulated_walk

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
    assert is_placed(found[:, 1:], points)
    assert found[:, 3] == pytest.approx(1.6, abs=0.01)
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
    assert survey(works.model, tmp_path / "path.csv", tmp_path).json["status"] != "not_found"
    assert trajectory_in(tmp_path)[:, 0] == pytest.approx(times - START, abs=1e-3)
    assert is_placed(trajectory_in(tmp_path)[:, 1:], points)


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


@pytest.mark.usefixtures("laser_data")
@pytest.mark.parametrize("seed", [53, 277, 324], ids=["with no rival", "strained", "short"])
def test_a_walk_that_happens_to_fit_another_building_is_not_located_there(seed, tmp_path):
    _, other, path, _ = simulated_walk(seed)
    assert survey(other.file, path.file, tmp_path, *other.flags).json["status"] != "located"


def test_each_part_of_a_broken_path_is_placed_in_its_own_frame(works, tmp_path):
    whole = walk(CORNERS + CORNERS[::-1])
    middle = len(whole[0]) // 2
    first = tracked(*(each[:middle] for each in whole))
    second = tracked(*(each[middle + 30 :] for each in whole), turn(-1, 0.2, 0.5), 0.5)
    path = write_tum(tmp_path / "path.txt", *map(np.concatenate, zip(first, second, strict=True)))
    result = survey(works.model, path, tmp_path).json
    assert [part["status"] for part in (result, *result["other_parts"])] == ["located"] * 2
    kept = np.delete(whole[1], np.s_[middle : middle + 30], axis=0)
    assert is_placed(trajectory_in(tmp_path)[:, 1:], kept)


def test_colmap_models_whose_pictures_have_no_numbers_share_no_times(tmp_path):
    for model, names in enumerate(["abc", "def"]):
        folder = tmp_path / "sparse" / str(model)
        folder.mkdir(parents=True)
        lines = [f"{i} 1 0 0 0 {i} 0 0 1 {name}.jpg\n\n" for i, name in enumerate(names)]
        (folder / "images.txt").write_text("".join(lines))
    first, second = onplan("info", tmp_path, "--json").json["parts"]
    assert first["end"] < second["start"]


def test_sparse_points_on_the_walls_sharpen_the_fit(works, tmp_path):
    times, points, turns = walk()
    cloud = Built({}, ()).cloud(0.3)
    sparse = SCALE * (cloud - points[0]) @ TILT.T
    write_colmap(tmp_path / "model", *tracked(times, points, turns), sparse, binary=True)
    assert survey(works.model, tmp_path / "model", tmp_path).code == 0
    assert trajectory_in(tmp_path)[:, 1:3] == pytest.approx(points[:, :2], abs=0.04)


def test_a_wall_that_is_walked_through_is_missing_and_the_rest_unseen(works, tmp_path):
    # The first part of the path vouches for the building, which the second alone could not.
    times, *poses = walk([*CORNERS[::-1], (8.5, 4.6), (8.5, 7), (5, 7)])
    first = tracked(*walk())
    second = tracked(times + first[0][-1] - START + 3, *poses, turn(-1, 0.2, 0.5), 0.5)
    path = write_tum(tmp_path / "path.txt", *map(np.concatenate, zip(first, second, strict=True)))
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
        ([f"{START}=1,1", f"{START + 30}=1,1"], "too close together"),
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


def table_of(headings, *columns):
    rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([headings, *rows, ""])


def test_odd_tables_are_read_as_meant(tmp_path):
    steps = np.arange(90)
    x, y, z = 10 * np.sin(steps / 20), 10 * np.cos(steps / 20), 0 * steps
    glitch = np.where(steps == 40, 25, x)
    tables = {
        "since boot": (table_of("", steps * 10**8, x, y, z), 90, 8.9),
        "split": (table_of("sec,nanosec,x,y", steps // 10, steps % 10 * 10**8, x, y), 90, 8.9),
        "rotations first": (table_of("t,rot_x,rot_y,x,y", steps / 10, z, z, x, y), 90, 8.9),
        "no time": (table_of("", x, y, z), 90, 89),
        "untracked": (table_of("t,x,y", steps / 10, np.where(steps == 9, np.nan, x), y), 89, 8.9),
        "glitch": (table_of("t,x,y", steps / 10, glitch, y), 89, 8.9),
    }
    for name, (text, count, end) in tables.items():
        (tmp_path / "path.csv").write_text(text)
        told = onplan("info", tmp_path / "path.csv").out
        assert f"{count} poses from time 0.000000000 to {end:.9f}, 44." in told, name


@pytest.mark.parametrize(
    ("headings", "per_second"),
    [
        ("stamp,x,y,z", 1),
        ("#timestamp,x,y,z", 1),
        ("%time,x,y,z", 1),
        ("Zeit,X,Y,Z", 1),
        ("time [µs],x,y,z", 10**6),
        ("time,x,y,z\nms,m,m,m", 1000),
        ("time [msec],x,y,z", 1000),
        ("# The origin is at the first image", 1),
    ],
)
def test_a_long_path_is_taken_for_neither_a_cloud_nor_a_map(tmp_path, headings, per_second):
    steps = np.arange(201)
    times = np.where(steps == 50, 49, steps) * per_second / 10
    (tmp_path / "path.csv").write_text(table_of(headings, times, steps / 10, 0 * steps, 0 * steps))
    assert " to 20.000000000," in onplan("info", tmp_path / "path.csv").out


def test_minutes_and_feet_are_converted_in_a_table_with_an_index(tmp_path):
    steps = np.arange(201)
    table = table_of(
        ",Time (min),X (ft),Y (ft),Z (ft)", steps, steps / 100, steps, *[0 * steps] * 2
    )
    (tmp_path / "path.csv").write_text(table)
    assert " to 120.000000000, 60.96 " in onplan("info", tmp_path / "path.csv").out


def test_what_rostopic_prints_is_a_path(tmp_path):
    steps = np.arange(201)
    fields = ["header.frame_id", *(f"pose.position.{axis}" for axis in "xyz")]
    headings = ",".join(["%time", *(f"field.{each}" for each in fields)])
    table = table_of(headings, steps / 10, ["map"] * 201, steps / 10, 0 * steps, 0 * steps)
    (tmp_path / "path.csv").write_text(table)
    assert " to 20.000000000, 20 " in onplan("info", tmp_path / "path.csv").out


def test_times_that_a_spreadsheet_has_rounded_away_are_refused(tmp_path):
    (tmp_path / "path.csv").write_text(table_of("time,x,y", ["1.7E+18"] * 9, range(9), range(9)))
    assert "all rows have the same time" in onplan("info", tmp_path / "path.csv").err


def test_an_angle_is_not_taken_for_a_height(tmp_path):
    steps = np.arange(200) / 10
    table = table_of("", steps, np.sin(steps), np.cos(steps), steps % (2 * np.pi) - np.pi)
    (tmp_path / "path.csv").write_text(table)
    assert "seems to be an angle" in onplan("info", tmp_path / "path.csv").err


def test_blanks_may_part_numbers_with_decimal_commas(tmp_path):
    (tmp_path / "path.txt").write_text("".join(f"{i},5 {i},25 3,75\n" for i in range(50)))
    assert "from time 0.500000000 to 49.500000000, 49 " in onplan("info", tmp_path / "path.txt").out


@pytest.mark.parametrize(
    ("headings", "code", "told"),
    [("time,lat,lon,alt", 2, "degrees of latitude"), ("Zeit,a,b,c", 0, "no headings x and y")],
)
def test_headings_that_are_not_understood_are_told_of(tmp_path, headings, code, told):
    steps = np.arange(50)
    (tmp_path / "path.csv").write_text(table_of(headings, steps / 10, steps, steps, 0 * steps))
    run = onplan("info", tmp_path / "path.csv")
    assert (run.code, told in run.err) == (code, True)


def test_colmap_text_may_lack_its_empty_lines_and_be_named_in_nanoseconds(tmp_path):
    lines = [f"{i} 1 0 0 0 {i / 10} 0 0 1 {i * 10**8}.png\n" for i in range(90)]
    (tmp_path / "images.txt").write_text("# Images\n" + "".join(lines), "utf-8-sig")
    assert "90 poses from time 0.000000000 to 8.900000000" in onplan("info", tmp_path).out


def test_decimal_commas_between_commas_are_refused(tmp_path):
    rows = "".join(f"{i},5,{i},25,3,75\n" for i in range(50))
    (tmp_path / "path.csv").write_text("time,x,y\n" + rows)
    assert "line 2: the row has more cells" in onplan("info", tmp_path / "path.csv").err


def test_a_clock_that_starts_again_is_moved_on(tmp_path):
    times, points, turns = walk()
    twice = [np.concatenate([each, each]) for each in (times - START, points, turns)]
    assert "from time 10000.0" in onplan("info", write_tum(tmp_path / "path.txt", *twice)).out
