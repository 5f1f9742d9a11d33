# A robot and a drone see all of a floor of the bundled clinic, parts of which are fenced off.
storey: Ground floor
radius: 0.25
planner: rrt_star
drone:
  offset: [0, 0, 1.75]
survey: true
steps:
  - find_yourself
  - cover
