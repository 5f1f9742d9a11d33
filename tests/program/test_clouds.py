"""Point clouds of the works, as other libraries write them."""

import json
import re

import laspy
import numpy as np
import plyfile
import pyproj
import pytest
import shapely
from works import MISSING, MOVED, PLANNED, Built, turn, write_model

from bench.harness import onplan, survey

FOOT = 1200 / 3937
CORNERS = np.array([[0, 0, 0], [14, 0, 0], [14, 9, 2.8], [0, 9, 2.8]])


def write_ply(file, points, **form):
    vertices = np.zeros(len(points), [("red", "u1"), ("x", "f8"), ("y", "f8"), ("z", "f8")])
    vertices["x"], vertices["y"], vertices["z"] = points.T
    faces = np.array([([0, 1, 2],)], [("vertex_indices", "i4", (3,))])
    parts = ((vertices, "vertex"), (faces, "face"))
    plyfile.PlyData([plyfile.PlyElement.describe(*part) for part in parts], **form).write(file)


def write_las(file, points, system=None, version="1.4"):
    header = laspy.LasHeader(version=version, point_format=6 if version == "1.4" else 3)
    header.offsets, header.scales = points[0].round(), np.full(3, 0.0005)
    if system:
        header.add_crs(pyproj.CRS(system))
    cloud = laspy.LasData(header)
    cloud.xyz = points
    cloud.write(file)


def write_pcd(file, points, data="binary"):
    rows = np.c_[np.ones(len(points)), points]
    rows[5, 1:] = np.nan
    with file.open("wb") as out:
        out.write(
            b"# .PCD v0.7\nVERSION 0.7\nFIELDS intensity x y z\nSIZE 4 4 4 4\nTYPE F F F F\n"
            b"COUNT 1 1 1 1\nWIDTH %d\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS %d\nDATA %s\n"
            % (len(rows), len(rows), data.encode())
        )
        if data == "ascii":
            np.savetxt(out, rows, "%.4f")
        else:
            out.write(rows.astype("<f4").tobytes())


def write_table(file, points):
    lines = [f"{i};{x:.4f};{y:.4f};{z:.4f}" for i, (x, y, z) in enumerate(points)]
    file.write_text("\r\n".join(["No;X;Y;Z", *lines]).replace(".", ","), "utf-8-sig")


def surveyors_csv(headings, units=1, numbered=True):
    def write(file, points):
        rows = np.c_[np.arange(len(points)), points[:, [1, 0, 2]] / units]
        np.savetxt(
            file, rows if numbered else rows[:, 1:], "%.4f", ",", header=headings, comments=""
        )

    return write


WRITERS = {
    "binary PLY": write_ply,
    "big-endian PLY": lambda file, points: write_ply(file, points, byte_order=">"),
    "text PLY": lambda file, points: write_ply(file, points, text=True),
    "binary PCD": write_pcd,
    "text PCD": lambda file, points: write_pcd(file, points, "ascii"),
    "LAS 1.2": lambda file, points: write_las(file, points, version="1.2"),
    "LAS 1.4 in feet": lambda file, points: write_las(file, points / FOOT, "EPSG:2263"),
    "LAS 1.2 in feet": lambda file, points: write_las(file, points / FOOT, "EPSG:2227", "1.2"),
    "a surveyor's CSV": surveyors_csv("Point,Northing,Easting,Elevation"),
    "a CSV with units": surveyors_csv(
        "Northing (ft),Easting (ft),Elevation (m)", [FOOT, FOOT, 1], numbered=False
    ),
    "PNEZ with a row of units": surveyors_csv("P,N,E,Z\n,ft,ft,ft", FOOT),
    "XYZ": lambda file, points: np.savetxt(file, points, "%.4f"),
    "a spreadsheet's CSV": write_table,
}


def storeys_in(folder):
    return {
        storey["name"]: {each["name"] or each["id"]: each for each in storey["elements"]}
        for storey in json.loads((folder / "deviations.json").read_text())["storeys"]
    }


def flagged(elements):
    return {name for name, each in elements.items() if each["status"] not in ("ok", "unseen")}


def assert_lands(result, in_cloud, on_plan):
    assert result["status"] == "located", result["reason"]
    matrix = np.array(result["placements"][0]["plan_from_capture"])
    assert in_cloud @ matrix[:, :3].T + matrix[:, 3] == pytest.approx(on_plan, abs=0.02)


@pytest.mark.parametrize("form", WRITERS)
def test_each_format_gives_the_same_cloud(form, tmp_path):
    points = Built().cloud(0.15) + np.array([30, -20, 5])
    WRITERS[form](tmp_path / "cloud", points)
    info = onplan("info", tmp_path / "cloud", "--json").json
    assert info["points"] == len(points)
    assert info["size_m"] == pytest.approx([13.4, 8.4, 2.8], abs=0.02)


@pytest.mark.parametrize(("roll", "flags"), [(0.05, []), (-1.57, []), (1.57, ["--up=-y"])])
def test_a_tilted_cloud_far_out_is_compared_and_shows_the_lean(works, tmp_path, roll, flags):
    def posed(points):
        return points @ (turn(0, 0, roll) @ turn(2, 0.04)).T + [365000, 5621000, 60]

    write_las(tmp_path / "scan.las", posed(Built(lean=0.02).cloud()))
    result = survey(works.model, tmp_path / "scan.las", tmp_path, *flags).json
    assert_lands(result, posed(CORNERS), CORNERS)
    (found,) = storeys_in(tmp_path).values()
    # On its side, the cloud shows one jamb of the shifted door too poorly to blame anyone.
    assert flagged(found) - {"shifted"} == {
        MOVED,
        MISSING,
        "column",
        "narrow",
        "leaning",
        "extra-1",
    }
    assert found["shifted"]["status"] == "moved" or (flags and found["shifted"]["status"] != "ok")
    assert found[MOVED]["offset_m"] == pytest.approx(0.08, abs=0.005)
    lean = found["leaning"]["lean"] * np.array(found["leaning"]["lean_direction"])
    assert lean == pytest.approx([0.02, 0], abs=0.002)


def test_a_cloud_of_two_floors_is_split_and_each_has_its_own_faults(tmp_path):
    model = write_model(tmp_path / "tower.ifc", (("Lower", 0), ("Upper", 3.1)))
    upper = Built({"true": (0.1, 0, 0.1, 0)}, ()).cloud() + np.array([0, 0, 3.1])
    write_ply(tmp_path / "scan.ply", np.vstack([Built({}, ()).cloud(), upper]) @ turn(1).T)
    result = survey(model, tmp_path / "scan.ply", tmp_path).json
    assert_lands(result, CORNERS @ turn(1).T, CORNERS)
    found = {name: flagged(elements) for name, elements in storeys_in(tmp_path).items()}
    assert found == {"Lower": set(), "Upper": {"true"}}
    assert survey(model, tmp_path / "scan.ply", tmp_path, "--level=1", "--storey=Lower").code == 0
    assert list(storeys_in(tmp_path)) == ["Lower"]
    assert not (tmp_path / "map-2.yaml").exists()


def test_a_cloud_in_millimetres_is_refused_until_its_unit_is_given(works, tmp_path):
    write_ply(tmp_path / "scan.ply", 1000 * Built().cloud(0.08))
    run = survey(works.model, tmp_path / "scan.ply", tmp_path)
    assert (run.code, "--cloud-units" in run.err) == (2, True)
    result = survey(works.model, tmp_path / "scan.ply", tmp_path, "--cloud-units", "mm").json
    assert_lands(result, 1000 * CORNERS, CORNERS)


@pytest.mark.parametrize("form", ["binary PLY", "text PCD", "LAS 1.2"])
def test_a_cloud_that_is_cut_off_says_how_much_is_lost(form, tmp_path):
    file = tmp_path / "cloud"
    WRITERS[form](file, Built().cloud(0.15))
    file.write_bytes(file.read_bytes()[:-5000])
    assert "cut off" in " ".join(onplan("info", file, "--json").json["warnings"])


def test_a_wall_that_gave_no_points_is_unseen_and_one_half_built_is_partly_missing(works, tmp_path):
    points = Built({MISSING: (0, 0, 0, -1.5)}, ()).cloud()
    is_dark = shapely.contains_xy(shapely.box(*PLANNED["true"]).buffer(0.02), *points.T[:2])
    write_ply(tmp_path / "scan.ply", points[~is_dark])
    assert survey(works.model, tmp_path / "scan.ply", tmp_path).code == 0
    (found,) = storeys_in(tmp_path).values()
    assert (flagged(found), found["true"]["status"]) == ({MISSING}, "unseen")
    assert found[MISSING]["headline"] == "Wall partly missing"


def test_a_storey_that_stands_off_the_other_is_warned_of(tmp_path):
    model = write_model(tmp_path / "tower.ifc", (("Lower", 0), ("Upper", 3.1)))
    floor = Built({}, ()).cloud()
    write_ply(tmp_path / "scan.ply", np.vstack([floor, floor + np.array([0.15, 0, 3.1])]))
    (warning,) = survey(model, tmp_path / "scan.ply", tmp_path).json["warnings"]
    assert int(re.search(r"stands (\d+) mm off", warning)[1]) == pytest.approx(150, abs=5)


def test_map_coordinates_outlast_a_stray_point_but_not_32_bits_or_degrees(tmp_path):
    points = Built().cloud(0.15) + np.array([365000, 5621000, 60])
    write_ply(tmp_path / "stray.ply", np.vstack([[0, 0, 1], points]))
    info = onplan("info", tmp_path / "stray.ply", "--json").json
    assert info["size_m"] == pytest.approx([13.4, 8.4, 2.8], abs=0.02)
    write_pcd(tmp_path / "coarse.pcd", points)
    assert "round them to 0.5 m" in onplan("info", tmp_path / "coarse.pcd").err
    write_las(tmp_path / "degrees.las", points / 1e5, "EPSG:4326")
    assert "latitudes" in onplan("info", tmp_path / "degrees.las").err


def test_a_bad_cell_is_refused_with_its_line(tmp_path):
    file = tmp_path / "cloud.xyz"
    file.write_text("1.5 2.5 3.5\n" * 3000 + "1.5 two 3.5\n")
    run = onplan("info", file)
    assert (run.code, "line 3001" in run.err) == (2, True)


def test_the_real_compressed_scan_has_one_floor(laser_data):
    info = onplan("info", laser_data / "clouds/room-scan1.pcd", "--json").json
    assert (info["points"], len(info["levels_m"])) == (112586, 1)
