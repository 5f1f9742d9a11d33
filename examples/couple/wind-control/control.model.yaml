function: control.cpp
inputs:
  # It acts on the last measurement. Without this delay, it and the structure would wait for each other.
  structure: {type: motion_t, delay: 1}
outputs:
  control: control_t
parameters:
  enabled: true
  limit: 1.5            # m/s²
  frequency: 0.8        # Hz, of the structure
  gain: 100000          # N for each m/s, at the limit
  greatest_force: 20000 # N
