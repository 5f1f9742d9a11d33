"""From plans to SLAM maps and back: `distort` and `tidy`."""

import itertools
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial import KDTree

from bench.harness import DATA, Array, Scoreboard, onplan, rms, survey
from bench.real_maps import PAIRS, Sheet
from training.maps.pairs import (
    CELL,
    FREE,
    UNKNOWN,
    WALL,
    Cells,
    cells_at,
    cells_of,
    make_pair,
    plans_in,
    touched,
)

PLANS = DATA / "learn" / "floorplans"
LAYOUTS = {"e5": 0.0242, "hih": 0.0172}  # Metres a pixel.
GREYS = np.array([205, 254, 0.0])


def write_cells(cells: Cells, file: Path) -> Path:
    return Sheet(GREYS[cells], CELL, np.zeros(2)).write(file)


def deformed(points: Array, file: Path) -> Array:
    rows = np.loadtxt(file, delimiter=",", skiprows=1)
    xs, ys = np.unique(rows[:, 0]), np.unique(rows[:, 1])
    field = RegularGridInterpolator(
        (ys, xs), rows[:, 2:].reshape(len(ys), len(xs), 2), bounds_error=False
    )
    return np.asarray(points + field(points[:, ::-1]))


def speed(board: Scoreboard) -> None:
    """the whole command, on ten homes (best of three runs) and on a university floor, repeated."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        homes = [file for file, _ in plans_in(PLANS, True) if "homes" in file.parts][:10]
        for i, file in enumerate(homes):
            picture = Image.open(file)
            picture.resize((256, 256), Image.Resampling.NEAREST).save(folder / f"{i}.png")
        large = np.array(Image.open(PLANS / "kth/50015847.png"))
        tiled = np.tile(large, (1600 // len(large) + 1, 1))[:1600, 500:2100]
        Image.fromarray(np.pad(tiled[1:-1, 1:-1], 1)).save(folder / "large.png")
        for conversion in ("ekf", "fast"):
            flags = (
                "--plan-resolution",
                CELL,
                "-o",
                folder / "out",
                "--conversion",
                conversion,
                "--json",
            )
            runs = [
                min(
                    (onplan("distort", folder / f"{i}.png", *flags) for _ in range(3)),
                    key=lambda run: run.seconds,
                )
                for i in range(len(homes))
            ]
            assert all(run.code == 0 for run in runs)
            times = [run.seconds for run in runs]
            board.check(
                f"256 x 256, {conversion}",
                f"median {np.median(times):.3f} s, at most {max(times):.3f}",
                "0.1 s",
                max(times) < 0.1,
            )
            run = onplan("distort", folder / "large.png", *flags)
            told = f"{run.seconds:.1f} s, {run.megabytes:.0f} MB, {run.json['path_m']} m of path"
            board.check(f"1600 x 1600, {conversion}", told, "it runs", run.code == 0)


def faults_of(
    plan: Path, maps: Iterable[Path], flags: tuple[object, ...], resolution: float
) -> str:
    """Medians of what a survey finds, and of the area of obstacles for each metre of their rims."""
    rows = []
    for file in maps:
        with tempfile.TemporaryDirectory() as folder:
            given = ("--map-resolution", resolution) if file.suffix == ".png" else ()
            best = survey(plan, file, Path(folder), *flags, *given).json["placements"][0]
        sheet = Sheet.read(file, resolution)
        cells = cells_of(sheet.greys)
        thickness = (cells == WALL).sum() / faces_in(cells).sum() * sheet.resolution
        rows.append((best["bend_m"], 1 - best["on_plan_m"] / best["seen_m"], thickness))
    return "bent by {:.3f} m; {:.0%} off the plan; {:.3f} m thick".format(*np.median(rows, axis=0))


def likeness(board: Scoreboard) -> None:
    """real SLAM maps, and maps that `distort` makes of the same plans."""
    for site, plan, real, flags in (
        (
            "Bonn, GMapping",
            PAIRS / "bonn/plan.yaml",
            sorted(PAIRS.glob("bonn/gmapping-*.yaml")),
            (),
        ),
        (
            "Halmstad, Tango",
            PAIRS / "halmstad-e5/e5_layout.png",
            sorted(PAIRS.glob("halmstad-e5/e5_0[1-5].png")),
            ("--plan-resolution", LAYOUTS["e5"]),
        ),
    ):
        board.show(site, faults_of(plan, real, flags, 0.02))
        for how in (
            ("--conversion", "ekf"),
            ("--conversion", "fast"),
            ("--severity", 4),
            ("--learned",),
        ):
            with tempfile.TemporaryDirectory() as name:
                folders = [Path(name) / f"{seed}" for seed in range(3)]
                for folder in folders:
                    assert (
                        onplan(
                            "distort", plan, "-o", folder, "--seed", folder.name, *flags, *how
                        ).code
                        == 0
                    )
                board.show(
                    "  " + " ".join(map(str, how)),
                    faults_of(plan, (each / "map.yaml" for each in folders), flags, CELL),
                )


def field_errors(made: Path, result: Path) -> tuple[float, float]:
    """RMS metres of the true field along the walls, and of what the survey's differs from it."""
    rows = np.loadtxt(result / "offsets.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3, 4))
    rows = rows[np.isfinite(deformed(rows[:, :2], made / "deformation.csv")[:, 0])]
    spots, on_map = rows[:, :2], deformed(rows[:, :2], made / "deformation.csv")
    true = fitted(on_map, spots, False)(on_map)
    return rms(true, spots), rms(true, spots + rows[:, 2:])


def recovery(board: Scoreboard) -> None:
    """the fields of distorted maps of seven buildings, and what `survey` misses of each."""
    plans = [(file, ("--plan-resolution", cell)) for file, cell in plans_in(PLANS, True)]
    for conversion, severity in (("ekf", 1), ("fast", 1), ("ekf", 3), ("fast", 3)):
        rows, how = [], ("--conversion", conversion, "--severity", severity, "--length", 300)
        for plan, flags in [*plans[:5], (PAIRS / "bonn/plan.yaml", ()), plans[-1]]:
            with tempfile.TemporaryDirectory() as name:
                made, result = Path(name) / "made", Path(name) / "result"
                assert onplan("distort", plan, "-o", made, *how, *flags).code == 0
                if survey(plan, made / "map.yaml", result, *flags).code == 0:
                    rows.append(field_errors(made, result))
        told = ", ".join(f"{100 * size:.1f} to {100 * left:.1f}" for size, left in rows)
        board.check(
            f"{conversion}, severity {severity}: {len(rows)} of 7 located",
            f"cm RMS: {told}",
            "less than the field, and than a cell",
            len(rows) == 7 and all(left < min(size, CELL) for size, left in rows),
        )


def fitted(source: Array, target: Array, scales: bool) -> Callable[[Array], Array]:
    a, b = source @ [1, 1j], target @ [1, 1j]
    factor = np.vdot(a - a.mean(), b - b.mean()) / np.vdot(a - a.mean(), a - a.mean())
    factor /= 1 if scales else abs(factor)
    return lambda points: np.asarray(factor * (points @ [1, 1j] - a.mean()) + b.mean())[
        ..., None
    ].view(float)


def faces_in(cells: Cells) -> Cells:
    return np.asarray((cells == WALL) & ndimage.binary_dilation(cells == FREE))


def distance(cells: Cells, plan: Cells, shown: Cells) -> float:
    """Mean metres from the map's wall faces to the plan's, and from those of the plan that the raw
    map touches to the map's; each at most 0.5."""
    own, true, wanted = (np.argwhere(faces_in(each)) * CELL for each in (cells, plan, shown))
    there, back = KDTree(true).query(own)[0], KDTree(own).query(wanted)[0]
    return float(np.minimum(there, 0.5).mean() + np.minimum(back, 0.5).mean()) / 2


def cleaned(cells: Cells, closing: int, smallest: int) -> Cells:
    """Plain morphology: gaps in walls are closed, and small walls and small unknown spots freed."""
    square = np.ones((closing, closing))
    walls = ndimage.binary_closing(cells == WALL, square)
    result = np.select(
        [walls, ndimage.binary_closing(cells == FREE, square)], [WALL, FREE], UNKNOWN
    )
    parts = ndimage.label(result != FREE, np.ones((3, 3)))[0]
    result[np.bincount(parts.ravel())[parts] < smallest] = FREE
    parts = ndimage.label(result == WALL, np.ones((3, 3)))[0]
    result[(np.bincount(parts.ravel())[parts] < 6) & (result == WALL)] = UNKNOWN
    return result.astype(np.uint8)


def compare(
    board: Scoreboard, title: str, cases: list[tuple[Cells, Cells, Cells]], is_target: bool
) -> None:
    """Each case is a map, the tidied map and the plan. Morphology gets its best of 12 settings."""
    rows = []
    for seen, tidied, plan in cases:
        others = [cleaned(seen, *each) for each in itertools.product((1, 3, 5), (10, 60, 200, 600))]
        shown = touched(plan, seen)
        rows.append([distance(each, plan, shown) for each in (seen, tidied, *others)])
    raw, own, *settings = np.transpose(rows)
    plain = min(settings, key=np.mean)
    board.show(
        f"{title}: mean distance",
        f"raw {raw.mean():.3f} m, morphology {plain.mean():.3f}, tidy {own.mean():.3f}",
    )
    told = f"{(own < raw).sum()} of {len(raw)}; morphology {(plain < raw).sum()}"
    if is_target:
        board.check(
            "  closer",
            told,
            "90%, and better",
            (own < raw).mean() >= 0.9 and own.mean() < plain.mean(),
        )
    else:
        board.show("  closer", told)


def tidy(board: Scoreboard) -> None:
    """simulated SLAM maps of buildings that were kept out of training, and 18 real maps."""
    with tempfile.TemporaryDirectory() as name:
        folder, cases = Path(name), []

        def tidied(file: Path, *flags: object) -> Sheet:
            assert onplan("tidy", file, "-o", folder / "out", *flags).code == 0
            return Sheet.read(folder / "out/map.yaml")

        for seed, (file, resolution) in enumerate(plans_in(PLANS, True)):
            if pair := make_pair(file, resolution, seed):
                seen, plan = pair
                cases.append(
                    (seen, cells_of(tidied(write_cells(seen, folder / "map.yaml")).greys), plan)
                )
        compare(board, "simulated", cases, True)

        cases = []
        for file in sorted(PAIRS.glob("halmstad-*/*_[0-9][0-9].png")):
            site = file.stem.split("_")[0]
            layout, raw = (
                Sheet.read(file.parent / f"{site}_layout.png", LAYOUTS[site]),
                Sheet.read(file, 0.02),
            )
            keys = np.loadtxt(file.with_suffix(".csv"), delimiter=",", skiprows=1)
            rows, columns = np.indices((np.array(raw.greys.shape) * 0.02 / CELL).astype(int))
            points = CELL * (np.dstack([columns, rows[::-1]]) + 0.5)
            on_layout = fitted(raw.metres(keys[:, :2]), layout.metres(keys[:, 2:]), True)(points)
            clean = tidied(file, "--map-resolution", 0.02)
            for sheet in (raw, clean, layout):  # Thin lines would fall between the samples.
                sheet.greys = np.where(ndimage.minimum_filter(sheet.greys, 3) < 50, 0, sheet.greys)
            cases.append(
                (
                    cells_at(raw, points @ [1, 1j]),
                    cells_at(clean, points @ [1, 1j]),
                    cells_at(layout, on_layout[..., 0] + 1j * on_layout[..., 1]),
                )
            )
        compare(board, "Halmstad", cases, False)
