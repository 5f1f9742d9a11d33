"""A room's fan runs while its air is worse than the target."""

from typing import Any


def step(clock: Any, parameters: Any, inputs: Any, outputs: Any) -> None:
    outputs.fans.flow = [parameters.flow * (co2 > parameters.target) for co2 in inputs.air.co2]
    outputs.fans.total_flow = sum(outputs.fans.flow)
