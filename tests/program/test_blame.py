"""A wall that is wrong is not excused by the scale, by a drawing's symbols, or by its length."""

import numpy as np
import pytest
import shapely
from drafting import AS_PLANNED, fabric_of, flagged_in, rows_in, write_drawing, write_picture
from works import PLANNED, Built

from bench import bonn_walls
from bench.harness import onplan, survey
from bench.real_maps import Sheet


@pytest.fixture(scope="module")
def unchanged(tmp_path_factory):
    return AS_PLANNED.write_map(tmp_path_factory.mktemp("unchanged") / "map.yaml")


@pytest.fixture(scope="module")
def two_rooms(tmp_path_factory):
    """The south-western rooms, and the corridor before them."""
    file = AS_PLANNED.write_map(tmp_path_factory.mktemp("two rooms") / "map.yaml", yaw=0)
    sheet = Sheet.read(file)
    sheet.greys[:400] = sheet.greys[:, 595:] = 205
    return sheet.write(file)


def with_outer_wall_moved(name, shift):
    """The walls that meet it follow."""
    side = {"west": 0, "south": 1}[name]
    changes = {
        other: shift * np.eye(4)[side] for other, bounds in PLANNED.items() if bounds[side] <= 0.3
    }
    return Built(changes | {name: shift * np.tile(np.eye(2)[side], 2)}, ())


@pytest.mark.parametrize(("name", "shift"), [("west", 0.2), ("west", -0.1), ("south", 0.1)])
@pytest.mark.parametrize("capture", ["unchanged", "two_rooms"])
def test_an_outer_wall_out_of_place_is_not_taken_for_a_scale(
    request, capture, name, shift, tmp_path
):
    plan = write_drawing(tmp_path / "plan.dxf", fabric_of(with_outer_wall_moved(name, shift)))
    survey(plan, request.getfixturevalue(capture), tmp_path)
    walls = [row for row in flagged_in(tmp_path) if row["kind"] == "wall"]
    across = {"west": "x", "south": "y"}[name]
    assert len(walls) >= 2  # The walls that meet it split it.
    for row in walls:
        assert float(row[across]) == pytest.approx(0.15 + shift, abs=0.03)
        assert float(row["offset_m"]) == pytest.approx(abs(shift), abs=0.02)


def test_a_scale_that_is_called_fixed_is_not_stretched(unchanged, tmp_path):
    plan = write_drawing(tmp_path / "print.dxf", fabric_of(AS_PLANNED), 0.98)
    result = survey(plan, unchanged, tmp_path, "--scale=fixed").json
    matrix = np.array(result["placements"][0]["plan_from_capture"])
    assert np.linalg.norm(matrix[0, :2]) == pytest.approx(1, abs=1e-4)
    assert "which --scale fixed forbids" in result["warnings"][0]


def test_a_gap_wider_than_a_door_in_a_long_wall_is_found(unchanged, tmp_path):
    plan = write_drawing(tmp_path / "plan.dxf", fabric_of(AS_PLANNED))

    class Gapped(Built):
        def obstacles(self, with_doorways=True):
            return super().obstacles(with_doorways) - shapely.box(7.2, 3.4, 8.6, 3.7)

    survey(plan, Gapped({}, ()).write_map(tmp_path / "gap.yaml"), tmp_path)
    assert [(row["kind"], row["status"]) for row in flagged_in(tmp_path)] == [("wall", "missing")]


def test_a_wall_that_is_drawn_across_a_real_furnished_room_is_missing(laser_data, tmp_path):
    bonn = laser_data / "map-pairs/bonn"
    plan, (column, rows) = Sheet.read(bonn / "plan.yaml"), bonn_walls.PARTITIONS[2]
    plan.greys[rows, column + 30 : column + 33] = 0
    survey(plan.write(tmp_path / "plan.yaml"), bonn / "gmapping-a.yaml", tmp_path)
    assert [row["status"] for row in flagged_in(tmp_path)] == ["missing"]


def test_a_drawings_symbols_are_not_missing_walls_but_a_lone_stub_is(unchanged, tmp_path):
    def survey_with(spots):
        stubs = [shapely.box(x, y, x + 0.9, y + 0.12) for x, y in spots]
        plan = write_picture(tmp_path / "plan.png", [fabric_of(AS_PLANNED), *stubs])
        result = survey(plan, unchanged, tmp_path, "--plan-resolution=0.02").json
        return [row["status"] for row in flagged_in(tmp_path)], " ".join(result["warnings"])

    assert survey_with([(3, 4.45)])[0] == ["missing"]
    flagged, warnings = survey_with([(3, 4.45), (6.5, 4.45), (9.5, 4.45), (12, 4.45)])
    assert (flagged, "4 short or shapeless pieces" in warnings) == ([], True)


def test_short_walls_that_start_from_a_wall_are_no_symbols(unchanged, tmp_path):
    spurs = [shapely.box(x, 0.3, x + 0.12, 1.7) for x in (2.5, 7.5, 10.6)]
    plan = write_picture(tmp_path / "plan.png", [fabric_of(AS_PLANNED), *spurs])
    survey(plan, unchanged, tmp_path, "--plan-resolution=0.02")
    assert [row["status"] for row in flagged_in(tmp_path)] == ["missing"] * 3


def test_a_wall_that_goes_from_one_wrong_place_to_another_has_shifted(works, tmp_path):
    for name, shift in (("first", 0.2), ("second", -0.2)):
        capture = Built({"true": (shift, 0, shift, 0)}, ()).write_map(tmp_path / f"{name}.yaml")
        survey(works.model, capture, tmp_path / name)
    onplan("progress", tmp_path / "first", tmp_path / "second", "-o", tmp_path)
    assert [row["change"] for row in rows_in(tmp_path / "changes.csv")] == ["shifted"]
