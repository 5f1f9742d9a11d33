"""Reading what cameras record, and their calibrations."""

import shutil
import subprocess

import numpy as np
import pytest
from filming import DepthCamera, some_frames
from PIL import Image, ImageDraw

from bench.cameras import errors, mapped
from bench.harness import onplan

MATRIX = "[250, 0, 160, 0, 251, 120, 0, 0, 1]"
CALIBRATIONS = {
    "ROS": (
        f"image_width: 320\nimage_height: 240\ncamera_matrix: {{rows: 3, data: {MATRIX}}}\n"
        "distortion_model: equidistant\ndistortion_coefficients: {data: [0.1, 0, 0, 0]}",
        "fisheye",
    ),
    "rostopic echo, cut off": (
        f"width: 320\nheight: 240\nD: [0, 0, 0, 0, 0]\nK: {MATRIX}\n---\n" * 30_000 + "K: [250, 0",
        "pinhole",
    ),
    "OpenCV": (
        f"%YAML:1.0\n---\ncamera_matrix: !!opencv-matrix\n   rows: 3\n   dt: d\n   data: {MATRIX}",
        "pinhole",
    ),
    "Kalibr, for pictures twice as large": (
        "cam0:\n  camera_model: pinhole\n  intrinsics: [500, 502, 320, 240]\n"
        "  distortion_model: radtan\n  distortion_coeffs: [0, 0, 0, 0]\n  resolution: [640, 480]",
        "pinhole",
    ),
    "ORB-SLAM": (
        '%YAML:1.0\nCamera.type: "KannalaBrandt8"\nCamera1.fx: 250\nCamera1.fy: 251\n'
        "Camera1.cx: 160\nCamera1.cy: 120",
        "fisheye",
    ),
    "a row": ("width;height;fx;fy;cx;cy\r\n320;240;250,0;251,0;160;120\r\n", "pinhole"),
}


def ffmpeg(*words):
    subprocess.run(["ffmpeg", "-v", "error", "-y", *map(str, words)], check=True)


@pytest.fixture
def short(filmed, tmp_path):
    return some_frames(filmed.recording, tmp_path / "short", np.s_[:30])


@pytest.mark.parametrize("form", CALIBRATIONS)
def test_each_form_of_calibration_gives_the_same_lens(filmed, tmp_path, form):
    text, lens = CALIBRATIONS[form]
    (tmp_path / "camera").write_text(text)
    told = onplan("info", filmed.recording, "--camera", tmp_path / "camera", "--json").json
    assert (told["lens"], told["focal_px"]) == (lens, [250, 251])


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (CALIBRATIONS["ROS"][0].replace("240", "180"), "is for 320 x 180"),
        (CALIBRATIONS["ROS"][0].replace("equidistant", "fov"), "'fov' is not read"),
        (CALIBRATIONS["ROS"][0].replace("250", "2.8"), "no focal lengths in pixels"),
        (CALIBRATIONS["ROS"][0].replace("251, ", ""), "8 numbers, not 9"),
        ("320 240 250", "one row of"),
    ],
)
def test_a_calibration_that_cannot_be_right_is_refused(filmed, tmp_path, text, told):
    (tmp_path / "camera").write_text(text)
    run = onplan("info", filmed.recording, "--camera", tmp_path / "camera")
    assert (run.code, told in run.err) == (2, True), run.err


@pytest.mark.parametrize(
    ("ros", "form"), [(1, "raw"), (2, "compressed"), (2, "apart"), (2, "mono16")]
)
def test_a_bag_of_pictures_and_depths_gives_a_path_in_metres(filmed, tmp_path, ros, form):
    bag = DepthCamera(ros, sequence=filmed.recording, form=form).write(tmp_path / "walk.bag")
    result = mapped(bag, tmp_path / "map").json
    assert (result["pieces"], result["metric"]) == ([30], True)
    assert errors(tmp_path / "map", filmed.folder, "rigid")["translation_m"]["max"] < 0.04


def test_a_video_keeps_its_own_uneven_times_and_is_read_as_far_as_it_is_whole(short, tmp_path):
    video = tmp_path / "-a 'walk'.dat"
    pictures = ("-framerate", 10, "-pattern_type", "glob", "-i", short / "rgb/*.jpg")
    ffmpeg(
        *pictures,
        "-vf",
        r"select=not(eq(n\,5))",
        "-vsync",
        "vfr",
        "-c:v",
        "mjpeg",
        "-q:v",
        2,
        "-f",
        "matroska",
        video,
    )
    flags = ("--camera", short / "camera.yaml")
    assert mapped(video, tmp_path / "map", *flags).json["tracked"] == 29
    times = np.loadtxt(tmp_path / "map/trajectory.tum")[:, 0]
    assert times == pytest.approx(np.delete(np.arange(30), 5) / 10)
    video.write_bytes(video.read_bytes()[: video.stat().st_size * 3 // 4])
    assert "cut off" in mapped(video, tmp_path / "map", *flags).json["warnings"][0]


def test_a_damaged_picture_costs_its_frame_alone(short, tmp_path):
    victim = sorted((short / "rgb").iterdir())[12]
    victim.write_bytes(victim.read_bytes()[:900])
    result = mapped(short, tmp_path / "map").json
    assert (result["pieces"], victim.name in result["warnings"][0]) == ([29], True)


def test_the_layout_of_tum_is_paired_by_time(short, tmp_path):
    for kind, lag in (("rgb", 0), ("depth", 0.011)):
        files = sorted((short / kind).iterdir())
        lines = [f"{i / 10 + lag:.3f} {kind}/{file.name}" for i, file in enumerate(files)]
        (short / f"{kind}.txt").write_text("\r\n".join(["# time file", *lines[::-1]]))
    assert mapped(short, tmp_path / "map").json["warnings"] == []
    assert np.loadtxt(tmp_path / "map/trajectory.tum")[:, 0] == pytest.approx(np.arange(30) / 10)


def test_what_cannot_be_tracked_is_refused_with_the_remedy(short, tmp_path):
    circles = Image.new("RGB", (640, 320))
    for left in (0, 320):
        ImageDraw.Draw(circles).ellipse((left, 0, left + 319, 319), "grey")
    for picture, told in ((circles, "stitched"), (Image.new("RGB", (320, 240)), "no texture")):
        (tmp_path / told).mkdir()
        for i in range(3):
            picture.save(tmp_path / told / f"{i}.png")
        assert told in mapped(tmp_path / told, tmp_path / "map").err
    assert "mix with the pictures" in mapped(short, short).err
    shutil.copyfile(tmp_path / "no texture/0.png", min((short / "depth").iterdir()))
    assert "16-bit" in mapped(short, tmp_path / "map").err


@pytest.mark.parametrize("name", ["{0}.jpg", "17_{1}_{2}00.jpg"])
def test_pictures_are_taken_in_the_order_of_their_numbers(short, tmp_path, name):
    (tmp_path / "flat").mkdir()
    for i, file in enumerate(sorted((short / "rgb").iterdir())):
        shutil.copyfile(file, tmp_path / "flat" / name.format(i, *divmod(i, 10)))
    shutil.copyfile(file, tmp_path / "flat" / "cover.jpg")
    result = mapped(tmp_path / "flat", tmp_path / "map", "--camera", short / "camera.yaml").json
    steps = np.linalg.norm(
        np.diff(np.loadtxt(tmp_path / "map/trajectory.tum")[:, 1:4], axis=0), axis=1
    )
    assert (result["frames"], steps.max() < 0.4) == (30, True)


def test_a_wide_picture_is_a_panorama_only_if_its_sides_join(tmp_path):
    for kind, row in (
        ("pinhole", np.linspace(0, 255, 640)),
        ("equirectangular", 128 + 100 * np.sin(np.arange(640) * np.pi / 320)),
    ):
        for i in range(2):
            Image.fromarray(np.tile(row, (320, 1)).astype(np.uint8)).save(tmp_path / f"{i}.png")
        assert onplan("info", tmp_path, "--json").json["lens"] == kind


def with_spherical_tag(video):
    """Google's first form of it: XML in a box at the end of the track."""
    tag = bytes.fromhex("ffcc8263f8554a938814587a02521fdd") + b"<rdf:SphericalVideo>"
    for name, value in (
        (b"Spherical", b"true"),
        (b"Stitched", b"true"),
        (b"StitchingSoftware", b"none"),
        (b"ProjectionType", b"equirectangular"),
    ):
        tag += b"<GSpherical:%s>%s</GSpherical:%s>" % (name, value, name)
    box, content = (len(tag) + 8).to_bytes(4) + b"uuid" + tag, bytearray(video.read_bytes())
    for name in (b"moov", b"trak"):
        start = content.rindex(name) - 4
        size = int.from_bytes(content[start : start + 4])
        content[start : start + 4] = (size + len(box)).to_bytes(4)
    video.write_bytes(content[: start + size] + box + content[start + size :])
    return video


def test_a_360_cameras_other_files_are_refused_with_the_export_to_make(tmp_path):
    source = "ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=size=320x240:duration=1"
    subprocess.run([*source, "-map", "0", "-map", "0", tmp_path / "lenses.mp4"], check=True)
    assert "stitched" in onplan("info", tmp_path / "lenses.mp4").err
    subprocess.run([*source, tmp_path / "cropped.mp4"], check=True)
    assert "2:1" in onplan("info", with_spherical_tag(tmp_path / "cropped.mp4")).err


def test_two_fisheye_circles_side_by_side_are_refused(tmp_path):
    rows, columns = np.indices((320, 640))
    circles = 150 * (np.hypot(rows - 160, columns % 320 - 160) < 160)
    for i in range(2):
        Image.fromarray(circles.astype(np.uint8)).save(tmp_path / f"{i}.png")
    assert "two fisheye circles" in onplan("info", tmp_path).err


@pytest.mark.parametrize(
    ("first", "times", "told"),
    [
        (0, "time (ms)\n" + "".join(f"{100 * i}\n" for i in range(12)), "over 1.1 s"),
        (0, "".join(f"{i // 10},{i % 10}\n" for i in range(12)), "over 1.1 s"),
        (9995, "", "start again after 9999"),
    ],
)
def test_the_clock_of_a_folder_is_read_as_meant_or_questioned(tmp_path, first, times, told):
    for i in range(12):
        Image.new("RGB", (320, 240)).save(tmp_path / f"IMG_{(first + i) % 10_000:04}.png")
    if times:
        (tmp_path / "times.txt").write_text(times)
    run = onplan("info", tmp_path)
    assert told in run.out + run.err
