function: site_rooms.py
every: 1000000  # Its first step is all that is needed.
outputs:
  site: site_t
parameters:
  plan: {path: sample/plan.json}
  readings: {path: sample/readings.csv}
  sensor: simulated_co2
