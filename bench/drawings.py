"""Real drawings: their size, and the same building in several formats."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import shapely.affinity

from bench.harness import DATA, Array, Scoreboard, carried, onplan, rms, transformed
from bench.outlines import faces_of, points_along, share_near, solid_of
from bench.real_maps import PAIRS, uji_case

PLANS = DATA / "plans"
HILTI = DATA / "camera" / "walks" / "hilti"
# Metres in the unit that each drawing is really in, as the notes that come with the data judge it.
TRUE_UNITS = {
    "barcelona_r12": 0.001,
    "casona_spanish_2018": 1,
    "ensal_bulges_2010": 0.01,
    "flat_2007": 0.01,
    "french_r14": 1,
    "house_site_2000": 1,
    "house_us_2004": 0.0254,
    "house_us_2004_binary": 0.0254,
    "school_italian_2018": 1,
    "university_chinese_2018": 0.001,
    "workshop_2007": 0.01,
    "floor-1": 1,
}
SOLID = ("wall", "column")


def understood(file: Path, *flags: object) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        return onplan("plan", file, "-o", folder, "--json", *flags).json


def laid_on(lines: Any, fixed: Any, free_scale: bool) -> tuple[Any, float]:
    """Shifts, and may scale, the lines onto the fixed ones. Returns them and the scale."""
    (x0, y0, x1, _), (u0, v0, u1, _) = lines.bounds, fixed.bounds
    scale = (u1 - u0) / (x1 - x0) if free_scale else 1
    shift = np.array([u0, v0]) - scale * np.array([x0, y0])
    points = points_along(lines, 0.1)
    for _ in range(30):
        moved = scale * points + shift
        ends = shapely.get_coordinates(shapely.shortest_line(shapely.points(moved), fixed))[1::2]
        near = np.linalg.norm(ends - moved, axis=1) < 0.15
        ours, theirs = points[near] - points[near].mean(0), ends[near] - ends[near].mean(0)
        scale = np.sum(ours * theirs) / np.sum(ours * ours) if free_scale else 1
        shift = ends[near].mean(0) - scale * points[near].mean(0)
    return shapely.affinity.affine_transform(lines, [scale, 0, 0, scale, *shift]), float(scale)


def compare(board: Scoreboard, name: str, one: Any, other: Any) -> None:
    shares = share_near(one, other, 0.05), share_near(other, one, 0.05)
    value = f"{100 * shares[0]:.1f}% of the first, {100 * shares[1]:.1f}% of the second"
    board.show(f"{name}, within 5 cm", value)


def formats(board: Scoreboard) -> None:
    """the units of real DXF files, and two buildings that come in several formats."""
    files = [*sorted(PLANS.glob("dxf/*.dxf")), HILTI / "floor-1.dxf"]
    right = sum(np.isclose(understood(f)["unit"], TRUE_UNITS[f.stem]) for f in files)
    board.check(
        "DXF files at their true size", f"{right} of {len(files)}", "all", right == len(files)
    )

    model = understood(PLANS / "ifc/barcelona_freecad.ifc", "--sensor-height", 1.2)["storeys"][-1]
    whole = faces_of(solid_of(model, (*SOLID, "window", "door")))
    walls = faces_of(solid_of(model))
    for name, file in (("DXF", "dxf/barcelona_r12.dxf"), ("PDF", "pdf/barcelona.pdf")):
        plan = understood(PLANS / file)
        drawn = faces_of(solid_of(plan["storeys"][0], SOLID))
        drawn, scale = laid_on(drawn, faces_of(solid_of(model, (*SOLID, "window"))), name == "PDF")
        board.show(
            f"Barcelona: IFC walls on the {name}'s",
            f"{100 * share_near(walls, drawn, 0.05):.1f}% within 5 cm",
        )
        board.show(
            f"Barcelona: {name} walls on the IFC's fabric",
            f"{100 * share_near(drawn, whole, 0.05):.1f}% within 5 cm, scaled by {scale:.3f}",
        )

    drawn = faces_of(solid_of(understood(HILTI / "floor-1.dxf")["storeys"][0], SOLID))
    picture = understood(HILTI / "floor-1.png", "--plan-resolution", 0.01)["storeys"][0]
    drawn = shapely.affinity.translate(drawn, 50.915, 3.277)
    compare(board, "Hilti: DXF and PNG", drawn, faces_of(solid_of(picture, SOLID)))


def sheets(board: Scoreboard) -> None:
    """the real map wing-a on the architect's sheet: as a ROS map, a picture and a PDF."""
    capture, points, expected = uji_case("wing-a")
    corner: Array = np.array([-41.5, -28])
    forms: list[tuple[str, Array, list[object]]] = [
        ("plan.yaml", expected, []),
        ("plan.png", expected - corner, ["--plan-resolution", 0.0254]),
        ("plan.pdf", expected - corner, []),
    ]
    for name, truth, flags in forms:
        run, _ = carried(PAIRS / "uji" / name, capture, points, *flags)
        placements = run.json["placements"]
        rank = int(np.argmin([rms(transformed(each, points), truth) for each in placements]))
        right = placements[rank]
        x, y = truth.mean(axis=0)
        near, found = carried(PAIRS / "uji" / name, capture, points, f"--near={x},{y}", *flags)
        board.show(
            name,
            f"{run.json['status']}, reference {rank + 1} of {len(placements)} "
            f"at {right['probability']:.2f}, "
            f"{100 * right['on_plan_m'] / right['seen_m']:.0f}% on the walls; "
            f"--near: {near.json['status']}, {rms(found, truth):.2f} m",
        )
