command: [python3, -B, heater.py]
inputs:
  room: room_t
outputs:
  heater: {type: heater_t, initial: {}}
