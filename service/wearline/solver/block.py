"""Block replacement: replace every T whatever the unit's age, and at each failure.

C(T) = (planned_cost + failure_cost·M(T)) / T, where M is the renewal function.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from wearline.solver.distributions import Distribution
from wearline.solver.imperfect_repair import ImperfectRepair, solve_imperfect_repair
from wearline.solver.ranges import (
    NOT_NEGATIVE,
    Checked,
    ranges,
)
from wearline.solver.results import Solution


@dataclass(frozen=True, kw_only=True)
class BlockReplacement(Checked):
    lifetime: Distribution
    planned_cost: float
    failure_cost: float
    _ranges = ranges(lifetime=Distribution, planned_cost=NOT_NEGATIVE, failure_cost=NOT_NEGATIVE)


def solve_block(
    problem: BlockReplacement, times: Sequence[float] | None = None, *, work_factor: float = 1.0
) -> Solution:
    """The globally best T, and the cost curve at `times` or over a range that shows the minimum."""
    repairs_make_new = ImperfectRepair(
        failures=problem.lifetime,
        planned_cost=problem.planned_cost,
        repair_cost=problem.failure_cost,
        kijima="I",
        age_factor=0.0,
    )
    return solve_imperfect_repair(repairs_make_new, times, work_factor=work_factor)
