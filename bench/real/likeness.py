"""How like the real floors the simulator's are, as a building site and as a floor in use."""

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from bench.deviations import Site, sites
from bench.harness import Scoreboard, onplan
from bench.real.findings import DRAWN_BY_ARCHITECTS, FLAGGED, surveys

COUNT = 24
IN_USE = (
    *("--furniture=0.12", "--glass=0.08", "--workmanship=0.04"),
    *("--moved-walls=0.3", "--missing-walls=0.1", "--extra-walls=0.2"),
)


def visit(site: Site, flags: tuple[str, ...]) -> Any:
    """The survey's result, with the largest error of its path."""
    with tempfile.TemporaryDirectory() as name:
        folder, where = Path(name), ["--storey", site.storey, "--threads", 1]
        made = onplan("simulate", site.plan, "-o", folder, "--seed", site.seed, *where, *flags)
        assert made.code == 0, made.err
        plan = [folder / "plan.yaml"] if (folder / "plan.yaml").exists() else [site.plan, *where]
        result = onplan(
            "survey", plan[0], folder / "recording.mcap", "-o", folder, *plan[1:], "--json"
        ).json
        if result["placements"]:
            errors = onplan("evaluate", folder, folder, "--json").json
            result["error"] = errors["absolute"]["translation_m"]["max"]
        return result


def spread_of(values: list[float], unit: str) -> str:
    low, middle, high = 100 * np.percentile(values, [10, 50, 90])
    return f"{middle:.0f}{unit} ({low:.0f} to {high:.0f})"


def describe(board: Scoreboard, name: str, results: list[Any]) -> None:
    located = [each for each in results if each["status"] == "located" and each["resolves_m"]]
    firsts = [each["placements"][0] for each in located]
    counts = [each["inspections"][0]["counts"] for each in located]
    flagged = [sum(each[status] for status in FLAGGED) for each in counts]
    shares = [n / (n + each["ok"]) for n, each in zip(flagged, counts, strict=True)]
    board.show(f"{name}: located", f"{len(located)} of {len(results)}")
    board.show(
        "  on the plan", spread_of([each["on_plan_m"] / each["seen_m"] for each in firsts], "%")
    )
    board.show("  flagged", spread_of(shares, "%"))
    board.show("  resolves", spread_of([each["resolves_m"] for each in located], " cm"))


def run(board: Scoreboard) -> None:
    """real floors beside simulated ones: the median, and the tenth to the ninetieth percentile."""
    real = [each for each in surveys() if each.pair.plan.building in DRAWN_BY_ARCHITECTS]
    describe(board, "real", [each.run.json for each in real])
    kinds = {
        "building site": (),
        "in use": IN_USE,
        "in use, a quarter off the plan": (*IN_USE, "--off-plan=0.25"),
    }
    for name, flags in kinds.items():
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            results = list(pool.map(visit, sites(COUNT), [("--length=80", *flags)] * COUNT))
        describe(board, name, results)
        wrong = sum(each["status"] == "located" and each["error"] > 1 for each in results)
        board.check("  located wrongly", f"{wrong}", "0", wrong == 0)
