"""One heat capacity, which loses heat to the outdoors."""

from typing import Any


def step(clock: Any, parameters: Any, inputs: Any, outputs: Any) -> None:
    loss = parameters.loss * (outputs.room.temperature - parameters.outdoors)
    outputs.room.temperature += (inputs.heater.power - loss) * clock.interval / parameters.capacity
