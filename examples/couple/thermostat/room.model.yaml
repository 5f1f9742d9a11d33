function: room.py
inputs:
  heater: {type: heater_t, delay: 1}
outputs:
  room: {type: room_t, initial: {temperature: 12}}
parameters:
  outdoors: 5      # °C
  loss: 80         # W/K
  capacity: 600000 # J/K
