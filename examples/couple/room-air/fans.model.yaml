function: fans.py
every: 6  # They look at the air once a minute.
inputs:
  air: air_t
outputs:
  fans: {type: fans_t, initial: {}}
parameters:
  target: 500  # ppm
  flow: 0.03   # m³/s, of one room's fan
