"""A flat of 12 by 8 m, which the tests draw in each format: a corridor between six rooms."""

import pytest
import shapely

from bench.outlines import faces_of, share_near, solid_of

DOORS = [(x, y) for x in (2, 6.5, 10) for y in (3.2, 4.8)]
WALLS = shapely.union_all(
    [
        shapely.box(0, 0, 12, 8) - shapely.box(0.3, 0.3, 11.7, 7.7),
        *(shapely.box(0, y - 0.06, 12, y + 0.06) for y in (3.2, 4.8)),
        *(shapely.box(x, y, x + 0.12, y + 3.2) for x in (4.4, 8.2) for y in (0, 4.8)),
    ]
) - shapely.union_all([shapely.box(x - 0.45, y - 0.1, x + 0.45, y + 0.1) for x, y in DOORS])


def rings(area):
    return [
        list(ring.coords)
        for part in shapely.get_parts(area)
        for ring in (part.exterior, *part.interiors)
    ]


def assert_is_the_flat(plan, corner=(0, 0), reach=0.01):
    (storey,) = plan["storeys"]
    found = faces_of(shapely.transform(solid_of(storey), lambda points: points - corner))
    assert share_near(found, WALLS.boundary, reach) > 0.97
    assert share_near(WALLS.boundary, found, reach) > 0.97
    doors = [shapely.Point(m["x"] - corner[0], m["y"] - corner[1]) for m in plan["landmarks"]]
    assert shapely.MultiPoint(doors).hausdorff_distance(shapely.MultiPoint(DOORS)) < 0.05 + reach
    assert len(doors) == len(DOORS)
    assert len(storey["rooms"]) == 7
    assert sum(room["area"] for room in storey["rooms"]) == pytest.approx(96 - WALLS.area, rel=0.05)
