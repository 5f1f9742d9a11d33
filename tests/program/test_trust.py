"""No confident wrong answer: on untidy input, under hints, and on the plan of another place."""

import json

import numpy as np
import pytest
import shapely
from drafting import (
    AS_PLANNED,
    UPSTAIRS,
    fabric_of,
    flagged_in,
    rows_in,
    write_drawing,
    write_picture,
)
from PIL import Image, ImageFilter
from walking import CORNERS, tracked, walk, write_tum
from works import PLANNED, Built

from bench.harness import onplan, survey, transformed
from bench.real import look_alikes
from bench.real_maps import Sheet

MIDDLE = np.array([[0.0, 0]])  # Of the works, in a map's frame.


def elements_in(folder):
    return json.loads((folder / "deviations.json").read_text())["storeys"][0]["elements"]


def write_log(file, sites, corners=CORNERS):
    """A CARMEN log of the tour through each site, with a halt of ten seconds between two."""
    _, points, _ = walk([*corners, corners[0]])
    lines, beams = [], np.radians(np.arange(181) - 90)
    headings = np.unwrap(np.angle(np.gradient(points[:, :2], axis=0) @ [1, 1j]))
    tour = np.c_[points[:, :2], headings]
    for i, site in enumerate(sites):
        for x, y, heading in np.vstack([np.repeat(tour[-1:], 100 * i, 0), tour]):
            directions = np.c_[np.cos(heading + beams), np.sin(heading + beams), 0 * beams]
            ranges = site.ranges(np.tile([x, y, 1], (len(beams), 1)), directions)
            pose, time = f"{x:.4f} {y:.4f} {heading:.5f}", 1.7e9 + len(lines) / 10
            cells = " ".join(f"{each:.3f}" for each in ranges)
            lines.append(f"FLASER {len(beams)} {cells} {pose} {pose} {time} robot {time}\n")
    file.write_text("".join(lines))
    return file


@pytest.fixture(scope="module")
def unchanged(tmp_path_factory):
    return AS_PLANNED.write_map(tmp_path_factory.mktemp("unchanged") / "map.yaml")


@pytest.fixture(scope="module")
def floors(tmp_path_factory):
    folder = tmp_path_factory.mktemp("floors")
    write_drawing(folder / "floor 2.dxf", fabric_of(AS_PLANNED))
    write_drawing(folder / "floor 10.dxf", fabric_of(UPSTAIRS))
    (folder / "read me.txt").write_text("Issued for construction")
    return folder


def test_a_folder_of_drawings_is_a_plan_whose_right_storey_wins(floors, unchanged, tmp_path):
    plan = onplan("plan", floors, "-o", tmp_path / "plan", "--json").json
    assert [storey["name"] for storey in plan["storeys"]] == ["floor 2", "floor 10"]
    result = survey(floors, unchanged, tmp_path / "result").json
    assert result["placements"][0]["storey"] == "floor 2"


def test_a_folder_with_no_drawing_and_a_flag_for_none_of_them_are_refused(floors, tmp_path):
    assert "holds no drawings" in onplan("plan", tmp_path, "-o", tmp_path / "plan").err
    assert "applies to none" in onplan("plan", floors, "-o", tmp_path, "--plan-scale=50").err


def test_on_another_floor_alone_the_report_warns_that_it_may_be_one(floors, unchanged, tmp_path):
    result = survey(floors / "floor 10.dxf", unchanged, tmp_path).json
    assert (result["status"], "may be another storey" in result["warnings"][0]) == ("located", True)
    assert survey(floors / "floor 2.dxf", unchanged, tmp_path).json["warnings"] == []


def test_each_side_of_a_ride_in_a_lift_finds_its_own_storey(floors, tmp_path):
    result = survey(floors, write_log(tmp_path / "ride.log", [AS_PLANNED, UPSTAIRS]), tmp_path).json
    assert {each["storey"] for each in result["inspections"]} == {"floor 2", "floor 10"}
    assert flagged_in(tmp_path) == []


def test_what_follows_a_ride_to_a_storey_with_no_drawing_blames_no_wall(floors, tmp_path):
    car = (13.2, 4.45)  # The corridor's dead end.
    log = write_log(tmp_path / "ride.log", [AS_PLANNED, UPSTAIRS], [car, *CORNERS, CORNERS[0]])
    result = survey(floors / "floor 2.dxf", log, tmp_path).json
    assert (result["status"], flagged_in(tmp_path)) == ("located", [])
    assert "by lift" in " ".join(result["warnings"])


def test_a_halt_on_one_storey_splits_nothing(floors, tmp_path):
    result = survey(floors, write_log(tmp_path / "halt.log", [AS_PLANNED] * 2), tmp_path).json
    assert (result["status"], result["other_parts"]) == ("located", [])


def test_a_drawing_that_was_shrunk_by_two_per_cent_blames_no_wall(unchanged, tmp_path):
    plan = write_drawing(tmp_path / "print.dxf", fabric_of(AS_PLANNED), 0.98)
    result = survey(plan, unchanged, tmp_path).json
    assert "is shrunk by 2." in result["warnings"][0]
    assert result["inspections"][0]["error"]["mean_m"] < 0.02
    assert flagged_in(tmp_path) == []


def test_a_drawing_that_was_shrunk_by_seven_per_cent_is_diagnosed(unchanged, tmp_path):
    plan = write_drawing(tmp_path / "print.dxf", fabric_of(AS_PLANNED), 0.93)
    assert "--plan-units 1.07" in survey(plan, unchanged, tmp_path).json["reason"]


def test_a_shrunk_print_of_a_floor_of_like_rooms_is_located(tmp_path):
    rooms = [(4 * i, y, 4 * i + 3.88, y + 5) for i in range(12) for y in (0, 7.24)]
    doors = [(4 * i + 0.4, 4.9, 4 * i + 1.3, 7.3) for i in range(12)]
    lobby = [(0, 5.12, 50, 7.12), (48, 0, 53, 7.12)]
    floor = shapely.union_all([shapely.box(*each) for each in rooms + doors + lobby])
    plan = write_drawing(
        tmp_path / "hotel.dxf", floor.buffer(0.2, join_style="mitre") - floor, 0.97
    )
    x, y = np.meshgrid(np.arange(-1, 54, 0.04), np.arange(13, -1, -0.04))
    free, rim = (shapely.contains_xy(floor.buffer(each), x, y) for each in (0, 0.04))
    sheet = Sheet(np.select([free, rim], [254.0, 0.0], 205.0), 0.04, np.zeros(2))
    result = survey(plan, sheet.write(tmp_path / "hotel.yaml"), tmp_path).json
    assert (result["status"], flagged_in(tmp_path)) == ("located", [])


def test_a_plan_of_half_the_floor_locates_the_whole_capture(unchanged, tmp_path):
    plan = write_drawing(tmp_path / "half.dxf", fabric_of(AS_PLANNED) & shapely.box(0, 0, 7.5, 9))
    result = survey(plan, unchanged, tmp_path).json
    assert result["status"] == "located"
    assert transformed(result["placements"][0], MIDDLE)[0] == pytest.approx([7, 4.5], abs=0.05)


def test_a_loose_drawing_blames_few_walls_and_says_what_it_resolves(works, unchanged, tmp_path):
    chance = np.random.default_rng(3)
    sketch = Built({name: np.tile(chance.uniform(-0.08, 0.08, 2), 2) for name in PLANNED}, ())
    plan = write_drawing(tmp_path / "sketch.dxf", fabric_of(sketch))
    result = survey(plan, unchanged, tmp_path).json
    assert result["resolves_m"] > 0.1 > works.result["resolves_m"] > 0.03
    passed = [each for each in elements_in(tmp_path) if each["status"] == "ok"]
    assert len(passed) > max(8, 10 * len(flagged_in(tmp_path)))
    assert all("would not show" in each["account"] for each in passed if each["offset_m"])


def test_a_curved_wall_that_is_missing_is_one_finding(unchanged, tmp_path):
    arcs = [((5.4, 7), radius, 0, 150) for radius in (1.0, 1.12)]
    plan = write_drawing(tmp_path / "curved.dxf", fabric_of(AS_PLANNED), arcs=arcs)
    survey(plan, unchanged, tmp_path)
    assert [row["status"] for row in flagged_in(tmp_path)] == ["missing"]


def test_the_doors_of_a_missing_wall_are_no_further_findings(works, tmp_path):
    capture = Built({"far corridor": None}, ()).write_map(tmp_path / "open.yaml")
    survey(works.model, capture, tmp_path)
    assert [row["kind"] for row in flagged_in(tmp_path)] == ["wall"]


def test_a_smoothed_map_serves_as_a_plan(unchanged, tmp_path):
    with Image.open(unchanged.with_suffix(".pgm")) as picture:
        picture.filter(ImageFilter.GaussianBlur(1)).save(tmp_path / "smooth.png")
    result = survey(tmp_path / "smooth.png", unchanged, tmp_path, "--plan-resolution=0.02").json
    assert transformed(result["placements"][0], MIDDLE)[0] == pytest.approx([9, 9], abs=0.05)
    assert (result["status"], flagged_in(tmp_path)) == ("located", [])


def test_hints_and_ties_on_the_best_guess_do_not_make_another_building_fit(demo, tmp_path):
    log = write_log(tmp_path / "works.log", [AS_PLANNED])
    alone = survey(demo.plan, log, tmp_path).json
    assert (alone["status"], "--" in alone["reason"]) == ("not_found", False)
    ends = np.loadtxt(tmp_path / "trajectory.tum")[[0, 400], :3]
    hints = [f"--tie={time}={x},{y}" for time, x, y in ends] + [f"--near={ends[0, 1]},{ends[0, 2]}"]
    assert survey(demo.plan, log, tmp_path, *hints).json["status"] == "not_found"


def test_ties_that_put_a_path_through_walls_are_questioned(works, tmp_path):
    times, points, turns = walk(CORNERS)
    path = write_tum(tmp_path / "path.txt", *tracked(times, points, turns))
    swapped = [f"--tie={times[i]}={points[-1 - i, 0]},{points[-1 - i, 1]}" for i in (0, -1)]
    result = survey(works.model, path, tmp_path, *swapped).json
    assert (result["status"], "through standing walls" in result["reason"]) == ("ambiguous", True)


def test_right_ties_hold_a_path_that_leaves_the_plan_through_a_missing_wall(tmp_path):
    plan = write_drawing(tmp_path / "west.dxf", fabric_of(AS_PLANNED) & shapely.box(0, 0, 8, 9))
    times, points, turns = walk([(1, 4.4), (5, 4.4), (5, 7), (13, 7), (13, 1), (9, 1)])
    path = write_tum(tmp_path / "path.txt", *tracked(times, points, turns, scale=1))
    ties = [f"--tie={times[i]}={points[i, 0]},{points[i, 1]}" for i in (0, -1)]
    assert "through standing walls, once" in survey(plan, path, tmp_path, *ties).json["reason"]
    assert np.abs(np.loadtxt(tmp_path / "trajectory.tum")[:, 1:3] - points[:, :2]).max() < 0.6


@pytest.mark.parametrize(("seed", "width", "other"), [(5, 18, 6), (15, 12, 18), (24, 18, 26)])
def test_a_map_is_not_bent_onto_an_office_of_the_same_depth(seed, width, other, tmp_path):
    pair, flag = look_alikes.pair_of(seed, width), f"--plan-resolution={look_alikes.PIXEL}"
    assert survey(pair.plan.file, pair.capture.file, tmp_path, flag).code == 0
    stranger = survey(look_alikes.plan_of(other).file, pair.capture.file, tmp_path, flag).json
    assert (stranger["status"], "--near" in stranger["reason"]) == ("ambiguous", False)


def test_two_real_maps_of_one_floor_show_no_change(laser_data, tmp_path):
    bonn = laser_data / "map-pairs/bonn"
    for name in ("gmapping-a", "gmapping-b"):
        assert survey(bonn / "plan.yaml", bonn / f"{name}.yaml", tmp_path / name).code == 0
    onplan("progress", tmp_path / "gmapping-a", tmp_path / "gmapping-b", "-o", tmp_path)
    assert rows_in(tmp_path / "changes.csv") == []


def test_a_long_real_log_with_halts_is_not_located_on_its_mirror_image(laser_data, tmp_path):
    plan, log = laser_data / "map-pairs/intel/plan.png", laser_data / "carmen/intel-raw.clf.gz"
    result = survey(plan, log, tmp_path, "--plan-resolution=0.043").json
    assert (result["status"], "add --mirror" in result["reason"]) == ("not_found", True)


def test_a_path_in_metres_that_runs_off_the_plan_is_not_shrunk_to_fit(works, tmp_path):
    plan = write_drawing(tmp_path / "west.dxf", fabric_of(AS_PLANNED) & shapely.box(0, 0, 10.2, 9))
    times, points, turns = walk(CORNERS)
    path = write_tum(tmp_path / "path.txt", *tracked(times, points, turns, scale=1))
    survey(plan, path, tmp_path)
    placed = np.loadtxt(tmp_path / "trajectory.tum")[:, 1:3]
    assert np.abs(placed - points[:, :2]).max() < 0.6


def test_white_that_beams_with_no_return_left_in_a_map_proves_no_wall_missing(unchanged, tmp_path):
    """A robot's map is white for some metres beyond a window, and ends there in the unknown."""
    outside = shapely.box(2, -1.6, 8, -1.4)
    posts = [shapely.box(x, -1.6, x + 0.2, 0) for x in (0, 9.8)]
    plan = shapely.union_all([fabric_of(AS_PLANNED), shapely.box(0, -1.6, 10, -1.4), *posts])
    sheet = Sheet.read(unchanged)
    cells = np.argwhere(sheet.greys == 205)
    survey(write_drawing(tmp_path / "plan.dxf", plan), unchanged, tmp_path / "grey")
    placement = json.loads((tmp_path / "grey/result.json").read_text())["placements"][0]
    on_plan = transformed(placement, sheet.metres(cells[:, ::-1].astype(float)))
    fan = shapely.contains_xy(outside.buffer(1), *on_plan.T)
    sheet.greys[tuple(cells[fan].T)] = 254
    result = survey(tmp_path / "plan.dxf", sheet.write(tmp_path / "white.yaml"), tmp_path).json
    assert fan.sum() * sheet.resolution**2 > 10
    assert (result["status"], flagged_in(tmp_path)) == ("located", [])


def test_info_tells_the_storeys_of_a_folder_of_drawings(floors):
    storeys = onplan("info", floors, "--json").json["storeys"]
    assert [storey["name"] for storey in storeys] == ["floor 2", "floor 10"]


def test_a_folder_of_pictures_of_drawings_is_a_plan_whatever_lies_beside_them(unchanged, tmp_path):
    for name, built in (("ground", AS_PLANNED), ("upper", UPSTAIRS)):
        write_picture(tmp_path / f"{name}.png", [fabric_of(built)])
    (tmp_path / "notes.yaml").write_text("issued: 2026-05-01\n")
    storeys = onplan("info", tmp_path, "--json").json["storeys"]
    assert [storey["name"] for storey in storeys] == ["ground", "upper"]
    result = survey(tmp_path, unchanged, tmp_path / "result", "--plan-resolution=0.02").json
    assert result["placements"][0]["storey"] == "ground"


def test_a_simulated_floor_in_use_hides_its_walls_and_is_still_located(demo, tmp_path):
    def share_on_plan(folder, *flags):
        assert onplan("simulate", demo.plan, "-o", folder, "--length=40", *flags).code == 0
        plan = folder / "plan.yaml" if flags else demo.plan
        first = survey(plan, folder / "recording.mcap", folder).json["placements"][0]
        error = onplan("evaluate", folder, folder, "--json").json["absolute"]["translation_m"]
        assert error["max"] < 0.3
        return first["on_plan_m"] / first["seen_m"]

    in_use = ("--furniture=0.4", "--glass=0.1", "--workmanship=0.04", "--off-plan=0.2")
    assert share_on_plan(tmp_path / "used", *in_use) < 0.75 * share_on_plan(tmp_path / "bare")
    parts = json.loads((tmp_path / "used/truth.json").read_text())["parts"]
    assert any(part.get("glass") and part["kind"] == "wall" for part in parts)
