"""Replacement cycles played out event by event, as a check on the solvers.

No estimate here uses a solver's formula: times come from NumPy's generators and the families' parameters.
"""

from wearline.solver.simulation.deteriorating import simulate_deteriorating_system
from wearline.solver.simulation.estimate import Doubt, Simulation, Spread

__all__ = ["Doubt", "Simulation", "Spread", "simulate_deteriorating_system"]
