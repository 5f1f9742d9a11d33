format: 1
locations: [RM*]
expect: stock.csv
steps:
  - find_yourself
  - sweep: [[9.2, 10.7], [12.4, 10.7]]
