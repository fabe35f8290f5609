"""The one series whose slow tail has an exact sum: exponential working times X/k, without a cap.

Uₖ is then distributed as the largest of k copies of X, so Fₖ(T) = qᵏ with q = 1 − exp(−T/E[X]). With
geometric repairs both sums are geometric series, and both are convex in T.
"""

import math

import numpy as np

from wearline.solver.numerics import Array
from wearline.solver.processes import AlphaSeriesProcess, GeometricProcess
from wearline.solver.working_age.problem import AgeProblem

# Up to this many stages, the series is convolved like any other.
MOST_CONVOLVED = 1500
# In mean first working times. Later, the number of failures nears the range of a float.
_OLDEST = 200


def has_exact_sum(problem: AgeProblem, age: float) -> bool:
    working, repair = problem.system.working, problem.system.repair
    return bool(
        math.isinf(problem.cap)
        and isinstance(working, AlphaSeriesProcess)
        and working.exponent == 1
        and problem.stages.exponential
        and (repair is None or (isinstance(repair, GeometricProcess) and repair.ratio <= 1))
        and age < _OLDEST * working.first.mean_time
    )


def exact_totals(problem: AgeProblem, ages: Array) -> Array:
    """A row per field of CycleTotals. The repair time is NaN from the critical age on."""
    repair = problem.system.repair
    repairs = np.expm1(ages / problem.stages.base.mean_time)
    repair_time = np.zeros(ages.size)
    if isinstance(repair, GeometricProcess):
        room = 1 - repairs * (1 - repair.ratio) / repair.ratio
        repair_time = repair.first.mean_time * repairs / np.where(room > 0, room, np.nan)
    return np.array([repair_time, repairs, np.zeros(ages.size), ages])
