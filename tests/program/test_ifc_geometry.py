"""Each kind of IFC geometry is cut as IfcOpenShell cuts it, or as its definition says."""

import numpy as np
import pytest
import shapely
from ifc_writing import (
    Step,
    axes,
    box,
    direction,
    extruded,
    flat_axes,
    mapped,
    numbers,
    point,
    polyline,
)

from bench import ifc_oracle
from bench.harness import onplan
from bench.outlines import faces_of, share_near, solid_of

AT = flat_axes(1, 2)
PROFILES = [
    f"ROUNDEDRECTANGLEPROFILEDEF(.AREA.,$,{AT},2.,1.,0.3)",
    f"RECTANGLEHOLLOWPROFILEDEF(.AREA.,$,{AT},2.,1.,0.1,0.1,0.2)",
    f"CIRCLEPROFILEDEF(.AREA.,$,{AT},1.)",
    f"CIRCLEHOLLOWPROFILEDEF(.AREA.,$,{AT},1.,0.2)",
    f"ELLIPSEPROFILEDEF(.AREA.,$,{AT},2.,1.)",
    f"ISHAPEPROFILEDEF(.AREA.,$,{AT},1.,2.,0.1,0.2,0.1,$,$)",
    f"LSHAPEPROFILEDEF(.AREA.,$,{AT},2.,1.,0.2,0.1,$,$)",
    f"TSHAPEPROFILEDEF(.AREA.,$,{AT},2.,1.,0.1,0.2,0.1,$,$,$,$)",
    f"USHAPEPROFILEDEF(.AREA.,$,{AT},2.,1.,0.1,0.2,0.1,$,$)",
    f"CSHAPEPROFILEDEF(.AREA.,$,{AT},2.,1.,0.1,0.4,0.1)",
    f"ZSHAPEPROFILEDEF(.AREA.,$,{AT},2.,1.,0.1,0.2,0.1,$)",
    f"TRAPEZIUMPROFILEDEF(.AREA.,$,{AT},2.,1.,1.,0.3)",
    f"ARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{polyline((0, 0), (4, 0), (4, 3), (0, 0))},"
    f"([CIRCLE({flat_axes(3, 1)},0.5)]))",
    "ARBITRARYCLOSEDPROFILEDEF(.AREA.,$,[INDEXEDPOLYCURVE([CARTESIANPOINTLIST2D("
    "((0.,0.),(2.,0.),(3.,1.),(2.,2.),(0.,2.)))],"
    "(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4)),IFCLINEINDEX((4,5,1))),.F.)])",
    "ARBITRARYCLOSEDPROFILEDEF(.AREA.,$,[COMPOSITECURVE(("
    f"[COMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{polyline((0, 2), (0, 0), (2, 0))})],"
    f"[COMPOSITECURVESEGMENT(.CONTINUOUS.,.F.,[TRIMMEDCURVE([CIRCLE({flat_axes()},2.)],"
    "(IFCPARAMETERVALUE(90.)),(IFCPARAMETERVALUE(0.)),.F.,.PARAMETER.)])]),.F.)])",
]
PRISM = "[CARTESIANPOINTLIST3D(((0.,0.,0.),(4.,0.,0.),(0.,3.,0.),(1.,1.,2.)))]"
TILTED = f"[PLANE({axes(0, 0, 0.5, (1, 0, 1), (1, 0, -1))})]"
SMALL = f"[RECTANGLEPROFILEDEF(.AREA.,$,{flat_axes(2, 0)},0.4,0.6)]"
SOLIDS = [
    extruded(PROFILES[6], axes(1, 0, 0, (0, 0.2, 1)), along=(0.6, 0, 0.8)),
    f"[TRIANGULATEDFACESET({PRISM},$,.T.,((1,3,2),(1,2,4),(2,3,4),(3,1,4)),$)]",
    f"[BOOLEANCLIPPINGRESULT(.DIFFERENCE.,{box(4, 1)},[HALFSPACESOLID({TILTED},.F.)])]",
    f"[BOOLEANCLIPPINGRESULT(.DIFFERENCE.,{box(4, 1)},[POLYGONALBOUNDEDHALFSPACE({TILTED},.T.,"
    f"{axes(0, 0, 0)},{polyline((-1, 0), (1, 0), (1, 2), (-1, 2), (-1, 0))})])]",
    f"[BOOLEANRESULT(.UNION.,{box(4, 1)},{box(1, 3)})]",
    f"[BOOLEANRESULT(.INTERSECTION.,{box(4, 1)},{box(1, 3)})]",
    f"[CSGSOLID([SPHERE({axes(0, 0, 0)},1.)])]",
    f"[REVOLVEDAREASOLID({SMALL},{axes(0, 0, 0.5, (0, -1, 0))},"
    f"[AXIS1PLACEMENT({point(0, 0, 0)},{direction(0, 1, 0)})],120.)]",
    f"[SWEPTDISKSOLID({polyline((0, 0, 0), (1, 0, 2))},0.2,$,$,$)]",
    f"[EXTRUDEDAREASOLIDTAPERED({SMALL},{axes(0, 0, 0)},{direction(0, 0, 1)},1.,"
    f"[RECTANGLEPROFILEDEF(.AREA.,$,{flat_axes(2, 0)},1.,2.)])]",
]


def cut(model, folder):
    model.storey()
    run = onplan("plan", model.write(folder / "model.ifc"), "-o", folder, "--json")
    assert run.json["skipped"] == []
    return solid_of(run.json["storeys"][0])


def assert_same(ours, theirs, reach=0.004):
    assert theirs.area > 0.05
    assert share_near(faces_of(ours), faces_of(theirs), reach) > 0.99
    assert share_near(faces_of(theirs), faces_of(ours), reach) > 0.99


def assert_as_oracle(model, folder):
    ours = cut(model, folder)
    assert_same(
        ours, ifc_oracle.solid_section(ifc_oracle.wall_meshes(folder / "model.ifc")[0], 0.5)
    )


@pytest.mark.parametrize("item", [*map(extruded, PROFILES), *SOLIDS], ids=lambda item: item[1:45])
def test_profiles_and_solids(tmp_path, item):
    model = Step(degrees=True)
    model.product(item)
    assert_as_oracle(model, tmp_path)


def test_a_mirrored_and_stretched_map_in_a_chain_of_placements_in_millimetres(tmp_path):
    model = Step(unit=".MILLI.")
    item = extruded(
        f"LSHAPEPROFILEDEF(.AREA.,$,{flat_axes()},2000.,1000.,200.,$,$,$)", height=900.0
    )
    operator = (
        f"CARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM({direction(0, 1, 0)},{direction(1, 0, 0)},"
        f"{point(500, 0, 0)},2.,{direction(0, 0, 1)},1.,1.)"
    )
    outer = f"[LOCALPLACEMENT($,{axes(3000, 0, 0, ahead=(0.6, 0.8, 0))})]"
    model.product(
        mapped(model, item, operator), place=f"[LOCALPLACEMENT({outer},{axes(0, 700, 0)})]"
    )
    assert_as_oracle(model, tmp_path)


def test_an_opening_as_deep_as_its_wall_leaves_no_film(tmp_path):
    model = Step()
    turned = axes(0, 0, 0, ahead=(0.83, 0.557, 0))
    wall, opening = (
        model.product(box(5, 0.2, turned)),
        model.product(box(1, 0.2, turned), "OPENINGELEMENT"),
    )
    model.rooted("RELVOIDSELEMENT", f"{wall},{opening}")
    assert [part.area for part in cut(model, tmp_path).geoms] == pytest.approx([0.4, 0.4], abs=1e-3)


def test_a_derived_profile_is_mirrored_scaled_and_moved(tmp_path):
    swapped = f"{direction(0, 1)},{direction(1, 0)},{point(1, 0)},2."
    parent = f"[RECTANGLEPROFILEDEF(.AREA.,$,{AT},1.,2.)]"
    operator = f"[CARTESIANTRANSFORMATIONOPERATOR2D({swapped})]"
    model = Step()
    model.product(extruded(f"DERIVEDPROFILEDEF(.AREA.,$,{parent},{operator},$)"))
    assert_same(cut(model, tmp_path), shapely.box(3, 1, 7, 3))


def test_a_block_less_a_cone(tmp_path):
    model = Step()
    block, cone = (
        f"[BLOCK({axes(0, 0, 0)},3.,2.,2.)]",
        f"[RIGHTCIRCULARCONE({axes(0, 0, 0)},2.,1.)]",
    )
    model.product(f"[CSGSOLID([BOOLEANRESULT(.DIFFERENCE.,{block},{cone})])]")
    assert_same(cut(model, tmp_path), shapely.box(0, 0, 3, 2) - shapely.Point(0, 0).buffer(0.75))


def test_polygonal_faces_with_voids(tmp_path):
    """A wall along x, with a window through it."""
    outline, window = [(0, 0), (4, 0), (4, 2), (0, 2)], [(1, 0.2), (2, 0.2), (2, 1), (1, 1)]
    corners = [(x, y, z) for ring in (outline, window) for y in (0, 0.3) for x, z in ring]
    faces = [
        f"[INDEXEDPOLYGONALFACEWITHVOIDS({a},({b}))]"
        for a, b in (("(1,2,3,4)", "(12,11,10,9)"), ("(8,7,6,5)", "(13,14,15,16)"))
    ]
    for first in (1, 9):
        for i, k in ((0, 1), (1, 2), (2, 3), (3, 0)):
            faces.append(
                f"[INDEXEDPOLYGONALFACE(({first + i},{first + i + 4},{first + k + 4},{first + k}))]"
            )
    model = Step()
    listed = ",".join(map(numbers, corners))
    model.product(
        f"[POLYGONALFACESET([CARTESIANPOINTLIST3D(({listed}))],.T.,({','.join(faces)}),$)]"
    )
    assert_same(cut(model, tmp_path), shapely.box(0, 0, 1, 0.3) | shapely.box(2, 0, 4, 0.3))


@pytest.mark.parametrize("up", [(0, 0, 1), (0.6, 0, 0.8)])
def test_an_advanced_brep_with_a_cylindrical_face(tmp_path, up):
    model = Step()
    caps, loops = [], []
    for z in (-3, 3):
        vertex = model.add(f"VERTEXPOINT({point(1, 0, z)})")
        edge = model.add(f"EDGECURVE({vertex},{vertex},[CIRCLE({axes(0, 0, z)},1.)],.T.)")
        loops.append(f"[FACEBOUND([EDGELOOP(([ORIENTEDEDGE(*,*,{edge},.T.)]))],.T.)]")
        caps.append(f"[ADVANCEDFACE(({loops[-1]}),[PLANE({axes(0, 0, z)})],.T.)]")
    side = f"[ADVANCEDFACE(({','.join(loops)}),[CYLINDRICALSURFACE({axes(0, 0, 0)},1.)],.T.)]"
    shell = f"[ADVANCEDBREP([CLOSEDSHELL(({side},{','.join(caps)}))])]"
    model.product(shell, place=f"[LOCALPLACEMENT($,{axes(0, 0, 0.5, up)})]")
    round_ = np.linspace(0, 2 * np.pi, 400)
    assert_same(
        cut(model, tmp_path), shapely.Polygon(np.c_[np.cos(round_) / up[2], np.sin(round_)])
    )
