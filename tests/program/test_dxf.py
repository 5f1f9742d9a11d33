"""DXF files written by ezdxf: one flat, drawn and saved in many ways."""

import ezdxf
import ezdxf.disassemble
import ezdxf.xclip
import numpy as np
import pytest
import shapely
from flat import DOORS, WALLS, assert_is_the_flat, rings

from bench.drawings import TRUE_UNITS
from bench.harness import DATA, onplan
from bench.outlines import faces_of, share_near, solid_of


def draw_flat(space, unit=1.0, layer="A-WALL", shift=0.0):
    def at(x, y):
        return (x + shift) / unit, y / unit

    for ring in rings(WALLS):
        space.add_polyline2d([at(*corner) for corner in ring], dxfattribs={"layer": layer})
    for x, y in DOORS:
        space.add_arc(at(x - 0.45, y + 0.05), 0.9 / unit, 0, 90, dxfattribs={"layer": "2"})
        space.add_line(at(x - 0.45, y + 0.05), at(x - 0.45, y + 0.95), dxfattribs={"layer": "2"})
    for i in range(8):
        space.add_line(at(1 + 0.28 * i, 1), at(1 + 0.28 * i, 2), dxfattribs={"layer": "3"})
    space.add_circle(at(6, 2), 0.6 / unit, dxfattribs={"layer": "3"})


def read(document, folder, *flags, form="asc"):
    document.saveas(folder / "flat.dxf", fmt=form)
    return onplan("plan", folder / "flat.dxf", "-o", folder, "--json", *flags)


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_each_version_and_form_gives_the_flat_with_its_layer_in_a_code_page(
    tmp_path, version, form
):
    document = ezdxf.new(version)
    document.encoding = "cp1251"
    draw_flat(document.modelspace(), layer="СТЕНЫ_墙")
    plan = read(document, tmp_path, form=form).json
    assert_is_the_flat(plan)
    assert [layer["name"] for layer in plan["layers"] if layer["used"]] == ["СТЕНЫ_墙"]


@pytest.mark.parametrize("unit", [0.001, 0.01, 0.0254, 0.3048])
def test_a_wrong_unit_is_corrected_and_nameless_walls_are_found(tmp_path, unit):
    document = ezdxf.new(units=6)
    draw_flat(document.modelspace(), unit, layer="1")
    run = read(document, tmp_path)
    assert_is_the_flat(run.json)
    assert "says that it is in metres" in run.err


def test_an_absent_unit_is_found(tmp_path):
    document = ezdxf.new("R12")  # It has no $INSUNITS.
    draw_flat(document.modelspace(), 0.001)
    assert_is_the_flat(read(document, tmp_path).json)


def test_flags_override_the_unit_and_the_layers(tmp_path):
    document = ezdxf.new()
    draw_flat(document.modelspace())
    document.modelspace().add_line((0, 0), (7, 0), dxfattribs={"layer": "Screen"})
    assert read(document, tmp_path, "--layers", "scr*", "--plan-units", "2").json["extent"][
        2
    ] == pytest.approx(14, abs=0.01)
    assert "Choose from 'A-WALL'" in read(document, tmp_path, "--layers", "muri").err
    assert "Give --plan-units" in read(document, tmp_path, "--plan-resolution", 0.05).err


def test_the_unit_is_found_when_all_layers_are_switched_off(tmp_path):
    document = ezdxf.new(units=4)
    draw_flat(document.modelspace(), 0.001)
    for layer in ("A-WALL", "2", "3"):
        document.layers.add(layer).off()
    assert read(document, tmp_path, "--layers", "A-WALL").json["unit"] == 0.001


def test_the_plans_are_found_beside_an_elevation_and_under_a_frozen_layer(tmp_path):
    document = ezdxf.new()
    space = document.modelspace()
    for shift in (0, 30):
        draw_flat(space, shift=shift)
    for inset in (0, 0.3):
        space.add_lwpolyline(
            shapely.box(inset, inset - 6, 12 - inset, -3 - inset).exterior.coords,
            dxfattribs={"layer": "A-WALL"},
        )
    document.layers.add("A-WALL-OLD").freeze()
    space.add_line((0, 2), (12, 2), dxfattribs={"layer": "A-WALL-OLD"})
    space.add_polymesh((2, 2))
    plan = read(document, tmp_path).json
    assert len(plan["storeys"]) == 2
    assert min(storey["extent"] for storey in plan["storeys"]) == pytest.approx(
        [0, 0, 12, 8], abs=0.01
    )
    assert "POLYLINE" in str(plan["skipped"])


def add_curves(block):
    flipped = {"extrusion": (0, 0, -1)}
    block.add_lwpolyline([(0, 0, 0.5), (4, 0, -0.3), (8, 1, 0)], "xyb", dxfattribs=flipped)
    block.add_arc((0, 4), 3, 20, 150, dxfattribs=flipped)
    block.add_ellipse((8, 8), (3, 1), 0.6, 0.3, 3, dxfattribs=flipped)
    block.add_rational_spline([(0, 12), (3, 15), (6, 11), (9, 14)], [1, 2, 0.5, 1])


def test_curves_in_flipped_frames_and_nested_mirrored_blocks_lie_where_ezdxf_puts_them(tmp_path):
    document = ezdxf.new()
    add_curves(document.blocks.new("inner", base_point=(1, 2)))
    document.blocks.new("outer").add_blockref("inner", (3, 0), {"rotation": 30, "xscale": -1})
    space = document.modelspace()
    space.add_blockref("outer", (5, 5), {"rotation": -70, "layer": "Wall"}).grid((1, 2), (0, 21))
    ours = solid_of(read(document, tmp_path, "--plan-units", "m").json["storeys"][0])
    paths = ezdxf.disassemble.to_paths(
        ezdxf.disassemble.to_primitives(ezdxf.disassemble.recursive_decompose(space))
    )
    theirs = shapely.MultiLineString([[v.vec2 for v in path.flattening(0.001)] for path in paths])
    assert theirs.length > 60
    assert min(share_near(faces_of(ours), theirs, 0.02), share_near(theirs, ours, 0.02)) > 0.99


def test_hatches_multilines_and_wide_polylines_are_solid_walls(tmp_path):
    document = ezdxf.new()
    space, wall = document.modelspace(), {"layer": "Wall"}
    edges = space.add_hatch(dxfattribs=wall).paths.add_edge_path()
    edges.add_arc((0, 0), 3, 0, 90)
    edges.add_line((0, 3), (0, 2.7))
    edges.add_arc((0, 0), 2.7, 0, 90, ccw=False)
    edges.add_line((2.7, 0), (3, 0))
    space.add_lwpolyline([(5, 0), (5, 4)], dxfattribs={**wall, "const_width": 0.2})
    space.add_mline([(7, 0), (7, 4)], dxfattribs={**wall, "scale_factor": 0.25})
    ours = solid_of(read(document, tmp_path, "--plan-units", "m").json["storeys"][0])
    assert ours.area == pytest.approx(np.pi / 4 * (9 - 2.7**2) + 4 * 0.2 + 4 * 0.25, rel=0.02)


@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
def test_each_side_of_a_polyline_has_its_own_width(tmp_path, kind):
    document = ezdxf.new()
    corners = [(0, 0, 0.4, 0.4), (4, 0, 0.1, 0.1), (10, 0, 0, 0)]
    getattr(document.modelspace(), kind)(corners, "xyse", dxfattribs={"layer": "Wall"})
    ours = solid_of(read(document, tmp_path, "--plan-units", "m").json["storeys"][0])
    assert ours.area == pytest.approx(4 * 0.4 + 6 * 0.1, rel=0.02)


def test_a_clipped_block_is_warned_of_and_the_size_is_told_in_metres(tmp_path):
    document = ezdxf.new(units=4)
    draw_flat(document.blocks.new("flat"), 0.001)
    clip = ezdxf.xclip.XClip(document.modelspace().add_blockref("flat", (0, 0)))
    clip.set_block_clipping_path([(0, 0), (3000, 3000)])
    document.saveas(tmp_path / "flat.dxf")
    run = onplan("info", tmp_path / "flat.dxf")
    left, bottom, right, top = WALLS.bounds
    assert "XCLIP" in run.err
    assert f"{right - left:.1f} x {top - bottom:.1f} m" in run.out


@pytest.mark.parametrize(
    ("depth", "copies", "last", "told"),
    [(3, 1, "0", "cycle"), (200, 1, "end", "nested"), (20, 10, "end", "millions")],
)
def test_blocks_that_would_never_end_are_refused(tmp_path, depth, copies, last, told):
    document = ezdxf.new()
    document.blocks.new("end").add_line((0, 0), (1, 0))
    for i in range(depth):
        block = document.blocks.new(str(i))
        for _ in range(copies):
            block.add_blockref(str(i + 1) if i + 1 < depth else last, (0, 0))
    document.modelspace().add_blockref("0", (0, 0))
    run = read(document, tmp_path)
    assert run.code == 2
    assert told in run.err


def test_deep_blocks_are_refused_when_the_inner_ones_are_inserted_first(tmp_path):
    document = ezdxf.new()
    document.blocks.new("0").add_line((0, 0), (1, 0))
    for i in range(1, 100):
        document.blocks.new(str(i)).add_blockref(str(i - 1), (0, 0))
        document.modelspace().add_blockref(str(i), (0, 0))
    run = read(document, tmp_path)
    assert (run.code, "nested" in run.err) == (2, True)


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_cut_off_drawing_is_refused(tmp_path, form):
    read(ezdxf.new(), tmp_path, form=form)
    file = tmp_path / "flat.dxf"
    file.write_bytes(file.read_bytes()[:5001])
    assert "cut off" in onplan("info", file).err


@pytest.mark.usefixtures("laser_data")
def test_every_real_drawing_has_its_true_unit_and_some_rooms():
    plans = {f.stem: onplan("info", f, "--json").json for f in (DATA / "plans" / "dxf").iterdir()}
    assert len(plans) == 11
    for name, plan in plans.items():
        assert plan["unit"] == pytest.approx(TRUE_UNITS[name]), name
        assert len(plan["storeys"][0]["rooms"]) >= 4, name
    assert (
        plans["house_us_2004"]["landmarks"][0]["x"]
        == plans["house_us_2004_binary"]["landmarks"][0]["x"]
    )


@pytest.mark.parametrize("layer", ["Level 1 Floor Plan", "PLANTA BAJA", "Walls above ground"])
def test_no_name_hides_the_only_walls(tmp_path, layer):
    document = ezdxf.new()
    draw_flat(document.modelspace(), layer=layer)
    document.modelspace().add_line((20, 20), (900, 900), dxfattribs={"layer": layer})
    assert_is_the_flat(read(document, tmp_path).json)


@pytest.mark.parametrize("angle", [0, 10, 45])
def test_single_line_walls_divide_their_rooms_at_any_angle(tmp_path, angle):
    document = ezdxf.new()
    block = document.blocks.new("rooms")
    block.add_lwpolyline([(0, 0), (12, 0), (12, 8), (0, 8)], close=True)
    for x in (3, 6.5, 9):
        block.add_line((x, 0), (x, 8))
    document.modelspace().add_blockref("rooms", (0, 0), {"rotation": angle})
    assert len(read(document, tmp_path).json["storeys"][0]["rooms"]) == 4


def test_a_tangle_of_lines_is_skipped_and_named(tmp_path):
    document = ezdxf.new()
    draw_flat(document.modelspace())
    document.blocks.new("stroke").add_line((0, 0), (5, 0))
    document.modelspace().add_blockref("stroke", (0, 0), {"layer": "X"}).grid(
        (200, 200), (0.01, 0.01)
    )
    plan = read(document, tmp_path).json
    assert_is_the_flat(plan)
    assert plan["skipped"][0]["what"] == "layer 'X'"


def test_a_face_whose_corner_is_nan_does_no_harm(tmp_path):
    groups = "0 SECTION 2 ENTITIES 0 POLYLINE 70 64 0 VERTEX 70 192 0 VERTEX 70 128 71 1 72 nan"
    (tmp_path / "face.dxf").write_text(f"{groups} 0 ENDSEC 0 EOF ".replace(" ", "\n"))
    run = onplan("info", tmp_path / "face.dxf")
    assert (run.code, "no walls" in run.err) == (2, True)
