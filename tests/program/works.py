"""A small works, as planned and as built. Its captures are made here, not by onplan's simulator."""

from dataclasses import dataclass, field

import numpy as np
import shapely
from ifc_writing import Step, axes, box
from PIL import Image

MOVED = "<img src=x onerror=alert(1)> &amp; </script>"
MISSING = '=HYPERLINK("x";"y")'
STOREY = "@SUM(1) <b>Ground</b>"
HEIGHT, LINTEL = 2.8, 2.1

PLANNED = {
    "south": (0, 0, 14, 0.3),
    "north": (0, 8.7, 14, 9),
    "west": (0, 0.3, 0.3, 8.7),
    "east": (13.7, 0.3, 14, 8.7),
    "near corridor": (0.3, 3.5, 13.7, 3.62),
    "far corridor": (0.3, 5.3, 13.7, 5.42),
    MOVED: (4.2, 0.3, 4.32, 3.5),
    "true": (9.6, 0.3, 9.72, 3.5),
    "leaning": (3, 5.42, 3.12, 8.7),
    MISSING: (6.8, 5.42, 6.92, 8.7),
    "store": (10.4, 5.42, 10.52, 8.7),
    "in the store": (10.52, 7.2, 12.5, 7.32),
    "column": (11.6, 1.6, 12, 2),
}
NEAR_DOORS = {"narrow": 2, "shifted": 5.6, "right": 11}
FAR_DOORS = {"a": 1.5, "b": 5, "c": 8.5}
OPENINGS = {
    name: (x - 0.5, y - 0.02, x + 0.5, y + 0.14)
    for doors, y in ((NEAR_DOORS, 3.5), (FAR_DOORS, 5.3))
    for name, x in doors.items()
}
EXTRA = (7.4, 0.3, 7.5, 2.5)
CLUTTER = [(1, 8.2, 2.2, 8.7), (0.3, 1, 0.9, 2.2), (5.5, 1.5, 5.8, 1.8), (8, 7, 9.2, 7.8)]
STORE = shapely.box(10.5, 5.4, 14, 9)


def solid(bounds, z, height):
    x0, y0, x1, y1 = bounds
    return box(x1 - x0, y1 - y0, axes((x0 + x1) / 2, (y0 + y1) / 2, z), height)


def write_model(file, storeys=((STOREY, 0),)):
    model = Step()
    for storey, z in storeys:
        model.storey(storey, z, float(z))
        ids = {
            name: model.product(
                solid(bounds, z, HEIGHT), "COLUMN" if name == "column" else "WALL", name
            )
            for name, bounds in PLANNED.items()
        }
        for name, bounds in OPENINGS.items():
            hole = model.product(solid(bounds, z, LINTEL), "OPENINGELEMENT")
            door = model.product(solid(bounds, z, LINTEL), "DOOR", name, rest="$,2.1,1.,$,$,$")
            wall = ids["near corridor" if name in NEAR_DOORS else "far corridor"]
            model.rooted("RELVOIDSELEMENT", f"{wall},{hole}")
            model.rooted("RELFILLSELEMENT", f"{hole},{door}")
    return model.write(file)


def turn(yaw, pitch=0.0, roll=0.0):
    def about(axis, angle):
        matrix = np.eye(3)
        matrix[1:, 1:] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
        return np.roll(matrix, axis, (0, 1))

    return about(2, yaw) @ about(1, pitch) @ about(0, roll)


@dataclass
class Built:
    """Changes are added to bounds. None leaves the element out."""

    changes: dict = field(
        default_factory=lambda: {
            MOVED: (0.08, 0, 0.08, 0),
            MISSING: None,
            "column": (0, 0.1, 0, 0.1),
            "narrow": (0.14, 0, -0.14, 0),
            "shifted": (0.14, 0, 0.14, 0),
        }
    )
    extras: tuple = (EXTRA,)
    lean: float = 0

    def boxes(self, planned):
        return {
            name: np.add(bounds, self.changes.get(name, 0))
            for name, bounds in planned.items()
            if self.changes.get(name, 0) is not None
        }

    def obstacles(self, with_doorways=True):
        def union(boxes):
            return shapely.union_all([shapely.box(*bounds) for bounds in boxes])

        area = union([*self.boxes(PLANNED).values(), *self.extras, *CLUTTER])
        return area - union(self.boxes(OPENINGS).values()) if with_doorways else area

    def floor(self):
        return shapely.box(0, 0, 14, 9) - self.obstacles() - STORE

    def write_map(self, file, pixel=0.02, yaw=0.7):
        """The map's frame is the plan's, turned by `yaw` about the building's middle."""
        rows, columns = np.indices((round(18 / pixel),) * 2)
        spots = (((columns + 0.5) - 1j * (rows + 0.5)) * pixel - 9 + 9j) * np.exp(1j * yaw)
        x, y = spots.real + 7, spots.imag + 4.5
        greys = np.full(x.shape, 205, np.uint8)
        greys[shapely.contains_xy(self.floor().buffer(pixel), x, y)] = 0
        greys[shapely.contains_xy(self.floor(), x, y)] = 254
        Image.fromarray(greys).save(file.with_suffix(".pgm"))
        file.write_text(f"image: {file.stem}.pgm\nresolution: {pixel}\norigin: [-9, -9, 0]\n")
        return file

    def cloud(self, spacing=0.04):
        """In the plan's frame, with 2 mm of noise."""
        floor, layers = self.floor(), []
        x, y = np.mgrid[0:14:spacing, 0:9:spacing].reshape(2, -1)
        flat = np.c_[x, y][shapely.contains_xy(floor, x, y)]
        rim = shapely.get_coordinates(floor.boundary.segmentize(spacing))
        leans = shapely.contains_xy(shapely.box(*PLANNED["leaning"]).buffer(0.001), *rim.T)
        for z in np.arange(0, HEIGHT, spacing):
            leant = rim + np.outer(leans, [self.lean * (z - 1.3), 0])
            layers.append(np.c_[leant, np.full(len(rim), z)])
        points = np.vstack([*layers, *(np.c_[flat, np.full(len(flat), z)] for z in (0, HEIGHT))])
        return points + np.random.default_rng(1).normal(0, 0.002, points.shape)

    def ranges(self, origins, directions):
        """To the first surface, for each ray in space."""
        rings = shapely.get_rings(shapely.get_parts(self.floor()))
        corners = [np.array(ring.simplify(1e-6).coords) @ [1, 1j] for ring in rings]
        starts = np.concatenate([ring[:-1] for ring in corners])
        edges = np.concatenate([np.diff(ring) for ring in corners])
        arms = starts - (origins[:, :2] @ [1, 1j])[:, None]
        ways = (directions[:, :2] @ [1, 1j])[:, None]
        slant = (ways.conj() * edges).imag + 1e-12
        reach, share = (arms.conj() * edges).imag / slant, (arms.conj() * ways).imag / slant
        to_wall = np.where((reach > 0) & (share >= 0) & (share <= 1), reach, np.inf).min(axis=1)
        rise = directions[:, 2] + 1e-12
        return np.minimum(to_wall, (np.where(rise > 0, HEIGHT, 0) - origins[:, 2]) / rise)
