"""Maps and surveys from simulated cameras, whose truth only the tests see."""

import io
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from filming import ROUND, film, some_frames
from PIL import Image
from playwright.sync_api import expect
from plyfile import PlyData

from bench.browser import Studio, serving
from bench.cameras import errors, mapped, states_in
from bench.harness import onplan, survey
from bench.mishaps import MISHAPS, spoil

FILES = Path(__file__).parent.parent / "files"


def worst(estimate, truth, align="rigid"):
    return errors(estimate, truth, align)["translation_m"]["max"]


def cloud_in(folder):
    points = PlyData.read(folder / "cloud.ply")["vertex"]
    return np.c_[points["x"], points["y"], points["z"], points["red"]]


def test_a_depth_camera_gives_a_level_map_on_the_floor(filmed):
    assert set(states_in(filmed.map)) == {"tracking"}
    assert worst(filmed.map, filmed.folder) < 0.05
    assert np.loadtxt(filmed.map / "trajectory.tum")[:, 3] == pytest.approx(1, abs=0.04)
    assert np.percentile(cloud_in(filmed.map)[:, 2], 5) == pytest.approx(0, abs=0.04)


def test_the_map_does_not_depend_on_the_threads(filmed, tmp_path):
    mapped(filmed.recording, tmp_path, "--threads", 1)
    assert (tmp_path / "map.onplan").read_bytes() == (filmed.map / "map.onplan").read_bytes()


def test_wheels_give_one_camera_its_scale(filmed, tmp_path):
    assert mapped(filmed.recording, tmp_path, "--colour-only").json["metric"]
    told = onplan("evaluate", tmp_path, filmed.folder, "--align", "similarity", "--json").json
    assert told["scale"] == pytest.approx(1, abs=0.06)
    for flags, is_kept in [((), False), (("--scale", "fixed"), True)]:
        survey(filmed.model, tmp_path / "map.onplan", tmp_path / "result", *flags)
        best = json.loads((tmp_path / "result/result.json").read_text())["placements"][0]
        assert (abs(best["plan_from_capture"][2][2] - 1) < 1e-6) == is_kept
    assert not mapped(filmed.recording, tmp_path, "--colour-only", "--odometry-topic", "none").json[
        "metric"
    ]


def test_a_stereo_pair_measures_metres(filmed, tmp_path):
    recording = film(filmed.model, tmp_path, "stereo", *ROUND, length=6)
    assert mapped(recording, tmp_path / "map").json["metric"]
    assert worst(tmp_path / "map", tmp_path) < 0.08


def test_a_fisheye_is_tracked(filmed, tmp_path):
    recording = film(filmed.model, tmp_path, "fisheye", *ROUND, length=8)
    result = mapped(recording, tmp_path / "map").json
    assert result["pieces"] == [result["frames"]]
    assert worst(tmp_path / "map", tmp_path, "similarity") < 0.08


def test_depths_alone_carry_the_camera_through_a_bare_room(filmed, tmp_path):
    flags = ("--via=5,2.8", "--via=9,1", "--texture=0", "--picture-noise=0", "--clutter=25")
    recording = film(filmed.model, tmp_path, "depth", *flags, "--wheels", length=2.5)
    for file in (recording / "rgb").iterdir():
        Image.new("RGB", (320, 240), "grey").save(file)
    result = mapped(recording, tmp_path / "map").json
    assert result["pieces"][0] > 0.6 * result["frames"]
    assert worst(tmp_path / "map", tmp_path) < 0.05


@pytest.mark.parametrize("mishap", MISHAPS)
def test_a_mishap_is_a_stated_loss_and_no_wrong_pose(filmed, tmp_path, mishap):
    spoil(filmed.recording, tmp_path / "given", mishap, range(15, 22))
    result = mapped(tmp_path / "given", tmp_path / "map").json
    states = states_in(tmp_path / "map")
    assert [i for i, state in enumerate(states) if state != "tracking"] == [*range(15, 22)]
    assert (set(states[15:22]), len(result["pieces"])) == ({"lost"}, 1)
    assert worst(tmp_path / "map", filmed.folder) < 0.06


@pytest.mark.parametrize(("wheels", "pieces"), [("sound", 1), ("turned round", 1), ("reset", 2)])
def test_wheels_bridge_a_short_loss(filmed, tmp_path, wheels, pieces):
    spoil(filmed.recording, tmp_path / "given", "covered lens", range(50, 76))
    rows = np.loadtxt(tmp_path / "given/odometry.txt")
    if wheels == "turned round":  # As for a camera that looks back.
        rows[:, 6:8] = rows[:, [7, 6]] * [1, -1]
    if wheels == "reset":
        rows[60:, 1:3] -= rows[60, 1:3]
    np.savetxt(tmp_path / "given/odometry.txt", rows, "%.6f")
    assert len(mapped(tmp_path / "given", tmp_path / "map").json["pieces"]) == pieces
    assert worst(tmp_path / "map", filmed.folder) < 0.15


def test_whoever_carries_the_camera_is_masked(filmed, tmp_path):
    given = some_frames(filmed.recording, tmp_path / "given", np.s_[:])
    spots = np.random.default_rng(1).integers(60, 255, (8, 20, 1)) * [1, 0, 1]
    sleeve = Image.fromarray(spots.astype(np.uint8)).resize((160, 64), Image.Resampling.NEAREST)
    for file in (given / "rgb").iterdir():
        picture = Image.open(file)
        picture.paste(sleeve, (0, 176))
        picture.save(file, quality=90)
    result = mapped(given, tmp_path / "map").json
    assert result["pieces"] == [result["frames"]]
    assert worst(tmp_path / "map", filmed.folder) < 0.08


def test_after_a_long_loss_each_piece_is_placed_by_itself(filmed, tmp_path):
    recording = film(
        filmed.model,
        tmp_path,
        "depth",
        "--via=13,4.5",
        "--via=8.5,7.5",
        "--via=1,4.5",
        "--via=2,1.5",
        "--wheels",
        length=24,
    )
    spoil(recording, tmp_path / "given", "covered lens", range(110, 150))
    result = survey(filmed.model, tmp_path / "given", tmp_path / "result").json
    assert (result["status"], len(result["other_parts"])) == ("located", 1)
    assert worst(tmp_path / "result", tmp_path, "none") < 0.1


def test_a_second_run_is_localized_in_the_saved_map_and_leaves_it_alone(filmed, tmp_path):
    later = some_frames(filmed.recording, tmp_path / "later", np.s_[41:70])
    result = mapped(later, tmp_path / "map", "--extend", filmed.map, "--mode", "localization").json
    assert (result["tracked"], result["keyframes"]) == (29, filmed.result["keyframes"])
    assert worst(tmp_path / "map", filmed.map / "trajectory.tum", "none") < 0.02


def test_a_later_visit_extends_the_map_from_when_it_is_switched_to_mapping(filmed, tmp_path):
    mapped(some_frames(filmed.recording, tmp_path / "first", np.s_[:30]), tmp_path / "a")
    flags = ("--extend", tmp_path / "a", "--mode", "localization")
    only = mapped(filmed.recording, tmp_path / "b", *flags).json
    both = mapped(filmed.recording, tmp_path / "c", *flags, "--mode", "1700000002=mapping").json
    assert only["tracked"] < both["tracked"] == both["frames"]
    assert worst(tmp_path / "c", filmed.folder) < 0.06


def test_only_the_chosen_region_is_renewed(filmed, tmp_path):
    again = shutil.copytree(filmed.recording, tmp_path / "again")
    for file in (again / "rgb").iterdir():
        Image.fromarray(np.array(Image.open(file)) * np.uint8([0, 1, 1])).save(file, quality=95)
    assert mapped(again, tmp_path / "map", "--extend", filmed.map, "--renew=3,-50,5,50").code == 0
    x, _, _, red = cloud_in(tmp_path / "map").T
    assert np.percentile(red[(x > 3.05) & (x < 4.95)], 99) < 30
    assert np.percentile(red[(x < 2.95) | (x > 5.05)], 3) > 60


def test_a_camera_map_of_the_first_format_opens_and_damage_is_told(tmp_path):
    saved = FILES / "camera-1.onplan"
    assert onplan("info", saved, "--json").json["keyframes"] == 2
    (tmp_path / "cut").write_bytes(saved.read_bytes()[:-50])
    (tmp_path / "newer").write_bytes(saved.read_bytes().replace(b"CAM\x01", b"CAM\x02", 1))
    assert "damaged" in onplan("info", tmp_path / "cut").err
    assert "version 2" in onplan("info", tmp_path / "newer").err


def test_tags_tell_a_good_trajectory_from_a_stretched_one(filmed, tmp_path):
    def tags(trajectory):
        return onplan(
            "evaluate", trajectory, filmed.folder, "--tags-in", filmed.recording, "--json"
        ).json

    assert tags(filmed.folder / "truth.tum")["tags"]["position_m"]["max"] < 0.02
    stretched = np.loadtxt(filmed.folder / "truth.tum") * [1, 1.1, 1.1, 1, 1, 1, 1, 1]
    np.savetxt(tmp_path / "stretched", stretched, "%.6f")
    assert tags(tmp_path / "stretched")["distances"]["error_m"]["max"] == pytest.approx(
        0.27, abs=0.05
    )


def test_a_360_video_is_surveyed_and_shown_against_the_model(filmed, tmp_path, page):
    video = film(filmed.model, tmp_path, "360", *ROUND, length=11, speed=1.8) / "video.mp4"
    assert survey(filmed.model, video, tmp_path / "result").json["status"] == "located"
    assert worst(tmp_path / "result", tmp_path, "none") < 0.1
    assert (
        errors(tmp_path / "result/registered.tum", tmp_path, "none")["translation_m"]["median"]
        < 0.06
    )

    def shows_edges(canvas):
        pixels = np.array(Image.open(io.BytesIO(page.locator(f"#{canvas}").screenshot())), int)
        return np.sum(pixels[40:, :, 2] > 2 * pixels[40:, :, 0] + 30) > 100

    with serving(tmp_path / "result") as url:
        page.goto(url)
        studio = Studio(page)
        expect(page.locator("#frame-hint")).to_have_text("Drag to look around")
        assert not shows_edges("frame")
        for choice, canvas in (("Model beside", "model-view"), ("Model over", "frame")):
            page.get_by_label("Compare with the model").select_option(label=choice)
            expect(page.locator("#frame-card")).not_to_have_attribute("aria-busy", "true")
            assert shows_edges(canvas)
        studio.press("Snap")
        studio.await_message("Snapped")
        studio.save()
    assert worst(tmp_path / "result", tmp_path, "none") < 0.1


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        (["--mode=95=mapping"], "own clock"),
        (["--mode=localization", "--renew=-9,-9,9,9"], "maps nothing"),
    ],
)
def test_a_visit_that_would_not_do_what_it_says_is_refused(filmed, tmp_path, flags, told):
    later = some_frames(filmed.recording, tmp_path / "later", np.s_[:5])
    assert told in mapped(later, tmp_path / "map", "--extend", filmed.map, *flags).err
