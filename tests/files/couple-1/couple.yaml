format: 1
tick: 1
duration: 6
