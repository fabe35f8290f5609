"""Maximum-likelihood fits, their intervals and trend tests. NumPy, SciPy and the solver only."""
