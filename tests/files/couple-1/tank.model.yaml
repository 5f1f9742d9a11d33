function: tank.py
every: 2
group: plant
inputs:
  earlier: {type: level_t, channel: level, delay: 1, history: 2}
outputs:
  level: {type: level_t, initial: {value: 2}}
parameters:
  weights: [1, 1]
  drain: 1
  is_open: yes
  label: "7 litres"
  own_file: {path: tank.model.yaml}
