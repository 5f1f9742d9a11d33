"""IFC models beside IfcOpenShell and the reference files, at size, and as plans for walks."""

import json
import re
import tempfile
import zipfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from bench import ifc_oracle
from bench.harness import DATA, Scoreboard, onplan, survey
from bench.outlines import faces_of, share_near, solid_of

MODELS = DATA / "plans" / "ifc"
OFFICES = ("institute_archicad", "office_a_revit", "linear_office_revit")


def door_errors(file: Path, plan: Any) -> tuple[bool, float]:
    """Whether the doors are those of the reference, and how far off the worst one is."""
    reference = json.loads(file.with_suffix(".json").read_text())["doors"]
    doors = [mark for mark in plan["landmarks"] if mark["kind"] == "door"]
    if Counter(door["id"] for door in doors) != Counter(door["global_id"] for door in reference):
        return False, np.inf
    found = {door["id"]: complex(door["x"], door["y"]) for door in doors}
    shaped = [door for door in reference if door["centre_m"]]
    return True, max(
        (abs(found[d["global_id"]] - complex(*d["centre_m"][:2])) for d in shaped), default=0
    )


def agreement(plan: Any, meshes: list[Any]) -> float:
    """The least share, of any storey and either way, of wall length within 1 cm."""
    shares = [1.0]
    for storey in plan["storeys"]:
        ours = faces_of(solid_of(storey))
        theirs = faces_of(ifc_oracle.solid_section(meshes, storey["cut_at"]))
        shares += [share_near(ours, theirs, 0.01), share_near(theirs, ours, 0.01)]
    return min(shares)


def cuts(board: Scoreboard) -> None:
    """real models, cut 0.5 and 1.2 m above each storey, beside IfcOpenShell."""
    ours = theirs = 0.0
    for file in sorted(MODELS.glob("*.ifc*")):
        run = onplan("info", file, "--json")
        meshes, seconds = ifc_oracle.wall_meshes(file)
        ours, theirs = ours + run.seconds, theirs + seconds
        same, worst = door_errors(file, run.json)
        with tempfile.TemporaryDirectory() as folder:
            higher = onplan("plan", file, "-o", folder, "--sensor-height", 1.2, "--json").json
        share = min(agreement(run.json, meshes), agreement(higher, meshes))
        value = (
            f"{worst:.3f} m, {100 * share:.1f}%, {run.seconds:.2f} s, {seconds / run.seconds:.0f} x"
        )
        board.check(
            file.stem, value, "doors 0.15 m, cuts 99%", same and worst <= 0.15 and share >= 0.99
        )
    value = f"{ours:.1f} s against {theirs:.1f} s, {theirs / ours:.0f} x"
    board.check("all models", value, "10 x", theirs >= 10 * ours)


def write_campus(file: Path, megabytes: int) -> int:
    """Copies of a real model side by side, each with entities of its own. Returns their number."""
    with zipfile.ZipFile(MODELS / "institute_archicad.ifczip") as archive:
        head, rest = archive.read(archive.namelist()[0]).decode("latin-1").split("DATA;")
    body, tail = rest.split("ENDSEC;")
    parts = re.split(r"#(\d+)", body)
    ids = np.array(parts[1::2], int)
    root = re.findall(r"#(\d+)= ?IFCLOCALPLACEMENT\(\$,", body)
    with file.open("w", encoding="latin-1") as out:
        out.write(f"{head}DATA;")
        copies = 0
        while out.tell() < megabytes * 10**6:
            first = copies * (ids.max() + 4)
            parts[1::2] = [f"#{number}" for number in ids + first + 3]
            text = "".join(parts)
            assert root, "the model must have a placement with no parent"
            out.write(text.replace("IFCLOCALPLACEMENT($,", f"IFCLOCALPLACEMENT(#{first + 1},"))
            out.write(f"#{first + 1}=IFCLOCALPLACEMENT($,#{first + 2});")
            out.write(f"#{first + 2}=IFCAXIS2PLACEMENT3D(#{first + 3},$,$);")
            out.write(
                f"#{first + 3}=IFCCARTESIANPOINT(({copies % 2 * 50}.,0.,{copies // 2 * 16}.));"
            )
            copies += 1
        out.write(f"ENDSEC;{tail}")
    return copies


def large(board: Scoreboard) -> None:
    """copies of the institute, stacked in two towers, in one file."""
    rates = []
    for megabytes in (125, 250, 500):
        with tempfile.TemporaryDirectory() as folder:
            copies = write_campus(Path(folder, "campus.ifc"), megabytes)
            run = onplan("info", Path(folder, "campus.ifc"))
        doors = sum(map(int, re.findall(r"(\d+) doors?", run.out)))
        rates.append(run.seconds / copies)
        value = f"{run.seconds:.1f} s, {run.megabytes:.0f} MB, {doors} doors"
        board.check(
            f"{megabytes} MB", value, "2000 MB", run.megabytes < 2000 and doors == 77 * copies
        )
    board.check(
        "time a copy, largest to smallest",
        f"{rates[2] / rates[0]:.2f}",
        "1.25",
        rates[2] < 1.25 * rates[0],
    )


def office_walk(file: Path, storey: str, seed: int) -> str:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        made = onplan("simulate", file, "-o", folder, "--storey", storey, "--seed", seed)
        assert made.code == 0, made.err
        result = survey(file, folder / "recording.mcap", folder, "--threads", 1).json
        start = np.loadtxt(folder / "truth.tum")[0, 1:3]
    listed = [
        each["storey"] == storey
        and np.hypot(*(np.array(each["plan_from_capture"])[:2, 3] - start)) < 0.5
        for each in result["placements"]
    ]
    if result["status"] == "located":
        return "located" if listed[0] else "located wrongly"
    return f"{result['status']}{'' if any(listed) else ' without the truth'}"


def offices(board: Scoreboard) -> None:
    """simulated 60 m walks, six on each storey that has doors, surveyed with the storey unknown."""
    total: Counter[str] = Counter()
    for name in OFFICES:
        file = MODELS / f"{name}.ifczip"
        marks = onplan("info", file, "--json").json["landmarks"]
        for storey in dict.fromkeys(mark["storey"] for mark in marks if mark["kind"] == "door"):
            with ThreadPoolExecutor(2) as pool:
                tally = Counter(pool.map(office_walk, [file] * 6, [storey] * 6, range(1, 7)))
            value = ", ".join(f"{n} {outcome}" for outcome, n in tally.most_common())
            board.check(
                f"{name}, {storey}",
                value,
                "located or listed",
                set(tally) <= {"located", "ambiguous"},
            )
            total += tally
    board.show("in all", ", ".join(f"{n} {outcome}" for outcome, n in total.most_common()))
