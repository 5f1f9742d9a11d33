function: air.py
inputs:
  site: site_t
  fans: {type: fans_t, delay: 1}
outputs:
  air: air_t
parameters:
  height: 2.8       # m
  outdoor_co2: 420  # ppm
  leakage: 0.1      # Air changes an hour with the fans off.
