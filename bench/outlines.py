"""Compares the outlines of walls."""

from typing import Any

import numpy as np
import shapely

from bench.harness import Array


def solid_of(storey: Any, kinds: tuple[str, ...] = ("wall",)) -> Any:
    """The area that a storey of plan.json covers with elements of these kinds."""
    parts = []
    for element in storey["elements"]:
        if element["kind"] not in kinds:
            continue
        area = shapely.Polygon()
        for ring in element["outline"]:
            area = area ^ shapely.make_valid(shapely.Polygon(ring)).buffer(0)
        parts.append(area)
    return shapely.union_all(parts)


def faces_of(solid: Any) -> Any:
    """Its outline, without the seams between walls that touch."""
    seam = 0.002
    return solid.buffer(seam).buffer(1e-5 - seam).boundary


def points_along(lines: Any, step: float = 0.02) -> Array:
    parts = shapely.get_parts(lines)
    points = [shapely.line_interpolate_point(p, np.arange(step / 2, p.length, step)) for p in parts]
    return np.asarray(
        shapely.get_coordinates(np.concatenate(points)) if points else np.zeros((0, 2))
    )


def share_near(lines: Any, others: Any, reach: float) -> float:
    """The share of the lines' length that lies within `reach` of the others."""
    if lines is None or lines.is_empty:
        return 1
    if others is None or others.is_empty:
        return 0
    shapely.prepare(others)
    return float(np.mean(shapely.dwithin(others, shapely.points(points_along(lines)), reach)))
