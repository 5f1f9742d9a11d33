# With no `plan`, this runs in the bundled clinic. The robot is not told its storey.
steps:
  - find_yourself
  - visit: Consulting room 0.02
  - read
  - visit: Consulting room 0.14
  - read
  - visit: [23, 14.5]
  - read: 3
