# Sees all of a ward floor of the bundled clinic, and surveys what it recorded.
storey: First floor
read_every: 10
survey: true
steps:
  - find_yourself
  - cover
