"""Coupled models: an example beside its exact solution, and each transport beside HELICS."""

import statistics
import subprocess
import sysconfig
import tempfile
import threading
from itertools import islice
from pathlib import Path

import numpy as np

from bench.harness import ROOT, Array, Scoreboard, execute, onplan
from bench.islands import island

WIND = ROOT / "examples/couple/wind-control"
HELICS = Path(sysconfig.get_path("platlib")) / "helics/install"

RING_FUNCTION = """#include "model.h"
void step(const Clock&, const Parameters& parameters, const Inputs& in, Outputs& out) {
  out.own.value = 0.999 * in.next.value + parameters.index;
}
"""


def swing(*settings: str) -> dict[str, Array]:
    """The columns of the structure's table in `wind-control`."""
    with tempfile.TemporaryDirectory() as name:
        run = onplan("couple", "run", WIND, "-o", name, *(f"--set={each}" for each in settings))
        assert run.code == 0, run.err
        rows = np.genfromtxt(Path(name) / "structure.csv", delimiter=",", names=True)
    return {column: rows[column] for column in rows.dtype.names or ()}


def peak_acceleration(*settings: str) -> float:
    return float(abs(swing(*settings)["acceleration"]).max())


def error_of_free_swing(tick: float) -> float:
    """The most that it strays from a damped oscillator's closed form, once let go from 0.1 m."""
    still = ["wind.mean_speed=0", "control.enabled=no", "structure.start_displacement=0.1"]
    columns = swing(*still, f"tick={tick}", "duration=10")
    time = columns["time"]
    decay = 0.01 * 2 * np.pi * 0.8
    omega = 2 * np.pi * 0.8 * np.sqrt(1 - 0.01**2)
    exact = np.exp(-decay * time) * (np.cos(omega * time) + decay / omega * np.sin(omega * time))
    return float(abs(columns["displacement"] - 0.1 * exact).max())


def wind_control(board: Scoreboard) -> None:
    """the example with control and without, and its free structure beside the closed form."""
    peak, free = peak_acceleration(), peak_acceleration("control.enabled=false")
    told = f"{peak:.2f} m/s², and {free:.2f} without control"
    board.check("peak acceleration", told, "1.5 m/s²", peak < 1.5)
    for tick in (0.01, 0.001):
        board.show(f"worst error, tick of {tick} s", f"{1000 * error_of_free_swing(tick):.4f} mm")


def write_ring(folder: Path, models: int, steps: int, group_size: int = 0) -> Path:
    """Each model reads the last step of the next one, so that none can run ahead."""
    folder.mkdir()
    (folder / "couple.yaml").write_text(f"tick: 1\nduration: {steps}\n")
    (folder / "ring.lcm").write_text("struct value_t { int64_t step; double value; }\n")
    (folder / "ring.cpp").write_text(RING_FUNCTION)
    for i in range(models):
        (folder / f"m{i}.model.yaml").write_text(
            f"function: ring.cpp\nparameters: {{index: {i}}}\n"
            f"inputs: {{next: {{type: value_t, channel: m{(i + 1) % models}, delay: 1}}}}\n"
            f"outputs: {{own: {{type: value_t, channel: m{i}, initial: {{}}}}}}\n"
            + (f"group: g{i // group_size}\n" if group_size else "")
        )
    return folder


def last_of_ring(models: int, steps: int) -> float:
    values = [0.0] * models
    for _ in range(steps):
        values = [0.999 * values[(i + 1) % models] + i for i in range(models)]
    return values[0]


def our_rate(transport: str, models: int, steps: int, group_size: int = 0) -> float:
    with tempfile.TemporaryDirectory() as name, island() as place:
        place.route_multicast()
        ring = write_ring(Path(name) / "ring", models, steps, group_size)
        result = place.onplan(
            "couple", "run", ring, "-o", name, "--transport", transport, "--json"
        ).json
    assert result["channels"][0]["columns"][0]["last"] == last_of_ring(models, steps)
    return float(steps / result["seconds"])


def helics_rate(program: Path, core: str, models: int, steps: int) -> float:
    """0 if it has no right answer within a minute."""
    with island() as place:
        place.ip("address add 10.9.1.1/32 dev lo")  # Else its tcp core resolves no address.
        indices = [()] if core == "inproc" else [(index,) for index in range(models)]
        federates = [
            place.start(program, core, models, steps, *each, stderr=subprocess.DEVNULL)
            for each in indices
        ]

        def give_up() -> None:
            for each in federates:
                each.kill()

        limit = threading.Timer(60, give_up)
        limit.start()
        count = models if core == "inproc" else 1
        lines = [
            line
            for each in federates
            for line in islice((line for line in each.stdout or () if line[:1].isdigit()), count)
        ]
        limit.cancel()
    rows = sorted([*map(float, line.split())] for line in lines)
    is_right = len(rows) == models and rows[0][2] == last_of_ring(models, steps)
    return steps / max(row[1] for row in rows) if is_right else 0


def speed(board: Scoreboard) -> None:
    """steps a second of a ring of models in C++. The median of three runs; one at 300 models."""
    with tempfile.TemporaryDirectory() as name:
        program = Path(name) / "helics_ring"
        library = [f"-L{HELICS}/lib64", f"-Wl,-rpath,{HELICS}/lib64", "-lhelics"]
        source = ROOT / "bench/helics_ring.cpp"
        built = execute(
            "c++", "-std=c++20", "-O2", f"-I{HELICS}/include", source, *library, "-o", program
        )
        assert built.code == 0, built.err
        for models, steps, runs in ((3, 10_000, 3), (30, 1000, 3), (300, 40, 1)):
            theirs = {
                core: statistics.median(
                    helics_rate(program, core, models, steps) for _ in range(runs)
                )
                for core in ("inproc", "zmq", "tcp")
            }
            told = ", ".join(
                f"{core} {f'{rate:.0f}' if rate else 'failed'}" for core, rate in theirs.items()
            )
            board.show(f"{models} models, HELICS", told)
            for transport in ("inprocess", "lcm", "nats"):
                rate = statistics.median(our_rate(transport, models, steps) for _ in range(runs))
                peer = (
                    theirs["inproc"]
                    if transport == "inprocess"
                    else max(theirs["zmq"], theirs["tcp"])
                )
                told = f"{rate:.0f}" + (f", {rate / peer:.1f} times HELICS" if peer else "")
                if models < 300:
                    board.check(
                        f"{models} models, {transport}", told, "twice", 0 < 2 * peer <= rate
                    )
                else:
                    board.show(f"{models} models, {transport}", told)
            if models > 3:
                board.show("  with LCM in groups of 5", f"{our_rate('nats', models, steps, 5):.0f}")
