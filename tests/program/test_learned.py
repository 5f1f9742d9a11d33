"""The ground network and the learned descriptor in SLAM, and `distort` and `tidy`."""

import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from filming import some_frames
from PIL import Image

from bench.cameras import errors
from bench.ground_grids import obstacle_errors
from bench.harness import onplan, survey
from bench.real_maps import Sheet
from bench.translation import deformed, distance, field_errors
from training.maps.pairs import WALL, cells_at, cells_of, touched

FILES = Path(__file__).parent.parent / "files"


def walls_in(file):
    sheet = Sheet.read(file)
    return sheet.metres(np.argwhere(sheet.greys < 50)[:, ::-1].astype(float))


def test_the_ground_adds_true_walls_to_a_plain_cameras_map_and_is_saved_with_it(filmed, tmp_path):
    counts = []
    for flags in (("--no-ground",), ()):
        run = survey(
            filmed.model, filmed.recording, tmp_path, "--colour-only", "--no-barcodes", *flags
        )
        counts.append(len(walls_in(tmp_path / "map.yaml")))
    assert run.json["placements"]
    assert counts[1] > counts[0]
    assert np.mean(obstacle_errors(tmp_path, filmed.folder) < 0.15) > 0.85
    assert survey(filmed.model, tmp_path / "tracking.onplan", tmp_path / "again").json["placements"]
    assert len(walls_in(tmp_path / "again/map.yaml")) == pytest.approx(counts[1], rel=0.05)


@pytest.mark.parametrize("mode", ["offline", "continuous", "discrete"])
def test_a_learned_descriptor_tracks_alike_on_any_threads_and_its_map_is_found_again(
    filmed, tmp_path, mode
):
    frames = some_frames(filmed.recording, tmp_path / "frames", slice(40))
    for threads in (1, 2):
        run = onplan(
            "map", frames, "-o", tmp_path / f"{threads}", "--descriptor", mode, "--threads", threads
        )
        assert run.code == 0, run.err
    assert (tmp_path / "1/map.onplan").read_bytes() == (tmp_path / "2/map.onplan").read_bytes()
    assert errors(tmp_path / "1", filmed.folder, "rigid")["translation_m"]["max"] < 0.03
    again = "map", frames, "-o", tmp_path / "3", "--extend", tmp_path / "1", "--mode=localization"
    assert onplan(*again, "--descriptor", mode, "--json").json["tracked"] == 40
    assert "another descriptor" in onplan(*again, "--descriptor", "histograms").err


def test_a_saved_map_with_the_learned_parts_opens():
    assert onplan("info", FILES / "camera-learned-1.onplan", "--json").json["keyframes"] >= 2


@pytest.mark.parametrize(
    "flags",
    [("--descriptor", "offline", "--descriptor-weights"), ("--colour-only", "--ground-weights")],
)
def test_weights_of_another_kind_are_refused(filmed, tmp_path, flags):
    run = onplan(
        "map",
        filmed.recording,
        "-o",
        tmp_path,
        *flags,
        FILES / "../../src/perceive/weights/tidy.onnx",
    )
    assert (run.code, "tidy.onnx" in run.err) == (2, True)


def test_a_camera_gets_a_robot_round_what_lies_below_its_laser(tmp_path):
    (tmp_path / "m.yaml").write_text("steps: [find_yourself, visit: [23, 14.5]]")

    def outcomes(*flags):
        words = "mission", tmp_path / "m.yaml", "-o", tmp_path / "out", "--json", "--low-things"
        runs = [onplan(*words, *flags, "--seed", seed).json for seed in (1, 2, 3)]
        return sum(run["status"] == "done" for run in runs), sum(run["collisions"] for run in runs)

    done, collisions = outcomes("--ground-camera")
    assert done == 3
    assert collisions < outcomes()[1]


@pytest.mark.parametrize("conversion", ["ekf", "fast"])
def test_a_distorted_map_follows_its_field_and_a_survey_finds_that_again(
    demo, tmp_path, conversion
):
    flags = "-o", tmp_path, "--conversion", conversion, "--severity", 3, "--json"
    assert onplan("distort", demo.plan, *flags).json["bend_m"] > 0.04
    plan, bent = Sheet.read(demo.plan), Sheet.read(tmp_path / "map.yaml")
    cells = cells_of(plan.greys)
    faces = (cells[:, 1:] == WALL) & (cells[:, :-1] == 1)
    true = plan.metres(np.argwhere(faces)[:, ::-1] + [0.5, 0])
    moved = deformed(true, tmp_path / "deformation.csv")
    true, moved = (each[np.isfinite(moved[:, 0])] for each in (true, moved))

    def on_walls(points):
        return np.any([cells_at(bent, points @ [1, 1j] + off) == WALL for off in (-0.03, 0.03)], 0)

    shown = on_walls(moved)
    assert shown.mean() > max(0.7, 1.5 * on_walls(true).mean())
    assert survey(demo.plan, tmp_path / "map.yaml", tmp_path / "found").code == 0
    size, left = field_errors(tmp_path, tmp_path / "found")
    assert left < min(0.05, 0.6 * size)


def test_distort_keeps_to_a_given_path_and_a_seed(demo, tmp_path):
    def picture(*flags):
        assert onplan("distort", demo.plan, "-o", tmp_path, *flags).code == 0
        return (tmp_path / "map.pgm").read_bytes()

    assert picture("--seed", 2) == picture("--seed", 2) != picture("--seed", 3)
    picture("--via", "3,6", "--via", "9,6")
    path = np.loadtxt(tmp_path / "path.tum")[:, 1:3]
    assert path[[0, -1]] == pytest.approx(np.array([[3, 6], [9, 6]]), abs=0.05)
    (tmp_path / "given.tum").write_text((tmp_path / "path.tum").read_text())
    picture("--path", tmp_path / "given.tum")
    (tmp_path / "given.tum").write_text("0 3 6 0 0 0 0 1\n1 20 14 0 0 0 0 1\n")
    run = onplan("distort", demo.plan, "-o", tmp_path, "--path", tmp_path / "given.tum")
    assert "time 1" in run.err
    assert "would not move" in onplan("distort", demo.plan, "-o", tmp_path, "--via", "3,6").err
    assert "its --length" in onplan("distort", demo.plan, "-o", tmp_path, "--length", 10).err
    assert "cannot get to" in onplan("distort", demo.plan, "-o", tmp_path, "--via=-30,6").err
    assert picture("--learned", "--seed", 2) != picture("--learned", "--seed", 3)
    assert not (tmp_path / "deformation.csv").exists()
    assert survey(demo.plan, tmp_path / "map.yaml", tmp_path / "result").code == 0


def test_tidy_comes_closer_to_the_plan_in_the_same_frame_and_is_never_measured(demo, tmp_path):
    as_planned = "--moved-walls=0", "--missing-walls=0", "--extra-walls=0", "--shut-doors=0"
    assert (
        onplan(
            "simulate", demo.plan, "-o", tmp_path, "--clutter", 25, "--speed", 1.5, *as_planned
        ).code
        == 0
    )
    assert survey(demo.plan, tmp_path / "recording.mcap", tmp_path).code == 0
    assert onplan("tidy", tmp_path / "map.yaml", "-o", tmp_path / "clean").code == 0
    raw, clean = (Sheet.read(tmp_path / each) for each in ("map.yaml", "clean/map.yaml"))
    assert (tmp_path / "clean/map.yaml").read_text() == (tmp_path / "map.yaml").read_text()
    assert clean.greys.shape == raw.greys.shape
    pixels = np.indices(raw.greys.shape).reshape(2, -1).T[:, ::-1].astype(float)
    plan = cells_at(Sheet.read(demo.plan), raw.metres(pixels) @ [1, 1j]).reshape(raw.greys.shape)
    before, after = (
        distance(cells_of(each.greys), plan, touched(plan, cells_of(raw.greys)))
        for each in (raw, clean)
    )
    assert after < 0.7 * before
    outlines = ezdxf.readfile(tmp_path / "clean/plan.dxf").modelspace()
    corners = np.array([point.vec2 for each in outlines for point in each.points()])
    assert np.ptp(corners, axis=0) == pytest.approx(
        np.ptp(walls_in(tmp_path / "clean/map.yaml"), axis=0), abs=0.2
    )
    run = survey(demo.plan, tmp_path / "clean/map.yaml", tmp_path / "result")
    assert (run.json["status"], run.json["inspections"]) == ("located", [])
    assert "onplan tidy" in json.dumps(run.json["warnings"])
    assert not (tmp_path / "result/deviations.csv").exists()
    assert onplan("plan", tmp_path / "clean/map.yaml", "-o", tmp_path / "copy").code == 0
    for plan, capture, *flags in (
        (tmp_path / "copy/storey-1.yaml", tmp_path / "map.yaml"),
        (demo.plan, tmp_path / "result/map.yaml"),
        (demo.plan, tmp_path / "clean/map.png", "--map-resolution", raw.resolution),
        (tmp_path / "clean/plan.dxf", tmp_path / "map.yaml"),
    ):
        assert "onplan tidy" in survey(plan, capture, tmp_path / "again", *flags).err


def test_weights_that_are_damaged_or_of_the_other_direction_are_refused(walk, tmp_path):
    shipped = FILES / "../../src/perceive/weights"
    damaged = bytearray((shipped / "tidy.onnx").read_bytes())
    damaged[200] ^= 1
    (tmp_path / "damaged.onnx").write_bytes(damaged)
    words = "tidy", walk.map, "-o", tmp_path, "--weights"
    assert "damaged, or" in onplan(*words, tmp_path / "damaged.onnx").err
    assert "of the distort network" in onplan(*words, shipped / "distort.onnx").err
    assert onplan(*words, shipped / "tidy.onnx").code == 0


def test_coarse_cells_leave_the_floor_free_and_the_tour_whole(demo, tmp_path):
    def distorted(*flags):
        return onplan("distort", demo.plan, "-o", tmp_path, "--json", *flags).json

    assert distorted("--map-resolution", 0.2)["path_m"] == distorted()["path_m"]
    distorted("--learned", "--map-resolution", 0.1)
    cells = cells_of(Sheet.read(tmp_path / "map.yaml").greys)
    assert np.sum(cells == WALL) < 0.3 * np.sum(cells == 1)


def test_tidy_refuses_to_replace_its_input_or_to_take_a_recording(walk, tmp_path):
    assert onplan("tidy", walk.map, "-o", walk.folder).code == 2
    assert "`onplan map`" in onplan("tidy", walk.bag, "-o", tmp_path).err
    Image.new("L", (40, 40), 255).save(tmp_path / "blank.png")
    assert onplan("tidy", tmp_path / "blank.png", "-o", tmp_path).code == 2
