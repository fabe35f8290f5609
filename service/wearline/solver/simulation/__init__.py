"""Replacement cycles played out event by event, as a check on the solvers.

No estimate here uses a solver's formula: times come from NumPy's generators and the families' parameters.
"""

from wearline.solver.simulation.deteriorating import simulate_deteriorating_system
from wearline.solver.simulation.estimate import Doubt, Simulation, Spread
from wearline.solver.simulation.timed import (
    simulate_age,
    simulate_block,
    simulate_failure_finding,
    simulate_imperfect_repair,
    simulate_minimal_repair,
    simulate_series_system,
)

__all__ = [
    "Doubt",
    "Simulation",
    "Spread",
    "simulate_age",
    "simulate_block",
    "simulate_deteriorating_system",
    "simulate_failure_finding",
    "simulate_imperfect_repair",
    "simulate_minimal_repair",
    "simulate_series_system",
]
