"""Each room is well mixed, so its excess over the outdoor air decays with its air changes."""

import math
from typing import Any


def step(clock: Any, parameters: Any, inputs: Any, outputs: Any) -> None:
    rooms, air, outdoors = inputs.site.rooms, outputs.air, parameters.outdoor_co2
    if clock.step == 0:
        air.co2 = [room.co2 for room in rooms]
    for i, flow in enumerate(inputs.fans.flow):
        rate = parameters.leakage / 3600 + flow / (rooms[i].area * parameters.height)
        air.co2[i] = outdoors + (air.co2[i] - outdoors) * math.exp(-rate * clock.interval)
    air.worst_co2 = max(air.co2)
