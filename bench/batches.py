"""A batch of simulated walks, on this machine and on Slurm."""

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench.harness import BUILD, Scoreboard, onplan
from bench.islands import AS_ROOT, island, wait_until
from bench.servers import slurm

WALKS = 100
METRES = 60


def files_in(folder: Path) -> dict[Path, bytes]:
    """The results, without the bookkeeping and what a killed survey has left aside."""
    files = (file.relative_to(folder) for file in folder.rglob("*") if file.is_file())
    return {file: (folder / file).read_bytes() for file in files if "/." not in f"/{file}"}


def finished_in(folder: Path) -> dict[Path, int]:
    """When the result of each survey that has an entry was written."""
    entries = folder / ".batch/entries"
    names = (file.relative_to(entries).with_suffix("") for file in entries.glob("*/*.json"))
    return {name: (folder / name / "result.json").stat().st_mtime_ns for name in names}


def write_walks(folder: Path) -> Path:
    assert onplan("demo", "-o", folder / "demo").code == 0

    def walk(seed: int) -> str:
        flags = ("--seed", seed, "--storey", "Ground floor", "--length", METRES, "--threads", 1)
        assert (
            onplan(
                "simulate", folder / "demo/site/clinic.ifc", "-o", folder / f"{seed}", *flags
            ).code
            == 0
        )
        return f"Site {seed % 10},Day {seed // 10},demo/site/clinic.ifc,{seed}/recording.mcap\n"

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        (folder / "walks.csv").write_text(
            "site,visit,plan,capture\n" + "".join(pool.map(walk, range(WALKS)))
        )
    return folder / "walks.csv"


def run(board: Scoreboard) -> None:
    """100 simulated laser walks of 60 m on the ground floor of the clinic's IFC model."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        manifest = write_walks(folder)
        local = onplan("batch", manifest, "-o", folder / "local", "--json")
        results = files_in(folder / "local")
        located = sum(row["status"] == "located" for row in local.json["surveys"])
        board.show(
            "on this machine", f"{local.seconds:.0f} s on {os.cpu_count()} cores; {located} located"
        )
        size = sum(map(len, results.values())) / WALKS / 1e6
        told = f"{local.json['survey_seconds'] / WALKS:.2f} s of one core, {size:.1f} MB of results"
        board.show("  a walk", f"{told}; {local.megabytes:.0f} MB of memory in all")
        plan = folder / "demo/site/clinic.ifc"
        singly = (
            onplan("survey", plan, folder / f"{seed}/recording.mcap", "-o", folder / "one")
            for seed in range(WALKS)
        )
        board.show("  one `survey` after another", f"{sum(each.seconds for each in singly):.0f} s")
        if not AS_ROOT:
            board.show("on Slurm", "left out: its daemons need root")
            return

        with island() as place:
            enter = slurm(place, folder / "daemons")
            words = (*enter, BUILD / "onplan", "batch", manifest, "--slurm", "--json", "-o")
            whole = place.execute(*words, folder / "slurm")
            is_same = files_in(folder / "slurm") == results
            board.check(
                "on Slurm",
                f"{whole.seconds:.0f} s; {len(results)} files compared",
                "identical",
                is_same,
            )

            first = place.start(*words, folder / "killed")
            wait_until(lambda: len(finished_in(folder / "killed")) >= WALKS // 2, "half", 3600)
            first.kill()
            place.execute(*enter, "scancel", "--partition=all")
            wait_until(
                lambda: not place.execute(*enter, "squeue", "--noheader").out, "the cancelling"
            )
            before = finished_in(folder / "killed")
            ran = place.execute(*words, folder / "killed").json["ran"]
            redone = len(before.items() - finished_in(folder / "killed").items())
            told = f"{len(before)} were done, {ran} ran, {redone} redone"
            board.check(
                "  killed halfway, with its tasks",
                told,
                "none redone, identical",
                redone == 0 < ran and files_in(folder / "killed") == results,
            )
