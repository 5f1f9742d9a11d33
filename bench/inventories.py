"""Where labels land on the plan, in simulated surveys and sweeps."""

import csv
import json
import math
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from bench.films import clinic, film
from bench.harness import ROOT, Scoreboard, onplan, survey


def stickers_in(file: Path) -> dict[str, dict[str, str]]:
    with file.open() as table:
        return {row["text"]: row for row in csv.DictReader(table)}


def errors_in(labels: list[Any], file: Path) -> tuple[list[float], int]:
    """Metres for each label that has a place, and the number of texts that are not in the file."""
    truth = stickers_in(file)
    known = [label for label in labels if label["text"] in truth]
    errors = [
        math.dist([label[i] for i in "xyz"], [float(truth[label["text"]][i]) for i in "xyz"])
        for label in known
        if label["x"] is not None
    ]
    return errors, len(labels) - len(known)


def tally(result: Path, truth: Path) -> tuple[str, list[float]]:
    file = result / "barcodes.json"
    labels = json.loads(file.read_text())["labels"] if file.exists() else []
    errors, wrong = errors_in(labels, truth)
    stickers = stickers_in(truth)
    read = len({label["text"] for label in labels} & stickers.keys())
    told = f"{read} of {len(stickers)} read, {wrong} wrong, {len(errors)} placed"
    homes = [
        label["location"] == stickers[label["text"]]["location"]
        for label in labels
        if stickers.get(label["text"], {}).get("location")
    ]
    told += f", {sum(homes)} of {len(homes)} goods at their location" if homes else ""
    return told + f", worst {max(errors, default=0):.2f} m", errors


def check_places(board: Scoreboard, errors: list[float]) -> None:
    near = sum(error <= 0.2 for error in errors)
    told = f"{near} of {len(errors)}; median {np.median(errors):.3f} m"
    board.check("within 0.2 m", told, "all", near == len(errors) > 0)


def surveys(board: Scoreboard) -> None:
    """simulated walks of 25 m past 20 labels in the demo's clinic, as built differently."""
    errors = []
    for camera, seed in (("depth", 1), ("depth", 2), ("stereo", 3), ("colour", 4)):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            model, storey = clinic(folder), ("--storey", "Ground floor")
            flags = ("--length", 25, "--speed", 1, "--labels", 20, "--exposure", 0.004)
            recording = film(
                model,
                folder,
                "--film",
                camera,
                "--seed",
                seed,
                *flags,
                "--picture-width",
                800,
                *storey,
            )
            run = survey(model, recording, folder / "result", *storey)
            told, own = tally(folder / "result", folder / "labels.csv")
            board.show(f"{camera}, seed {seed}: {run.json['status']}", told)
            errors += own
    check_places(board, errors)


def sweeps(board: Scoreboard) -> None:
    """a simulated drone finds itself in the bundled warehouse and sweeps its three racks."""
    errors = []
    for seed in (1, 2, 3):
        with tempfile.TemporaryDirectory() as name:
            folder, mission = Path(name), ROOT / "examples/missions/stocktaking.yaml"
            result = onplan("mission", mission, "-o", folder, "--json", "--seed", seed).json
            told, own = tally(folder, folder / "labels.csv")
            board.show(f"seed {seed}: {result['status']}, {result['collisions']} collisions", told)
            errors += own
    check_places(board, errors)
