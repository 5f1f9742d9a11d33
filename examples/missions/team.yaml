# Two robots are switched on in the bundled clinic, and are not told their storey.
team: [first, second]
steps:
  - find_yourself
