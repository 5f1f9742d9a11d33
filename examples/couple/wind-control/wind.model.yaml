function: wind.cpp
every: 5  # The gusts are slow beside the structure's steps.
outputs:
  wind: wind_t
parameters:
  mean_speed: 30      # m/s
  intensity: 0.18     # The gusts' standard deviation, as a share of the mean.
  length_scale: 100   # m
  drag_area: 40       # m², the drag coefficient included
  seed: 1
