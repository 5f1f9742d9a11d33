"""Two floors of the works, their drawings, and what a survey finds on them."""

import csv

import ezdxf
import numpy as np
import shapely
from PIL import Image
from works import MISSING, MOVED, OPENINGS, PLANNED, Built

AS_PLANNED = Built({}, ())
SHIFTS = {MOVED: 0.7, "true": 0.55, MISSING: 0.8, "leaning": -0.7}
UPSTAIRS = Built({name: (x, 0, x, 0) for name, x in SHIFTS.items()}, ())


def write_drawing(file, area, scale=1.0, arcs=()):
    drawing = ezdxf.new(units=6)
    space, walls = drawing.modelspace(), {"layer": "walls"}
    for ring in shapely.get_rings(shapely.get_parts(area)):
        space.add_lwpolyline(scale * np.array(ring.coords), close=True, dxfattribs=walls)
    for centre, radius, start, end in arcs:
        space.add_arc(centre, radius, start, end, dxfattribs=walls)
    drawing.saveas(file)
    return file


def fabric_of(built):
    """With no furniture."""
    walls = shapely.union_all([shapely.box(*each) for each in built.boxes(PLANNED).values()])
    doors = [shapely.box(x0, y0 - 0.2, x1, y1 + 0.2) for x0, y0, x1, y1 in OPENINGS.values()]
    return walls - shapely.union_all(doors)


def write_picture(file, areas):
    """At 0.02 m a pixel."""
    xs, ys = np.meshgrid(np.arange(-1, 15, 0.02), np.arange(10, -1, -0.02))
    ink = shapely.contains_xy(shapely.union_all(areas), xs, ys)
    Image.fromarray(np.where(ink, 0, 255).astype(np.uint8)).save(file)
    return file


def rows_in(file):
    with file.open() as lines:
        return list(csv.DictReader(lines))


def flagged_in(folder):
    rows = rows_in(folder / "deviations.csv")
    return [row for row in rows if row["status"] not in ("ok", "unseen")]
