"""Periodic replacement with Kijima's imperfect repair: C(T) = (planned_cost + repair_cost·N(T)) / T.

After a working time x, a repair sets the virtual age v to v + q·x (type I) or q·(v + x) (type II).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from wearline.solver.distributions import Distribution, WeibullForm
from wearline.solver.kijima_two import SimulatedEvents
from wearline.solver.minimal_repair import MinimalRepair, solve_minimal_repair
from wearline.solver.numerics import saturating
from wearline.solver.periodic import solve_periodic
from wearline.solver.ranges import (
    NOT_NEGATIVE,
    SHARE,
    Checked,
    ranges,
    require,
)
from wearline.solver.renewal import RenewalEvents
from wearline.solver.results import Solution
from wearline.solver.time_search import end_of_life
from wearline.work import Work

# A simulated saving counts only if it is this many standard errors above nothing.
SIGNIFICANT_ERRORS = 4


@dataclass(frozen=True, kw_only=True)
class ImperfectRepair(Checked):
    """`failures` is the time to a new unit's first failure. `age_factor` is q: 0 as new, 1 as old."""

    failures: Distribution
    planned_cost: float
    repair_cost: float
    kijima: Literal["I", "II"]
    age_factor: float
    _ranges = ranges(
        failures=Distribution, planned_cost=NOT_NEGATIVE, repair_cost=NOT_NEGATIVE, age_factor=SHARE
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require("kijima", str(self.kijima) in ("I", "II"), '"I" or "II"')

    @property
    def is_minimal_repair(self) -> bool:
        has_no_memory = isinstance(self.failures, WeibullForm) and self.failures.power == 1
        return self.age_factor == 1 or self.repair_cost == 0 or has_no_memory

    @property
    def is_simulated(self) -> bool:
        return self.kijima == "II" and self.age_factor > 0 and not self.is_minimal_repair


@saturating
def solve_imperfect_repair(
    problem: ImperfectRepair, times: Sequence[float] | None = None, *, seed: int = 0, work_factor: float = 1.0
) -> Solution:
    """The globally best T, and the cost curve. Type II is simulated; its error is a standard error."""
    failures, planned_cost, repair_cost = problem.failures, problem.planned_cost, problem.repair_cost
    if problem.is_minimal_repair:
        same = MinimalRepair(failures=failures, planned_cost=planned_cost, repair_cost=repair_cost)
        return replace(solve_minimal_repair(same, times), relative_error=0.0)
    work, typical_end = Work(work_factor), 2 * end_of_life(failures)
    if not problem.is_simulated:
        renewals = RenewalEvents(failures, work, problem.age_factor)
        solution = solve_periodic(planned_cost, [(repair_cost, renewals)], times, typical_end)
        return replace(solution, relative_error=renewals.relative_error)

    cost_ratio, last_shown = (
        planned_cost / repair_cost,
        max([typical_end] if times is None else times, default=typical_end),
    )
    events = SimulatedEvents(failures, problem.age_factor, cost_ratio, seed, work)
    solution = solve_periodic(planned_cost, [(repair_cost, events)], times, typical_end)
    if (optimum := solution.optimum) is None or optimum.time is None:
        return replace(solution, relative_error=max(events.limit_error, events.error(last_shown)))
    error = events.error(optimum.time)
    doubt = SIGNIFICANT_ERRORS * (error**2 + events.limit_error**2) ** 0.5
    if optimum.cost_rate * (1 + doubt) < solution.limit_cost_rate:
        return replace(solution, relative_error=error)
    return replace(solution, status="never_replace", optimum=None, relative_error=doubt / SIGNIFICANT_ERRORS)
