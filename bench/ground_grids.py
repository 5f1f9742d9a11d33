"""What the ground network gives a simulated robot."""

import json
import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from bench.films import clinic, film
from bench.harness import ROOT, Array, Scoreboard, onplan, survey
from bench.real_maps import Sheet

SHAPING_SITES, SITES = range(1, 23), range(23, 35)  # The method was made on some of the first.


def true_outlines(file: Path) -> Array:
    """Points round all that stands on a simulated site."""
    side = np.linspace(-0.5, 0.5, 600)
    square = np.concatenate([(side + 0.5j) * 1j**turn for turn in range(4)])
    points = []
    for part in json.loads(file.read_text())["parts"]:
        if part.get("missing") or part["kind"] in ("door", "window"):
            continue
        own = square.real * part["size"][0] + 1j * square.imag * part["size"][1]
        turn = np.exp(1j * np.radians(part["angle_deg"] + part.get("rotation_deg", 0)))
        points.append(turn * own + complex(*part["middle"]) + complex(*part.get("shift", (0, 0))))
    return np.concatenate(points).view(float).reshape(-1, 2)


def obstacle_errors(result: Path, truth: Path) -> Array:
    sheet = Sheet.read(result / "map.yaml")
    cells = sheet.metres(np.argwhere(sheet.greys < 50)[:, ::-1].astype(float))
    return np.asarray(KDTree(true_outlines(truth / "truth.json")).query(cells)[0])


def grids(board: Scoreboard) -> None:
    """simulated: one plain camera and wheels drive 35 m through the demo's clinic."""
    errors, located = [], 0
    for seed, texture in ((1, 1), (2, 1), (3, 1), (4, 0.5)):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            model, storey = clinic(folder), ("--storey", "Ground floor")
            flags = (
                "--film",
                "colour",
                "--wheels",
                "--length",
                35,
                "--speed",
                1,
                "--texture",
                texture,
            )
            recording = film(model, folder, "--seed", seed, *flags, *storey)
            for without in ((), ("--no-ground",)):
                run = survey(model, recording, folder / "out", "--no-barcodes", *storey, *without)
                own = obstacle_errors(folder / "out", folder)
                told = f"{run.json['status']}; {np.mean(own <= 0.15):.1%} of {len(own)} cells"
                board.show(
                    "  without the ground" if without else f"seed {seed}, texture {texture}", told
                )
                errors += [] if without else [own]
                located += run.code == 0 and not without
    share = float(np.mean(np.concatenate(errors) <= 0.15))
    board.check("obstacle cells within 0.15 m", f"{share:.1%}", "90%", share >= 0.9)
    board.check("located", f"{located}", "4", located == 4)


def low_things(board: Scoreboard) -> None:
    """simulated: a robot goes its rounds, where half of the clutter is below its laser."""

    def rounds(flags: tuple[str, ...], seed: int) -> tuple[bool, int]:
        mission = ROOT / "examples/missions/readings.yaml"
        with tempfile.TemporaryDirectory() as folder:
            words = ("-o", folder, "--json", "--threads", 1, "--seed", seed, *flags)
            result = onplan("mission", mission, *words).json
        return result["status"] == "done", result["collisions"]

    for name, flags, sites in (
        ("laser alone", ("--low-things",), SITES),
        ("with the camera", ("--low-things", "--ground-camera"), SITES),
        ("  on the sites that it was made on", ("--low-things", "--ground-camera"), SHAPING_SITES),
        ("laser alone, and nothing below it", (), SITES),
    ):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            done, collisions = np.transpose(list(pool.map(partial(rounds, flags), sites)))
        told = (
            f"{done.sum()} of {len(sites)} done; {collisions.sum()} collisions, "
            f"on {np.count_nonzero(collisions)} sites"
        )
        if "--ground-camera" in flags:
            board.check(name, told, "no collision", collisions.sum() == 0)
        else:
            board.show(name, told)
