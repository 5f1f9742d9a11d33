function: structure.cpp
inputs:
  wind: wind_t
  control: control_t
outputs:
  structure: {type: motion_t, initial: {}}
parameters:
  mass: 20000             # kg
  frequency: 0.8          # Hz
  damping_ratio: 0.01
  start_displacement: 0   # m
