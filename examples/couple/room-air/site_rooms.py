"""The rooms of a plan, each with the readings that were taken inside it."""

import csv
import json
from pathlib import Path
from statistics import fmean
from typing import Any


def is_inside(x: float, y: float, rings: list[list[list[float]]]) -> bool:
    crossings = sum(
        (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1)
        for ring in rings
        for (x1, y1), (x2, y2) in zip(ring, [*ring[1:], ring[0]], strict=True)
    )
    return crossings % 2 == 1


def step(clock: Any, parameters: Any, inputs: Any, outputs: Any) -> None:
    with Path(parameters.readings).open(encoding="utf-8", newline="") as table:
        rows = [
            row
            for row in csv.DictReader(table)
            if row["sensor"] == parameters.sensor and row["value"]
        ]
    outputs.site.rooms = []
    for storey in json.loads(Path(parameters.plan).read_bytes())["storeys"]:
        for room in storey["rooms"]:
            values = [
                float(row["value"])
                for row in rows
                if row["storey"] == storey["name"]
                and is_inside(float(row["x"]), float(row["y"]), room["outline"])
            ]
            if values:
                outputs.site.rooms.append(
                    {
                        "name": room["name"],
                        "area": room["area"],
                        "readings": len(values),
                        "co2": fmean(values),
                    }
                )
    if not outputs.site.rooms:
        raise ValueError(f"no room of the plan has a reading of `{parameters.sensor}`")
