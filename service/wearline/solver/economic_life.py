"""The economic life of an asset from its costs by age, and how long to keep the one in service.

With v = 1 / (1 + interest), running costs c and resale values s at the end of each period, and s₀ the price:

    marginal cost of period k      m_k = c_k + (1 + interest)·s_(k−1) − s_k
    equivalent cost of a life n    C(n) = Σ vᵏ·m_k / Σ vᵏ,  over k = 1 … n

The resale values telescope, so C(n) is the level payment with the present value of buying, running and
selling. Every n in the table is compared: an overhaul can make a false first minimum.

Once the unit in service (the defender) goes, each period costs the least C. Keeping it for n more periods
therefore saves Σ vᵏ·(least C − its own m_k). The largest such saving is the dearest repair that it is worth.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from wearline.solver.numerics import Array, Values
from wearline.solver.ranges import (
    FINITE,
    NOT_NEGATIVE,
    Checked,
    ranges,
    require,
)
from wearline.solver.results import NEAR_OPTIMAL, Curve, Optimum, Solution

# Sums of a thousand terms that agree to this share of their size differ by rounding alone.
_ROUNDING = 1e-12


def _check_tables(running_costs: Sequence[float], resale_values: Sequence[float] | None) -> None:
    require(
        "running_costs", np.ndim(running_costs) == 1 and len(running_costs), "a list of at least one cost"
    )
    is_matched = resale_values is None or np.shape(resale_values) == np.shape(running_costs)
    require("resale_values", is_matched, "one value for each running cost")


@dataclass(frozen=True, kw_only=True)
class Defender(Checked):
    """The unit in service: what it would sell for now, and its tables from now on."""

    value: float = 0.0
    running_costs: Sequence[float]
    resale_values: Sequence[float] | None = None
    _ranges = ranges(value=FINITE, running_costs=FINITE, resale_values=FINITE)

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_tables(self.running_costs, self.resale_values)


@dataclass(frozen=True, kw_only=True)
class EconomicLife(Checked):
    """Entry k of a table falls at the end of period k + 1. With no `resale_values`, nothing is recovered."""

    replacement_cost: float
    running_costs: Sequence[float]
    resale_values: Sequence[float] | None = None
    interest_rate: float = 0.0
    defender: Defender | None = None
    _ranges = ranges(
        replacement_cost=NOT_NEGATIVE,
        running_costs=FINITE,
        resale_values=FINITE,
        interest_rate=NOT_NEGATIVE,
        defender=Defender,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_tables(self.running_costs, self.resale_values)


@dataclass(frozen=True, slots=True)
class DefenderSolution:
    """`savings[k]` is the present value of keeping the defender k + 1 periods, against replacing it now."""

    keep_periods: int
    repair_limit: float
    marginal_costs: Array
    savings: Array


@dataclass(frozen=True, slots=True)
class EconomicLifeSolution(Solution):
    """A table does not say what never replacing costs, so `limit_cost_rate` is infinite."""

    marginal_costs: Array = field(kw_only=True)
    defender: DefenderSolution | None = None


def solve_economic_life(problem: EconomicLife) -> EconomicLifeSolution:
    """The life with the least equivalent cost per period; of equally cheap lives, the shortest."""
    marginal = _marginal_costs_of(problem.replacement_cost, problem, problem.interest_rate)
    costs = equivalent_costs(marginal, problem.interest_rate)
    best = int(np.argmax(costs <= costs.min() + _ROUNDING * abs(costs.min())))
    least = float(costs[best])
    optimum = Optimum(least, time=best + 1.0, cycle_length=best + 1.0, time_range=_near_optimal(costs, best))
    return EconomicLifeSolution(
        "optimal",
        optimum,
        math.inf,
        Curve(np.arange(1.0, len(costs) + 1), costs),
        marginal_costs=marginal,
        defender=_keep_or_replace(problem.defender, least, problem.interest_rate)
        if problem.defender
        else None,
    )


def marginal_costs(value: Values, running_costs: Array, resale_values: Array, interest_rate: float) -> Array:
    """m_k along the last axis, for a unit that is worth `value` at the start."""
    before = np.concatenate([np.asarray(value)[..., None], resale_values[..., :-1]], axis=-1)
    return np.asarray(running_costs + (before - resale_values) + interest_rate * before)


def equivalent_costs(marginal: Array, interest_rate: float) -> Array:
    """C(n) along the last axis."""
    discounts = _discounts(marginal.shape[-1], interest_rate)
    return np.asarray(np.cumsum(marginal * discounts, axis=-1) / np.cumsum(discounts))


def _discounts(periods: int, interest_rate: float) -> Array:
    return np.asarray((1.0 + interest_rate) ** -np.arange(1.0, periods + 1))


def _marginal_costs_of(value: float, unit: EconomicLife | Defender, interest_rate: float) -> Array:
    running = np.asarray(unit.running_costs, dtype=float)
    resale = np.zeros_like(running) if unit.resale_values is None else np.asarray(unit.resale_values, float)
    return marginal_costs(value, running, resale, interest_rate)


def _near_optimal(costs: Array, best: int) -> tuple[float, float]:
    """The unbroken run of lives around the best that cost at most 1% more."""
    dearer = np.flatnonzero(costs > costs[best] + NEAR_OPTIMAL * abs(costs[best]))
    return float(dearer[dearer < best].max(initial=-1) + 2), float(
        dearer[dearer > best].min(initial=len(costs))
    )


def _keep_or_replace(defender: Defender, least_cost: float, interest_rate: float) -> DefenderSolution:
    marginal = _marginal_costs_of(defender.value, defender, interest_rate)
    savings = np.cumsum(_discounts(len(marginal), interest_rate) * (least_cost - marginal))
    from_now = np.append(0.0, savings)
    keep = int(np.argmax(from_now >= from_now.max() - _ROUNDING * max(abs(least_cost), from_now.max())))
    return DefenderSolution(keep, float(from_now[keep]), marginal, savings)
