"""Real captures on real plans: the pairs, parts of them, wrong pairings, and what is found."""
