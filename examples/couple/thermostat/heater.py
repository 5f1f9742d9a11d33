"""A thermostat that knows nothing of onplan.

It answers each step of its input once, in order, and gives the same answer if it hears that step
again. onplan sends a step again until it has the answer, so lost messages do no harm.
"""

import lcm
from heating import heater_t, room_t

bus = lcm.LCM()  # At LCM_DEFAULT_URL, which onplan sets.
powers: list[float] = []


def answer(channel: str, data: bytes) -> None:
    room = room_t.decode(data)
    if room.step == len(powers):
        is_on = bool(powers) and powers[-1] > 0
        powers.append(2500.0 if room.temperature < (20.5 if is_on else 19.5) else 0.0)
    if room.step < len(powers):
        heater = heater_t()
        heater.step, heater.power = room.step, powers[room.step]
        bus.publish("heater", heater.encode())


bus.subscribe("room", answer)
while True:
    bus.handle()
