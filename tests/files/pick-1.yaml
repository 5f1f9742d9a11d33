format: 1
arm: own.urdf
steps:
  - pick: {from: [6.5, 8.5], within: 0.8, brick: [2, 5.8], timber: [3, 9], pipe: [10.5, 8.5]}
