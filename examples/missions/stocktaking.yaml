# A mission that sweeps is flown by a drone. With no `plan`, it runs in the bundled warehouse.
locations: RM*
steps:
  - find_yourself
  - sweep
