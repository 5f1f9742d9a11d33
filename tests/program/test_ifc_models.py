"""What is read from a model besides its geometry, and how a broken one is refused."""

import csv
import json
import zipfile

import ifcopenshell
import ifcopenshell.validate
import numpy as np
import pytest
from ifc_writing import Step, axes, box, flat_axes, mapped, point
from PIL import Image

from bench.harness import DATA, onplan, survey
from bench.models import door_errors
from bench.outlines import solid_of

IDENTITY = f"CARTESIANTRANSFORMATIONOPERATOR3D($,$,{point(0, 0, 0)},$,$)"


def read(model, folder, *flags):
    return onplan("plan", model.write(folder / "model.ifc"), "-o", folder, "--json", *flags)


def test_the_demos_model_is_valid(demo):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(demo.model), log, express_rules=True)
    assert log.statements == []


def test_the_landmark_table_gives_each_door_lift_and_stair_of_the_demo(demo):
    with (demo.folder / "plan" / "landmarks.csv").open() as file:
        rows = list(csv.DictReader(file))
    doors = ifcopenshell.open(demo.model).by_type("IfcDoor")
    assert {row["id"] for row in rows if row["kind"] == "door"} == {door.GlobalId for door in doors}
    first = {row["kind"]: row for row in reversed(rows)}
    keys = ("x", "y", "normal_x", "normal_y", "width")
    assert [float(first["lift"][key]) for key in keys] == pytest.approx([31.6, 6.6, -1, 0, 1])
    assert [float(first["stair"][key]) for key in keys] == pytest.approx([33.2, 4.2, 0, 1, 1.2])


def test_the_navigation_map_bars_the_stairwell_and_leaves_doorways_open(demo):
    greys = np.array(Image.open(demo.folder / "plan/storey-3.pgm"))[::-1]
    origin = onplan("info", demo.folder / "plan/storey-3.yaml", "--json").json["origin"][:2]
    places = {(33.2, 3): 0, (31, 3): 254, (30, 4.2): 254, (30, 2): 0, (10, 18): 205}
    for place, grey in places.items():
        column, row = (np.subtract(place, origin) / 0.05).astype(int)
        assert greys[row, column] == grey, place


def test_storeys_that_look_alike_are_rivals_until_one_is_named(demo, tmp_path):
    model = ifcopenshell.open(demo.model)
    for wall in model.by_type("IfcWall"):
        if wall.Name in ("Partition", "Corridor wall"):
            wall.Representation = None
    model.write(tmp_path / "shell.ifc")
    files = tmp_path / "shell.ifc", tmp_path / "recording.mcap", tmp_path
    onplan("simulate", files[0], "-o", tmp_path, "--storey", "first FLOOR", "--length", 30)
    result = survey(*files).json
    assert result["status"] == "ambiguous"
    assert "--storey" in result["reason"]
    assert survey(*files, "--storey", "First floor").code == 0
    found, truth = (np.loadtxt(tmp_path / f"{n}.tum")[:, 1:4] for n in ("trajectory", "truth"))
    assert found == pytest.approx(truth, abs=0.05)
    assert found[0, 2] == pytest.approx(3.4)


def test_a_wrong_storey_is_overruled(demo, tmp_path):
    run = survey(demo.model, demo.site / "recording.mcap", tmp_path, "--storey", "First floor")
    assert run.json["placements"][0]["storey"] == "Ground floor"
    assert "fits far better on 'Ground floor'" in run.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_model_that_an_editor_saved_gives_the_same_plan(demo, tmp_path, encoding):
    (tmp_path / "clinic.ifc").write_text(demo.model.read_text(), encoding, newline="\r\n")
    run = onplan("plan", tmp_path / "clinic.ifc", "-o", tmp_path, "--json")
    assert run.json == json.loads((demo.folder / "plan/plan.json").read_text())


def test_the_cut_is_at_the_sensors_height_under_or_through_a_window(tmp_path):
    model = Step()
    model.storey()
    wall = model.product(box(4, 0.2))
    hole = model.product(box(1, 0.4, axes(0, 0, 0.9), 1.2), "OPENINGELEMENT")
    model.rooted("RELVOIDSELEMENT", f"{wall},{hole}")
    for height, length in ((0.3, 4), (1.5, 3)):
        (storey,) = read(model, tmp_path, "--sensor-height", height).json["storeys"]
        assert solid_of(storey).area == pytest.approx(0.2 * length, rel=0.01)


def test_a_model_far_from_the_origin_is_surveyed_as_exactly(demo, tmp_path):
    model = ifcopenshell.open(demo.model)
    for storey in model.by_type("IfcBuildingStorey"):
        origin = storey.ObjectPlacement.RelativePlacement.Location
        origin.Coordinates = (1.5e6, 5.4e6, origin.Coordinates[2])
    model.write(tmp_path / "far.ifc")
    assert survey(tmp_path / "far.ifc", demo.site / "recording.mcap", tmp_path).code == 0
    found = np.loadtxt(tmp_path / "trajectory.tum")[:, 1:3] - [1.5e6, 5.4e6]
    assert found == pytest.approx(np.loadtxt(demo.folder / "trajectory.tum")[:, 1:3], abs=0.005)


def test_names_properties_and_glass_are_read(tmp_path):
    model = Step()
    model.storey(r"\X2\042D04420430\X0\ \S\d \X\E9 it''s /* \\")
    wall = model.product(box(4, 0.2), name="=cmd()")
    pane = model.product(box(4, 0.02, axes(0, 2, 0)))
    bearing = "([PROPERTYSINGLEVALUE('LoadBearing',$,IFCBOOLEAN(.T.),$)])"
    model.rooted(
        "RELDEFINESBYPROPERTIES",
        f"({wall}),{model.rooted('PROPERTYSET', bearing, 'Pset_WallCommon')}",
    )
    model.rooted("RELASSOCIATESMATERIAL", f"({pane}),[MATERIAL('Verre clair',$,$)]")
    model.product(box(0.3, 0.3, axes(0, 4, 0)), "COLUMN", "=1+1")
    (storey,) = read(model, tmp_path).json["storeys"]
    assert storey["name"] == "Эта ä é it's /* \\"
    assert [(e["load_bearing"], e["glass"]) for e in storey["elements"][:2]] == [
        (True, False),
        (False, True),
    ]
    assert "'=1+1" in (tmp_path / "landmarks.csv").read_text()


def test_the_placement_is_trusted_over_the_elevation(tmp_path):
    model = Step()
    model.storey(z=6.0, elevation=0.0)
    model.product(box(4, 0.2, axes(0, 0, 6)))
    assert read(model, tmp_path).json["storeys"][0]["elevation"] == 6


def test_storeys_are_found_where_the_model_has_none(tmp_path):
    model = Step()
    for z in (0, 3.5):
        model.product(box(4, 0.2, axes(0, 0, z)))
    run = read(model, tmp_path)
    assert [storey["elevation"] for storey in run.json["storeys"]] == [0, 3.5]
    assert "no storeys" in run.err


def test_an_empty_cut_lists_the_heights_that_have_walls(tmp_path):
    model = Step()
    model.storey()
    model.product(box(4, 0.2, axes(0, 0, 2)))
    assert "walls from 2.00 to 5.00 m" in read(model, tmp_path).err
    assert read(model, tmp_path, "--sensor-height", 2.5).code == 0


def test_the_map_conversion_is_in_metres_and_is_not_applied(tmp_path):
    model = Step(unit=".MILLI.")
    model.product(box(4000, 200, height=3000.0))
    system = "[PROJECTEDCRS('EPSG:32632',$,$,$,$,$,[SIUNIT(*,.LENGTHUNIT.,$,.METRE.)])]"
    model.add(f"MAPCONVERSION({model.context},{system},500000.,5400000.,12.,0.,1.,0.001)")
    plan = read(model, tmp_path).json
    assert plan["map_conversion"] == {
        "system": "EPSG:32632",
        "origin": [5e5, 5.4e6, 12],
        "angle_deg": 90,
        "scale": 1,
    }
    assert plan["extent"] == [-2, -0.1, 2, 0.1]


@pytest.mark.parametrize(
    ("item", "why"),
    [("[SECTIONEDSPINE($,$,$)]", "IFCSECTIONEDSPINE"), ("#99999", "#99999 is not in")],
)
def test_an_element_that_cannot_be_read_is_named(tmp_path, item, why):
    model = Step()
    model.product(box(4, 0.2))
    model.product(item, name="Odd one")
    (skipped,) = read(model, tmp_path).json["skipped"]
    assert "Odd one" in skipped["what"]
    assert why in skipped["why"]


def cyclic_placement(model):
    model.product(box(1, 1), place=model.add(f"LOCALPLACEMENT({model.next_id()},{model.origin})"))


def cyclic_boolean(model):
    other = model.add(box(1, 1)[1:-1])
    model.product(model.add(f"BOOLEANRESULT(.DIFFERENCE.,{model.next_id()},{other})"))


def cyclic_whole(model):
    wall = model.product(box(1, 1))
    model.rooted("RELAGGREGATES", f"{wall},({wall})")


def nested_maps(model, depth=500, copies=1):
    item = model.add(box(1, 1)[1:-1])
    for _ in range(depth):
        item = model.add(mapped(model, ",".join([item] * copies), IDENTITY)[1:-1])
    model.product(item)


def nested_across_products(model):
    item = block = model.add(f"BLOCK({model.origin},1.,1.,3.)")
    for _ in range(120):
        item = model.add(f"BOOLEANRESULT(.UNION.,{block},{item})")
        model.product(item)


def doubled_curves(model):
    curve = model.add(f"CIRCLE({flat_axes()},1.)")
    for _ in range(60):
        segment = model.add(f"COMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{curve})")
        curve = model.add(f"COMPOSITECURVE(({segment},{segment}),.F.)")
    profile = f"[ARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{curve})]"
    model.product(f"[EXTRUDEDAREASOLID({profile},$,[DIRECTION((0.,0.,1.))],3.)]")


@pytest.mark.parametrize(
    ("spoil", "told"),
    [
        (cyclic_placement, "cycle"),
        (cyclic_boolean, "cycle"),
        (cyclic_whole, "cycle"),
        (nested_maps, "nested more than"),
        (nested_across_products, "nested more than"),
        (lambda model: nested_maps(model, 30, 10), "million corners"),
        (doubled_curves, "composite curves are nested"),
        (lambda model: model.add(f"WALL({'(' * 10**5}{')' * 10**5})"), "nested more than"),
    ],
)
def test_a_model_that_would_never_end_is_refused(tmp_path, spoil, told):
    model = Step()
    spoil(model)
    run = read(model, tmp_path)
    assert run.code == 2
    assert told in run.err


def test_cut_off_and_oversized_models_are_refused(demo, tmp_path):
    text = demo.model.read_bytes()
    (tmp_path / "cut.ifc").write_bytes(text[: len(text) // 2])
    for name, content in (("whole", text), ("bomb", text + bytes(200 << 20))):
        with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("folder/Model.IFC", content)
    (tmp_path / "cut.ifczip").write_bytes((tmp_path / "whole").read_bytes()[:5000])
    with (tmp_path / "huge.ifc").open("wb") as file:
        file.write(text)
        file.truncate(3 << 30)
    assert onplan("info", tmp_path / "whole").code == 0
    for name, told in (
        ("cut.ifc", "cut off"),
        ("cut.ifczip", "cut off"),
        ("bomb", "past the limit"),
        ("huge.ifc", "2 GB"),
    ):
        run = onplan("info", tmp_path / name)
        assert run.code == 2
        assert told in run.err


@pytest.mark.usefixtures("laser_data")
def test_every_real_model_has_the_doors_of_its_reference():
    files = list((DATA / "plans" / "ifc").glob("*.ifc*"))
    assert len(files) == 16
    for file in files:
        same, worst = door_errors(file, onplan("info", file, "--json").json)
        assert same, file
        assert worst < 0.15, file


def test_strays_and_other_kinds_are_left_out_and_named(tmp_path):
    model = Step()
    for y in (0, 2, 4, 5.4e6):
        model.product(box(4, 0.2, axes(0, y, 0)))
    model.product(box(0.1, 0.1), "BUILDINGELEMENTPROXY", "Elevator call button")
    plan = read(model, tmp_path).json
    assert (plan["extent"], plan["landmarks"]) == ([-2, -0.1, 2, 4.1], [])
    assert "1 x proxy" in str(plan["skipped"])
    assert "from the building" in str(plan["skipped"])
