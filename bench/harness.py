"""Runs onplan and reads its results, for the benchmarks and the tests of the whole program."""

import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("ONPLAN_BUILD", ROOT / "build"))
DATA = Path(os.environ.get("ONPLAN_DATA", ROOT.parent / "shared" / "data"))
LASER = DATA / "laser"

Array = NDArray[np.float64]


@dataclass
class Run:
    code: int
    out: str
    err: str
    seconds: float
    megabytes: float

    @property
    def json(self) -> Any:
        assert self.code in (0, 3), self.err
        return json.loads(self.out)


def execute(*words: object) -> Run:
    """Runs a program, with its wall time and its peak resident memory."""
    with tempfile.NamedTemporaryFile("r") as peak:
        command = ["/usr/bin/time", "--quiet", "-f%M", "-o", peak.name, *map(str, words)]
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        return Run(done.returncode, done.stdout, done.stderr, seconds, int(peak.read()) / 1000)


def onplan(*words: object) -> Run:
    return execute(BUILD / "onplan", *words)


def survey(plan: Path, capture: Path, folder: Path, *flags: object) -> Run:
    return onplan("survey", plan, capture, "-o", folder, "--json", *flags)


def carried(plan: Path, capture: Path, points: Array, *flags: object) -> tuple[Run, Array]:
    """Surveys, and returns where the points of the capture's frame land on the plan."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "given.csv", points, delimiter=",")
        run = survey(plan, capture, folder, "--points", folder / "given.csv", *flags)
        return run, np.loadtxt(folder / "points.csv", delimiter=",", skiprows=1, ndmin=2)


def transformed(placement: Any, points: Array) -> Array:
    matrix = np.array(placement["plan_from_capture"])
    return np.asarray(points @ matrix[:2, :2].T + matrix[:2, 3])


def rms(a: Array, b: Array) -> float:
    return float(np.sqrt(np.mean(np.sum((a - b) ** 2, axis=1))))


class Scoreboard:
    """Prints figures as they come, and remembers the targets that were missed."""

    def __init__(self) -> None:
        self.missed: list[str] = []
        self.benchmark = ""

    def begin(self, benchmark: str, purpose: str | None) -> None:
        self.benchmark = benchmark
        print(f"{benchmark}: {purpose}", flush=True)

    def show(self, name: str, value: str) -> None:
        print(f"  {name:<45} {value}", flush=True)

    def check(self, name: str, value: str, target: str, met: bool) -> None:
        self.show(name, f"{value:<45} {'met' if met else 'MISSED'}: {target}")
        if not met:
            self.missed.append(f"{self.benchmark}: {name.strip()}, {target}")
