"""Age replacement: replace at age T or at failure, whichever comes first.

    C(T) = (failure_cost·F(T) + planned_cost·S(T)) / ∫₀ᵀ S

With a discount rate δ, each term is weighted by e^(−δt), and C is the level rate of equal present value.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearline.solver.any_hazard import search_optima
from wearline.solver.compound import CompoundLifetime
from wearline.solver.discounting import DiscountedLifetime
from wearline.solver.distributions import Distribution
from wearline.solver.fleets import stack
from wearline.solver.numerics import Values, saturating
from wearline.solver.ranges import (
    NOT_NEGATIVE,
    Checked,
    ranges,
)
from wearline.solver.results import Solution
from wearline.solver.single_hazard import CycleState, FleetOptima, HazardModel, find_optima, solve_with_curve
from wearline.solver.time_search import end_of_life

# A plan at T saves at most S(T) of the cost, and e^(−15) is less than the least saving that counts.
_LATEST_HAZARD = 15.0


@dataclass(frozen=True, kw_only=True)
class AgeReplacement(Checked):
    lifetime: Distribution
    planned_cost: Values
    failure_cost: Values
    discount_rate: Values = 0.0
    _ranges = ranges(
        lifetime=Distribution,
        planned_cost=NOT_NEGATIVE,
        failure_cost=NOT_NEGATIVE,
        discount_rate=NOT_NEGATIVE,
    )


def solve_age(problem: AgeReplacement, times: Sequence[float] | None = None) -> Solution:
    """The globally best T, and the cost curve at `times` or over a range that shows the minimum."""
    return solve_with_curve(age_optima(stack([problem])), times, end_of_life(problem.lifetime))


def age_optima(columns: AgeReplacement) -> FleetOptima:
    """Arrays in and out: each parameter is a column. Either every asset is discounted, or none."""
    search = search_optima if isinstance(columns.lifetime, CompoundLifetime) else find_optima
    return search(_model(columns))


@dataclass(frozen=True)
class _AgeModel(HazardModel):
    failure_cost: Values
    discounted: DiscountedLifetime | None

    def totals(self, log_time: Values) -> CycleState:
        cumulative = self.distribution.cumulative_hazard_at_log(log_time)
        if self.discounted is None:
            exposure, events = self.distribution.restricted_mean_at_log(log_time), -np.expm1(-cumulative)
            weight = np.exp(-cumulative)
        else:
            exposure, events = self.discounted.integrals(log_time)
            weight = np.exp(-cumulative - self.discounted.rate * np.exp(log_time))
        cost_rate = (self.failure_cost * events + self.planned_cost * weight) / exposure
        return CycleState(cost_rate, exposure, events, weight)

    def limit(self) -> Values:
        if self.discounted is None:
            return self.failure_cost / self.distribution.mean_time
        return self.totals(self.discounted.edges[:, -1:]).cost_rate

    def latest_log_time(self) -> Values:
        return self.distribution.log_time_at(_LATEST_HAZARD)

    def guess_hazard(self, slope: Values) -> Values:
        # The next term of G's series for a Weibull lifetime, which saves a Newton step.
        first = super().guess_hazard(slope)
        return first * (1 + first / (2 * slope + 4))

    def cycle_length(self, log_time: Values) -> Values:
        return self.distribution.restricted_mean_at_log(log_time)


@saturating
def _model(columns: AgeReplacement) -> _AgeModel:
    lifetime, planned, failure = columns.lifetime, columns.planned_cost, columns.failure_cost
    discounted = None
    if np.any(columns.discount_rate):
        discounted = DiscountedLifetime.of(lifetime, columns.discount_rate, np.minimum(planned / failure, 1))
    return _AgeModel(lifetime, planned, failure - planned, failure, discounted)
