"""The policies' solvers, on NumPy and SciPy alone. The names in `__all__` are the public Python interface."""
