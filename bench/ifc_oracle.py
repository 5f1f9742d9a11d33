"""Cuts an IFC model with IfcOpenShell, which shares no code with onplan's reader."""

import os
import time
import zipfile
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import numpy as np
import shapely

from bench.harness import Array

# onplan cuts a hair above the height asked for, as sills and treads lie at round heights.
OFF_THE_EDGE = 1.3e-4
READ_BY_ONPLAN = (
    "IfcWall IfcChimney IfcCurtainWall IfcColumn IfcSlab IfcDoor IfcWindow IfcStair IfcStairFlight "
    "IfcRailing IfcSpace IfcBuildingElementPart IfcMember IfcPlate"
)


def open_model(file: Path) -> Any:
    try:
        return ifcopenshell.open(file)
    except ifcopenshell.SchemaError:
        # IfcOpenShell lacks the schemas before IFC2X3, whose geometry is the same.
        with zipfile.ZipFile(file) as archive:
            text = archive.read(archive.namelist()[0]).decode("latin-1")
        return ifcopenshell.file.from_string(text.replace("IFC2X_FINAL", "IFC2X3"))


def is_wall(product: Any) -> bool:
    whole = ifcopenshell.util.element.get_aggregate(product)
    if whole is not None and whole.is_a("IfcWall") and product.is_a("IfcBuildingElementPart"):
        return True
    return bool(product.is_a("IfcWall") or product.is_a("IfcChimney"))


def wall_meshes(file: Path) -> tuple[list[Array], float]:
    """The walls' triangles, and the seconds that it took to mesh what onplan reads."""
    start = time.perf_counter()
    model = open_model(file)
    kinds = READ_BY_ONPLAN.split()
    wanted = [each for each in model.by_type("IfcProduct") if any(map(each.is_a, kinds))]
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shapes: Any = ifcopenshell.geom.iterator(settings, model, os.cpu_count() or 1, include=wanted)
    meshes = []
    more = shapes.initialize()
    while more:
        shape = shapes.get()
        if is_wall(model.by_id(shape.id)):
            corners = np.reshape(shape.geometry.verts, (-1, 3))
            meshes.append(corners[np.reshape(shape.geometry.faces, (-1, 3)).astype(int)])
        more = shapes.next()
    return meshes, time.perf_counter() - start


def section(triangles: Array, height: float) -> Any:
    """The lines in which the plane meets the triangles."""
    starts, ends = triangles, np.roll(triangles, 1, axis=1)
    crossed = (starts[..., 2] > height) != (ends[..., 2] > height)
    starts, ends = starts[crossed], ends[crossed]
    shares = (height - starts[:, 2:]) / (ends[:, 2:] - starts[:, 2:])
    return shapely.linestrings((starts + shares * (ends - starts))[:, :2].reshape(-1, 2, 2))


def solid_section(meshes: list[Array], height: float) -> Any:
    """The area that the walls cover. Sheets with no inside stay lines."""
    parts = []
    for triangles in meshes:
        if not triangles[..., 2].min() < height < triangles[..., 2].max():
            continue
        lines = section(triangles, height + OFF_THE_EDGE)
        # A pen closes the cracks that rounding leaves. A cell is solid if a ray leaves it through
        # an odd number of lines, either way, as some walls have a stray face within them.
        drawn = shapely.union_all(shapely.buffer(lines, 1e-4, cap_style="square"))
        parts.append(drawn)
        for cell in shapely.get_parts(drawn.envelope.buffer(1) - drawn):
            start = shapely.get_coordinates(cell.point_on_surface())[0]
            rays = [shapely.LineString([start, np.add(start, [x, 0.37 * x])]) for x in (-1e3, 1e3)]
            if any(shapely.intersects(lines, ray).sum() % 2 == 1 for ray in rays):
                parts.append(cell)
    return shapely.union_all(parts)
