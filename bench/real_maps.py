"""Placing real maps and recordings on real plans, against their published or fitted references."""

import csv
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from bench.harness import LASER, Array, Run, Scoreboard, carried, rms, survey, transformed

PAIRS = LASER / "map-pairs"


@dataclass
class Sheet:
    """A picture and where it lies, read here so that no reference passes through onplan."""

    greys: Array
    resolution: float
    origin: Array

    @staticmethod
    def read(file: Path, resolution: float = 1) -> "Sheet":
        origin = np.zeros(2)
        if file.suffix == ".yaml":
            text = file.read_text()
            resolution = float(re.findall(r"resolution:\s*(\S+)", text)[0])
            origin = np.array(re.findall(r"-?\d[\d.e-]*", text.split("origin:")[1])[:2], float)
            file = file.parent / re.findall(r"image:\s*(\S+)", text)[0]
        return Sheet(np.array(Image.open(file).convert("L"), float), resolution, origin)

    def write(self, file: Path) -> Path:
        Image.fromarray(self.greys.astype(np.uint8)).save(file.with_suffix(".pgm"))
        file.write_text(
            f"image: {file.stem}.pgm\nresolution: {self.resolution}\n"
            f"origin: [{self.origin[0]}, {self.origin[1]}, 0]\n"
            "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
        )
        return file

    def metres(self, pixels: Array) -> Array:
        cells = np.c_[pixels[:, 0] + 0.5, len(self.greys) - pixels[:, 1] - 0.5]
        return np.asarray(self.origin + self.resolution * cells)


def reference(site: str, source: str) -> Array:
    """The 2 x 3 matrix from the source to the plan's pixels."""
    with (PAIRS / site / "reference.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if source in row["source"])
    return np.array(
        [[row[key] for key in keys] for keys in (("a", "b", "tx"), ("c", "d", "ty"))], float
    )


def wall_points(site: str, name: str) -> tuple[Array, Array]:
    """A sample of a map's obstacles in its own frame, and where the reference puts them."""
    sheet = Sheet.read(PAIRS / site / f"{name}.yaml")
    pixels = np.argwhere(sheet.greys < 50)[::10, ::-1].astype(float)
    on_plan = np.c_[pixels, np.ones(len(pixels))] @ reference(site, name).T
    return sheet.metres(pixels), Sheet.read(PAIRS / site / "plan.yaml").metres(on_plan)


def halmstad_error(file: Path, with_resolution: bool) -> tuple[Run, float]:
    """The RMS error of one map's key points in metres."""
    site = file.stem.split("_")[0]
    plan = file.parent / f"{site}_layout.png"
    resolution = {"e5": 0.0242, "hih": 0.0172}[site]
    keys = np.loadtxt(file.with_suffix(".csv"), delimiter=",", skiprows=1)
    flags = ["--map-resolution", 0.02, *(["--plan-resolution", resolution] * with_resolution)]
    run, found = carried(plan, file, Sheet.read(file, 0.02).metres(keys[:, :2]), *flags)
    found *= resolution / run.json["plan"]["resolution"]
    return run, rms(found, Sheet.read(plan, resolution).metres(keys[:, 2:]))


def halmstad(board: Scoreboard) -> None:
    """18 real, bent maps on two layouts."""
    files = sorted(PAIRS.glob("halmstad-*/*_[0-9][0-9].png"))
    for given in (True, False):
        name = f"resolution {'given' if given else 'solved'}"
        runs, errors = zip(*(halmstad_error(file, given) for file in files), strict=True)
        located = sum(run.code == 0 for run in runs)
        seconds = np.median([run.seconds for run in runs])
        board.check(f"{name}: located", f"{located}, in {seconds:.1f} s each", "18", located == 18)
        median = float(np.median(errors))
        spread = f"median {median:.3f} m, from {min(errors):.2f} to {max(errors):.2f}"
        board.check(f"{name}: key points' RMS error", spread, "0.15 m", median <= 0.15)


def bonn(board: Scoreboard) -> None:
    """three real maps of a furnished office floor."""
    for name in ("faro", "gmapping-a", "gmapping-b"):
        points, expected = wall_points("bonn", name)
        run, found = carried(PAIRS / "bonn/plan.yaml", PAIRS / f"bonn/{name}.yaml", points)
        worst = float(np.linalg.norm(found - expected, axis=1).max())
        value = f"{run.json['status']}, RMS {rms(found, expected):.3f} m, worst {worst:.3f} m"
        board.check(name, value, "located, 0.2 m", run.code == 0 and worst <= 0.2)


def intel(board: Scoreboard) -> None:
    """the raw Intel log on a loose, mirrored drawing."""
    plan, log = PAIRS / "intel/plan.png", LASER / "carmen/intel-raw.clf.gz"
    points = np.array([[0.0, 0], [10, -18], [-6, -18], [12, 0]])
    pixels = np.c_[points, np.ones(len(points))] @ reference("intel", "intel").T
    for name, flags in (("given", ["--plan-resolution", 0.043]), ("solved", [])):
        run, _ = carried(plan, log, points, *flags)
        diagnosed = run.code == 3 and "add --mirror" in run.json["reason"]
        value = f"{run.json['status']}, {'mirror named' if diagnosed else 'no diagnosis'}"
        board.check(f"resolution {name}", value, "mirror named", diagnosed)
        run, found = carried(plan, log, points, "--mirror", *flags)
        error = rms(found, Sheet.read(plan, run.json["plan"]["resolution"]).metres(pixels))
        value = f"{run.json['status']}, {error:.2f} m from the reference"
        board.check(f"resolution {name}, --mirror", value, "located", run.code == 0 and error < 1.5)


def uji_case(name: str) -> tuple[Path, Array, Array]:
    """A capture, some of its points, and where the reference puts them."""
    if name == "uji-tb3":
        return LASER / "bags/uji-tb3", np.zeros((1, 2)), np.array([[-8.7, 18.3]])
    points, expected = wall_points("uji", name)
    # The reference of the bent corridor holds only in the hall at its right-hand end.
    kept = expected[:, 0] > (75 if name == "corridor" else -np.inf)
    return PAIRS / f"uji/{name}.yaml", points[kept], expected[kept]


def uji(board: Scoreboard) -> None:
    """real captures in a building whose wings are nearly alike."""
    plan = PAIRS / "uji/plan.yaml"
    for name in ("wing-a", "corridor", "uji-tb3"):
        capture, points, expected = uji_case(name)
        run, _ = carried(plan, capture, points)
        errors = [rms(transformed(each, points), expected) for each in run.json["placements"]]
        rank = int(np.argmin(errors))
        listed = errors[rank] < (3 if name == "corridor" else 1)
        status = run.json["status"]
        value = f"{status}, reference is {rank + 1} of {len(errors)}, {run.seconds:.1f} s"
        right = listed and (status == "ambiguous" or (status == "located" and rank == 0))
        board.check(name, value, "right, or listed as a rival", right)
        if name == "corridor":
            continue

        with tempfile.TemporaryDirectory() as folder:
            x, y = expected.mean(axis=0)
            run = survey(plan, capture, Path(folder), f"--near={x + 2},{y - 2}")
            error = rms(transformed(run.json["placements"][0], points), expected)
            if name == "uji-tb3":
                end = np.loadtxt(Path(folder) / "trajectory.tum")[-1, 1:3]
                error = max(error, float(np.linalg.norm(end - [-3.9, 27.1])))
        value = f"{run.json['status']}, {error:.2f} m"
        board.check(f"{name}, --near", value, "located, 0.5 m", run.code == 0 and error <= 0.5)
    run, _ = carried(plan, PAIRS / "uji/wing-bent.yaml", np.zeros((1, 2)))
    board.show("wing-bent, which has no reference", f"{run.json['status']}, {run.seconds:.1f} s")
