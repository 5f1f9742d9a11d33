"""What a survey says of each element, on a works whose faults are known."""

import csv
import json

import numpy as np
import pytest
import shapely
from walking import walk
from works import EXTRA, MISSING, MOVED, PLANNED, STOREY, Built

from bench.harness import onplan, survey


def shift_of(element):
    return element["offset_m"] * np.array(element["direction"])


def statuses(folder):
    (storey,) = json.loads((folder / "deviations.json").read_text())["storeys"]
    return {each["name"] or each["id"]: each["status"] for each in storey["elements"]}


def test_the_faults_are_flagged_and_the_furniture_is_not(works):
    assert {name: s for name, s in statuses(works.folder).items() if s != "ok"} == {
        MOVED: "moved",
        "column": "moved",
        "narrow": "moved",
        "shifted": "moved",
        MISSING: "missing",
        "in the store": "unseen",
        "extra-1": "extra",
    }


def test_offsets_widths_and_room_sizes_are_those_that_were_built(works):
    found = works.elements
    for name, shift in ((MOVED, (0.08, 0)), ("column", (0, 0.1)), ("shifted", (0.14, 0))):
        assert shift_of(found[name]) == pytest.approx(shift, abs=0.015), name
    assert found["true"]["offset_m"] < 0.01
    assert found["narrow"]["width_m"] == pytest.approx(0.72, abs=0.025)
    assert found["right"]["width_m"] == pytest.approx(1, abs=0.025)
    assert found["extra-1"]["middle"] == pytest.approx(np.reshape(EXTRA, (2, 2)).mean(0), abs=0.1)
    (room,) = (each for each in works.rooms if each["planned_m"] == pytest.approx(3.9))
    assert room["built_m"] == pytest.approx(3.98, abs=0.015)


def test_the_table_has_the_promised_columns_and_no_formulas(works):
    with (works.folder / "deviations.csv").open() as file:
        headings, *rows = csv.reader(file)
    assert ",".join(headings) == "element,kind,storey,status,x,y,offset_m,sigma_m,rotation_deg,seen"
    (row,) = (row for row in rows if row[0] == works.elements[MOVED]["id"])
    assert row[1:4] == ["wall", "'" + STOREY, "moved"]
    assert [float(cell) for cell in row[4:7]] == pytest.approx([4.26, 1.9, 0.08], abs=0.01)


def test_the_tolerance_decides_what_is_moved(works, tmp_path):
    survey(works.model, works.map, tmp_path, "--tolerance", 0.105)
    assert [name for name, status in statuses(tmp_path).items() if status == "moved"] == ["shifted"]


def test_a_wall_that_turned_about_its_middle_is_moved(works, tmp_path):
    x0, y0, x1, y1 = PLANNED["true"]
    steps = np.linspace(y0, y1, 41)
    pieces = [(x0 + 0.04 * (y - 1.9), y, x1 + 0.04 * (y - 1.9), y + 0.08) for y in steps[:-1]]
    capture = Built({"true": None}, pieces).write_map(tmp_path / "turned.yaml")
    survey(works.model, capture, tmp_path)
    (storey,) = json.loads((tmp_path / "deviations.json").read_text())["storeys"]
    (wall,) = (each for each in storey["elements"] if each["status"] not in ("ok", "unseen"))
    assert (wall["name"], wall["status"]) == ("true", "moved")
    assert wall["rotation_deg"] == pytest.approx(-np.degrees(0.04), abs=0.3)


def test_the_largest_error_is_at_the_column_and_anchors_add_their_own(works, tmp_path):
    error = works.result["inspections"][0]["error"]
    assert error["max_m"] == pytest.approx(0.1, abs=0.02)
    assert error["max_at"] == pytest.approx([11.8, 1.8], abs=0.4)
    spots = (np.array([0.3 + 0.3j, 13.7 + 8.7j]) - 7 - 4.5j) * np.exp(-0.7j)
    pairs = zip(spots, ("0.3,1.3", "13.7,9.7"), strict=True)
    anchors = [f"--anchor={spot.real},{spot.imag}={on_plan}" for spot, on_plan in pairs]
    result = survey(works.model, works.map, tmp_path, *anchors).json
    assert result["inspections"][0]["error"]["mean_m"] == pytest.approx(1, abs=0.02)
    assert "Anchor 1 lies" in " ".join(result["warnings"])


def test_a_survey_that_is_not_located_leaves_no_deviations_behind(works, tmp_path):
    assert survey(works.model, works.map, tmp_path).code == 0
    assert survey(works.model, works.map, tmp_path, "--map-resolution", 0.05).code == 3
    left = {file.name for file in tmp_path.iterdir()}
    assert left <= {
        "result.json",
        "report.html",
        "map.yaml",
        "map.pgm",
        "survey.json",
        ".onplan-files",
    }


@pytest.mark.parametrize(
    "flag", ["--tolerance=-1", "--anchor=1,2=3,4", "--anchor=1,2", "--date=3.4.2026", "--up=z"]
)
def test_a_bad_flag_is_named(works, tmp_path, flag):
    run = survey(works.model, works.map, tmp_path, flag)
    assert run.code == 2
    assert flag.split("=")[0] in run.err


def test_a_wall_that_gives_no_return_is_not_missing(works, tmp_path):
    times, points, _ = walk()
    angles = np.linspace(-np.pi / 2, np.pi / 2, 181)
    dark = shapely.box(*PLANNED["true"]).buffer(0.01)
    with (tmp_path / "walk.clf").open("w") as log:
        for i, (time, point) in enumerate(zip(times, points, strict=True)):
            heading = 0.15 * i
            ways = np.c_[np.cos(heading + angles), np.sin(heading + angles), 0 * angles]
            ranges = Built().ranges(np.tile(point, (len(ways), 1)), ways)
            ranges[shapely.contains_xy(dark, *(point + ranges[:, None] * ways)[:, :2].T)] = 81.9
            pose = *point[:2], heading
            print("FLASER", len(ranges), *ranges, *pose, *pose, time, "host", time, file=log)
    assert survey(works.model, tmp_path / "walk.clf", tmp_path).code == 0
    found = statuses(tmp_path)
    assert (found["true"], found[MISSING]) == ("unseen", "missing")


def test_drift_is_removed_and_the_moved_walls_are_not(demo, tmp_path):
    flags = ("--odometry-error", 0.1, "--moved-walls", 3, "--range", 6, "--length", 90)
    onplan("simulate", demo.model, "-o", tmp_path, *flags)
    assert survey(demo.model, tmp_path / "recording.mcap", tmp_path).code == 0
    (storey,) = json.loads((tmp_path / "deviations.json").read_text())["storeys"]
    found = {each["id"]: each for each in storey["elements"]}
    moved = [
        part
        for part in json.loads((tmp_path / "truth.json").read_text())["parts"]
        if part["kind"] == "wall" and part["seen"] > 0.7 and np.hypot(*part["shift"]) > 0.05
    ]
    assert len(moved) >= 3
    for part in moved:
        assert shift_of(found[part["id"]]) == pytest.approx(part["shift"], abs=0.02)
