"""Periodic replacement with minimal repair: a repair leaves the unit as old as it was.

C(T) = (planned_cost + repair_cost·H(T)) / T
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.solver.distributions import Distribution
from wearline.solver.fleets import stack
from wearline.solver.numerics import Values
from wearline.solver.ranges import (
    NOT_NEGATIVE,
    Checked,
    ranges,
)
from wearline.solver.results import Solution
from wearline.solver.single_hazard import CycleState, FleetOptima, HazardModel, find_optima, solve_with_curve
from wearline.solver.time_search import after_several_failures


@dataclass(frozen=True, kw_only=True)
class MinimalRepair(Checked):
    """The cumulative hazard of `failures` is the expected number of failures by each age."""

    failures: Distribution
    planned_cost: Values
    repair_cost: Values
    _ranges = ranges(failures=Distribution, planned_cost=NOT_NEGATIVE, repair_cost=NOT_NEGATIVE)


def solve_minimal_repair(problem: MinimalRepair, times: Sequence[float] | None = None) -> Solution:
    """The globally best T, and the cost curve at `times` or over a range that shows the minimum."""
    return solve_with_curve(
        minimal_repair_optima(stack([problem])), times, after_several_failures(problem.failures)
    )


def minimal_repair_optima(columns: MinimalRepair) -> FleetOptima:
    """Arrays in and out: each parameter is a column, with one row per asset."""
    return find_optima(_model(columns))


@dataclass(frozen=True)
class _MinimalRepairModel(HazardModel):
    def totals(self, log_time: Values) -> CycleState:
        time, failures = np.exp(log_time), self.distribution.cumulative_hazard_at_log(log_time)
        repairs = np.where(self.extra_cost > 0, self.extra_cost * failures, 0.0)
        return CycleState((self.planned_cost + repairs) / time, time, failures, 1.0)

    def limit(self) -> Values:
        return np.where(self.extra_cost > 0, self.extra_cost * self.distribution.limit_hazard, 0.0)

    def latest_log_time(self) -> Values:
        # A hazard that levels off is within a ten-millionth of its limit after ten million lives.
        levelled = self.distribution.log_mean_time + np.log(1e7)
        return np.where(np.isinf(self.distribution.limit_hazard), 700.0, levelled)

    def cycle_length(self, log_time: Values) -> Values:
        return np.exp(log_time)


def _model(columns: MinimalRepair) -> _MinimalRepairModel:
    return _MinimalRepairModel(columns.failures, columns.planned_cost, columns.repair_cost)
