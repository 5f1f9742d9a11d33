# A robot with an arm sorts what lies about in the bundled warehouse. `arm.urdf` describes it.
radius: 0.35
steps:
  - find_yourself
  - pick:
      from: [6.5, 8.5]
      within: 1
      brick: [2, 5.8]
      timber: [6, 3.5]
      pipe: [10.5, 8.5]
