"""Every real pair through the command line, in one table."""

import shutil

from bench import paths
from bench.harness import Scoreboard, survey
from bench.real.alterations import alterations
from bench.real.findings import FLAGGED, Surveyed, agreement, surveys
from bench.real.pairs import SCRATCH, SITES, all_pairs

SLOWEST, LARGEST = 5, 500  # Seconds and megabytes.
FLOORS = {
    "cmu-nsh": ["cmu-nsh-2/NSH1.dxf", "cmu-nsh-2/NSH2.dxf", "cmu-nsh-3/NSH3.dxf"],
    "sist": ["sist/SIST-F1-filtered_new.dxf", "sist/SIST-F2-filtered_new.dxf"],
}


def row_of(done: Surveyed) -> str:
    result, statuses = done.run.json, [each["status"] for each in done.elements]
    first = result["placements"][:1]
    error = f"{done.pair.error_of(first[0]):6.2f}" if first else " " * 6
    counts = " ".join(f"{statuses.count(status):5}" for status in ("ok", *FLAGGED))
    resolves = f"{result['resolves_m']:8.3f}" if result["resolves_m"] else " " * 8
    cost = f"{done.run.seconds:5.1f} {done.run.megabytes:4.0f}"
    return f"{done.pair.name:60} {result['status']:9} {error} {counts} {resolves} {cost}"


def all_floors(board: Scoreboard) -> None:
    for building, floors in FLOORS.items():
        folder = SCRATCH / "floors" / building
        folder.mkdir(parents=True, exist_ok=True)
        for floor in floors:
            shutil.copyfile(SITES / floor, folder / (SITES / floor).name)
        for pair in (each for each in all_pairs() if (folder / each.plan.file.name).exists()):
            result = survey(folder, pair.capture.file, folder / "result", *pair.capture.flags).json
            storey = result["placements"][0]["storey"]
            value, right = f"{result['status']} on {storey}", pair.plan.file.stem
            board.check(f"all floors: {pair.capture.name}", value, right, storey == right)


def run(board: Scoreboard) -> None:
    """every real capture on its plan: status, error in metres, findings, seconds and megabytes."""
    done = surveys()
    print(f"  {'':60} status     error    ok moved  miss extra resolves     s   MB")
    print("\n".join(f"  {row_of(each)}" for each in done))
    located = [each for each in done if each.run.code == 0]
    wrong = sum(not each.pair.is_right(each.run.json["placements"][0]) for each in located)
    board.check("located in a wrong place", f"{wrong}", "0", wrong == 0)
    slow = sum(each.run.seconds > SLOWEST for each in done)
    value = f"{slow} of {len(done)}; at most {max(each.run.seconds for each in done):.1f} s"
    board.check("too slow", value, f"{SLOWEST} s", slow == 0)
    largest = max(each.run.megabytes for each in done)
    board.check("memory", f"at most {largest:.0f} MB", f"{LARGEST} MB", largest <= LARGEST)
    paths.hilti(board)
    paths.mall(board)
    all_floors(board)
    agreement(board, done)
    alterations(board, done)
