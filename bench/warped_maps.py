"""The synthetic cases of Daher (2020, appendix A), and a map of that paper's largest size."""

import itertools
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage

from bench.harness import DATA, Array, Scoreboard, onplan, survey
from bench.real_maps import Sheet

HOMES = ("ifc/fzk_haus_archicad.ifczip", "ifc/aalseth_feet_revit.ifc")
PIXEL = 0.01
UNKNOWN = 205


@dataclass
class Warp:
    """From the plan to the map. Local shear slides what lies right of `hinge` up or down."""

    angle: float
    hinge: float
    local_shear: float
    scale: float = 1
    shear: float = 0

    @property
    def linear(self) -> Array:
        c, s = np.cos(self.angle), np.sin(self.angle)
        return np.asarray(self.scale * np.array([[c, -s], [s, c]]) @ [[1, self.shear], [0, 1]])

    def slide(self, points: Array) -> Array:
        return np.outer(np.maximum(points[:, 0] - self.hinge, 0), [0, self.local_shear])

    def forward(self, points: Array) -> Array:
        return np.asarray((points + self.slide(points)) @ self.linear.T)

    def back(self, points: Array) -> Array:
        straight = points @ np.linalg.inv(self.linear).T
        return np.asarray(straight - self.slide(straight))


def picture_of(design: str, pixel: float, folder: Path) -> Sheet:
    """The storey with most rooms, with its origin at (0, 0)."""
    flags = ("-o", folder, "--map-resolution", pixel, "--json")
    storeys = onplan("plan", DATA / "plans" / design, *flags).json["storeys"]
    sheet = Sheet.read(folder / max(storeys, key=lambda each: len(each["rooms"]))["map"])
    rows, columns = np.nonzero(sheet.greys < 50)
    greys = sheet.greys[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    return Sheet(np.pad(greys, 4, constant_values=UNKNOWN), pixel, np.zeros(2))


def faces_of(plan: Sheet) -> Array:
    """The wall pixels that border on floor, which a crack of less than 15 cm is not."""
    floor = ndimage.grey_opening(plan.greys, round(0.15 / plan.resolution)) > 250
    rim = (plan.greys < 50) & ndimage.binary_dilation(floor)
    return plan.metres(np.argwhere(rim)[:, ::-1].astype(float))


def warped(plan: Sheet, warp: Warp, pixel: float, side: int = 0) -> Sheet:
    reach = warp.forward(faces_of(plan))
    size = np.ceil((np.ptp(reach, axis=0) + 2) / pixel).astype(int) if side == 0 else (side, side)
    origin = (reach.min(axis=0) + reach.max(axis=0) - pixel * np.array(size)) / 2
    blank = Sheet(np.zeros(size[::-1]), pixel, origin)
    pixels = np.indices(blank.greys.shape).reshape(2, -1).T[:, ::-1].astype(float)
    x, y = warp.back(blank.metres(pixels)).T / plan.resolution
    spots = [len(plan.greys) - y - 0.5, x - 0.5]
    greys = ndimage.map_coordinates(plan.greys, spots, order=0, cval=UNKNOWN)
    return Sheet(greys.reshape(blank.greys.shape), pixel, origin)


def largest_error(warp: Warp, faces: Array, fitted: Array) -> float:
    """Of the map under the rigid motion that suits the points `fitted` best."""
    on_plan, in_map = fitted @ [1, 1j], warp.forward(fitted) @ [1, 1j]
    turn = np.exp(1j * np.angle(np.vdot(in_map - in_map.mean(), on_plan - on_plan.mean())))
    laid = turn * (warp.forward(faces) @ [1, 1j] - in_map.mean()) + on_plan.mean()
    return float(np.abs(laid - faces @ [1, 1j]).max())


def synthetic_cases(home: str, folder: Path, seed: int) -> Iterator[tuple[str, bool, float]]:
    """The case, whether it had anchors, and the share by which its largest error was missed."""
    random = np.random.default_rng(seed)
    plan = picture_of(home, PIXEL, folder / "plan")
    plan_file = plan.write(folder / "plan.yaml")
    faces = faces_of(plan)
    width = faces[:, 0].max()
    corners = faces[[np.argmin(faces @ [1, 1]), np.argmin(faces @ [1, -1])]]
    for case, slide, whole in (
        ("low local shear", 0.25, ()),
        ("high local shear", 0.8, ()),
        ("scale, shear and local shear", 0.25, (1.2, 0.08)),
    ):
        hinge = random.uniform(0.5, 0.65) * width
        slope = random.choice([-1, 1]) * slide / (width - hinge)
        warp = Warp(random.uniform(-np.pi, np.pi), hinge, slope, *whole)
        capture = warped(plan, warp, PIXEL).write(folder / "capture.yaml")
        pairs = np.c_[warp.forward(corners), corners]
        anchors = [f"--anchor={a},{b}={x},{y}" for a, b, x, y in pairs]
        for fitted, flags in ((corners, anchors), (faces, [])):
            run = survey(
                plan_file, capture, folder / "result", *flags, *["--scale=free"] * bool(whole)
            )
            found = run.json["inspections"][0]["error"]["max_m"] if run.code == 0 else 0
            yield case, bool(flags), abs(found / largest_error(warp, faces, fitted) - 1)


def synthetic(board: Scoreboard) -> None:
    """two homes at 1 cm a pixel, each case drawn thrice: the largest error against the truth."""
    misses = defaultdict(list)
    for home, seed in itertools.product(HOMES, (11, 12, 13)):
        with tempfile.TemporaryDirectory() as name:
            for case, anchored, miss in synthetic_cases(home, Path(name), seed):
                misses[f"{'anchors' if anchored else 'no anchors'}, {case}"].append(miss)
    for case, each in sorted(misses.items()):
        value = ", ".join(f"{100 * miss:.1f}%" for miss in sorted(each))
        board.check(case, value, "2% (the paper, with anchors: 14.8%)", max(each) <= 0.02)


def large(board: Scoreboard) -> None:
    """an office floor as a bent map of 3228 x 3228 pixels, placed and compared."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        design = "ifc/office_a_revit.ifczip"
        plan = picture_of(design, 0.02, folder / "plan")
        width = faces_of(plan)[:, 0].max()
        capture = warped(plan, Warp(0.4, width / 2, 0.01), 0.02, 3228).write(folder / "map.yaml")
        picture = plan.write(folder / "plan.yaml")
        for kind, file in (("its model", DATA / "plans" / design), ("a picture", picture)):
            run = survey(file, capture, folder / "result")
            value = f"{run.json['status']}, {run.seconds:.1f} s, {run.megabytes:.0f} MB"
            met = run.code == 0 and run.seconds < 5
            board.check(f"on {kind}", value, "5 s (the paper: 9 to 17 hours)", met)
