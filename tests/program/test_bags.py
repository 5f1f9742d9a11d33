"""Every form of bag gives the same path, and a broken one gives what it still holds."""

import shutil

import numpy as np
import pytest
import zstandard
from bag_writing import SCANS, START, STEP, Laser, Robot, true_pose
from mcap.reader import make_reader
from rosbags.highlevel import AnyReader

from bench.harness import onplan


def mapped(bag, scans=SCANS):
    """Maps the bag, checks the path, and returns the stamps and all that was said."""
    folder = bag.parent / "result"
    run = onplan("map", bag, "-o", folder)
    assert run.code == 0, run.err
    poses = np.loadtxt(folder / "trajectory.tum")
    assert len(poses) == scans if scans else 10 < len(poses) < SCANS
    truth = np.array([true_pose(index)[:2] for index in range(len(poses))])
    assert np.abs(poses[:, 1:3] - truth).max() < 0.02
    return poses[:, 0], run.out + run.err


@pytest.mark.parametrize(
    ("ros", "form"),
    [(1, form) for form in ("", "bz2", "lz4")]
    + [
        (2, f"{storage} {mode}")
        for storage in ("sqlite3", "mcap")
        for mode in ("", "file", "message")
    ]
    + [(2, "mcap storage")],
)
def test_every_container_and_compression_is_read(tmp_path, ros, form):
    stamps, said = mapped(Robot(ros).write(tmp_path / "bag", form))
    assert stamps == pytest.approx((START + STEP * np.arange(SCANS)) / 1e9, abs=1e-6)
    assert "Odometry: /wheel/odometry" in said
    assert "warning" not in said


@pytest.mark.parametrize(("source", "told"), [("tf", "tf (odom to base_link)"), ("none", "none")])
def test_odometry_is_found_in_tf_or_done_without(tmp_path, source, told):
    assert f"Odometry: {told}" in mapped(Robot(odometry=source).write(tmp_path / "bag"))[1]


@pytest.mark.parametrize(
    ("lasers", "told"),
    [
        ([Laser(mount=(-0.3, 0.2, 2.5))], "at (-0.300, 0.200, 0.300) m, turned 143.2 degrees"),
        ([Laser(mount=(0.2, 0, 0.5), upside_down=True)], "upside down"),
        ([Laser(first=2, last=-2)], "/scan"),
        ([Laser(first=0.5, last=5.5)], "/scan"),
        ([Laser(first=-1, last=1), Laser("/rear", "rear", (-0.4, 0, 3.1))], "Laser /rear"),
    ],
)
def test_the_mount_is_applied_and_printed_even_if_it_comes_last(tmp_path, lasers, told):
    assert told in mapped(Robot(lasers=lasers, mount_comes_last=True).write(tmp_path / "bag"))[1]


@pytest.mark.parametrize(
    ("stamp", "first", "told"),
    [
        (lambda time: 0, START, "all zero"),
        (lambda time: time - 21 * 86400 * 10**9, START - 21 * 86400 * 10**9, "21.00 days behind"),
        (lambda time: time - (time >= START + 30 * STEP) * 10**12, START, "jump back"),
    ],
)
def test_bad_stamps_are_survived_and_reported(tmp_path, stamp, first, told):
    stamps, said = mapped(Robot(stamp=stamp).write(tmp_path / "bag"))
    assert stamps[0] == pytest.approx(first / 1e9, abs=1e-6)
    assert told in said


def test_scans_whose_stamps_step_back_a_little_are_put_in_order(tmp_path):
    swapped = {START + 30 * STEP: STEP, START + 31 * STEP: -STEP}
    bag = Robot(stamp=lambda time: time + swapped.get(time, 0)).write(tmp_path / "bag")
    run = onplan("map", bag, "-o", tmp_path / "result")
    assert "scans are put in order" in run.err
    stamps = np.loadtxt(tmp_path / "result/trajectory.tum")[:, 0]
    assert stamps == pytest.approx((START + STEP * np.arange(SCANS)) / 1e9, abs=1e-6)


@pytest.mark.parametrize(("ros", "form"), [(1, ""), (2, "sqlite3"), (2, "mcap")])
def test_a_split_bag_with_no_metadata_is_read_in_order(tmp_path, ros, form):
    folder = tmp_path / "bag"
    folder.mkdir()
    for number, part in ((9, slice(50)), (10, slice(50, None))):
        written = Robot(ros).write(tmp_path / f"part{number}.bag", form, part)
        file = written if ros == 1 else next(f for f in written.iterdir() if f.suffix != ".yaml")
        shutil.move(file, folder / f"walk_{number}{file.suffix}")
    assert "Odometry: /wheel" in mapped(folder)[1]


@pytest.mark.parametrize(
    ("ros", "form"),
    [(1, form) for form in ("", "bz2", "lz4")]
    + [(2, f"{storage} {mode}") for storage in ("sqlite3", "mcap") for mode in ("", "message")],
)
def test_a_cut_off_bag_gives_its_whole_messages_and_says_so(tmp_path, ros, form):
    bag = Robot(ros).write(tmp_path / "bag", form)
    file = bag if ros == 1 else next(f for f in bag.iterdir() if f.suffix != ".yaml")
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 2 // 3])
    assert "cut off" in mapped(bag, scans=None)[1]


def test_a_ros1_bag_that_was_never_indexed_is_read(tmp_path):
    bag = Robot(1).write(tmp_path / "bag")
    data = bag.read_bytes()
    at = data.index(b"index_pos=") + len("index_pos=")
    bag.write_bytes(
        data[:at] + bytes(8) + data[at + 8 : int.from_bytes(data[at : at + 8], "little")]
    )
    assert len(mapped(bag)[0]) == SCANS


def test_an_unknown_topic_is_refused_with_the_choices(tmp_path):
    run = onplan("map", Robot().write(tmp_path / "bag"), "-o", tmp_path, "--scan-topic", "/lidar")
    assert run.code == 2
    assert "Choose from /scan" in run.err


def test_the_simulators_bag_opens_in_other_readers(walk):
    count = len(np.loadtxt(walk.truth))
    with walk.bag.open("rb") as file:
        reader = make_reader(file, validate_crcs=True)
        assert sum(1 for _ in reader.iter_messages(topics=["/scan"])) == count
        assert reader.get_summary().statistics.message_count == 2 * count + 1
    with AnyReader([walk.bag]) as reader:
        last = {c.topic: reader.deserialize(raw, c.msgtype) for c, _, raw in reader.messages()}
    assert len(last["/scan"].ranges) == 541
    assert last["/odom"].child_frame_id == "base_link"
    assert last["/tf_static"].transforms[0].transform.translation.x == 0.15


@pytest.mark.parametrize("ros", [1, 2])
def test_separate_recordings_in_one_folder_are_not_taken_as_one(tmp_path, ros):
    (tmp_path / "bag").mkdir()
    for number in (1, 2):
        written = Robot(ros).write(tmp_path / f"{number}.bag", "" if ros == 1 else "mcap")
        file = written if ros == 1 else next(written.glob("*.mcap"))
        shutil.move(file, tmp_path / "bag" / f"run{'_' * (ros - 1)}{number}{file.suffix}")
    assert "recording" in onplan("info", tmp_path / "bag").err


def test_a_damaged_first_chunk_loses_only_its_own_messages(tmp_path):
    bag = Robot(1).write(tmp_path / "bag", "bz2")
    data = bytearray(bag.read_bytes())
    data[data.index(b"BZh") + 200] ^= 0xFF
    bag.write_bytes(data)
    assert onplan("info", bag, "--json").json["lasers"][0]["scans"] > SCANS - 8


def test_a_database_cut_before_the_pages_that_list_its_rows_still_gives_them(laser_data, tmp_path):
    with zstandard.open(laser_data / "bags/uji-tb3/uji-tb3_0.db3.zstd") as packed:
        data = packed.read()
    (tmp_path / "cut.db3").write_bytes(data[: len(data) * 94 // 100])
    assert onplan("info", tmp_path / "cut.db3", "--json").json["lasers"][0]["scans"] > 100
