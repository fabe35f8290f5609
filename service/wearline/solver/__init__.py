"""The policies' solvers, on NumPy and SciPy alone. The names in `__all__` are the public Python interface.

Each solver takes a frozen dataclass and returns a `Solution`. A dataclass raises `InputError` for an
impossible argument. Accuracy is tested within the narrower bounds that the API documents.
"""

from wearline.errors import InputError
from wearline.solver.age import AgeReplacement, solve_age
from wearline.solver.block import BlockReplacement, solve_block
from wearline.solver.distributions import (
    Exponential,
    Gamma,
    Gompertz,
    Loglogistic,
    Lognormal,
    PowerLaw,
    Rayleigh,
    Weibull,
)
from wearline.solver.economic_life import Defender, EconomicLife, solve_economic_life
from wearline.solver.failure_count import solve_failure_count
from wearline.solver.imperfect_repair import ImperfectRepair, solve_imperfect_repair
from wearline.solver.minimal_repair import MinimalRepair, solve_minimal_repair
from wearline.solver.processes import (
    AlphaSeriesProcess,
    ExtremeShockProcess,
    GeometricProcess,
    PartialProductProcess,
)
from wearline.solver.results import Curve, Optimum, Solution
from wearline.solver.series_system import Component, SeriesSystem, solve_series_system
from wearline.solver.simulation import (
    Simulation,
    simulate_age,
    simulate_block,
    simulate_deteriorating_system,
    simulate_imperfect_repair,
    simulate_minimal_repair,
    simulate_series_system,
)
from wearline.solver.system import DeterioratingSystem
from wearline.solver.technology_change import NewDesign, OldDesign, TechnologyChange, solve_technology_change
from wearline.solver.working_age.policies import AgeSolution, solve_age_or_count, solve_working_age

__all__ = [
    "AgeReplacement",
    "AgeSolution",
    "AlphaSeriesProcess",
    "BlockReplacement",
    "Component",
    "Curve",
    "Defender",
    "DeterioratingSystem",
    "EconomicLife",
    "Exponential",
    "ExtremeShockProcess",
    "Gamma",
    "GeometricProcess",
    "Gompertz",
    "ImperfectRepair",
    "InputError",
    "Loglogistic",
    "Lognormal",
    "MinimalRepair",
    "NewDesign",
    "OldDesign",
    "Optimum",
    "PartialProductProcess",
    "PowerLaw",
    "Rayleigh",
    "SeriesSystem",
    "Simulation",
    "Solution",
    "TechnologyChange",
    "Weibull",
    "simulate_age",
    "simulate_block",
    "simulate_deteriorating_system",
    "simulate_imperfect_repair",
    "simulate_minimal_repair",
    "simulate_series_system",
    "solve_age",
    "solve_age_or_count",
    "solve_block",
    "solve_economic_life",
    "solve_failure_count",
    "solve_imperfect_repair",
    "solve_minimal_repair",
    "solve_series_system",
    "solve_technology_change",
    "solve_working_age",
]
