format: 1
plan: office.ifc
storey: 02
radius: 0.3
speed: 0.4
method: landmarks
explore: walls
when_lost: explore
read_every: 5
sensors: [/co2]
survey: true
steps:
  - find_yourself: 50
  - visit: 1.10
  - visit: [2.5, -3]
  - read: 2
  - cover
