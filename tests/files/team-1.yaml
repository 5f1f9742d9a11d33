format: 1
team: [first, second]
steps: [find_yourself]
