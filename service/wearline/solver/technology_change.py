"""When a newer design pays, with common-cause failures (Reddy).

    E_old(n) = C_o·(1 + e^(−m/(n+1)) − e^(−n/d))·(λ·gⁿ + λ₀)      E_new = C_N·(1 + e^(−r))·(λ_new + λ₀)
    S(n) = (C_N / C_o)·(E_old(n) + E_old(n + 1)) / (2·E_new)

n* is the first n ≥ 0 with S(n) > C_N / C_o, where E_old comes nearest to E_new. S rises with n, as g ≥ 1.
"""

import math
from dataclasses import dataclass

import numpy as np

from wearline.errors import InputError
from wearline.solver.failure_count import LARGEST_N, counts_to_show, default_last_n
from wearline.solver.numerics import Array, first_count_where, saturating
from wearline.solver.ranges import (
    NOT_NEGATIVE,
    POSITIVE,
    Checked,
    ranges,
)
from wearline.solver.results import Curve, Optimum, Solution, beats_limit


@dataclass(frozen=True, kw_only=True)
class OldDesign(Checked):
    acquisition_cost: float  # C_o
    failure_rate: float  # λ
    failure_rate_growth: float  # g
    maintenance_scale: float  # m
    salvage_decay: float  # d
    _ranges = ranges(
        acquisition_cost=NOT_NEGATIVE,
        failure_rate=POSITIVE,
        failure_rate_growth=POSITIVE,
        maintenance_scale=NOT_NEGATIVE,
        salvage_decay=NOT_NEGATIVE,
    )


@dataclass(frozen=True, kw_only=True)
class NewDesign(Checked):
    acquisition_cost: float  # C_N
    failure_rate: float  # λ_new
    maintenance_scale: float  # r
    _ranges = ranges(acquisition_cost=NOT_NEGATIVE, failure_rate=POSITIVE, maintenance_scale=NOT_NEGATIVE)


@dataclass(frozen=True, kw_only=True)
class TechnologyChange(Checked):
    """`as_published` repeats the tables' two slips: 1 − e^(−r) for 1 + e^(−r), and an n* that is one less."""

    old: OldDesign
    new: NewDesign
    common_cause_rate: float = 0.0  # λ₀
    as_published: bool = False
    _ranges = ranges(old=OldDesign, new=NewDesign, common_cause_rate=NOT_NEGATIVE)

    @property
    def new_cost_rate(self) -> float:
        """E_new."""
        scale = self.new.maintenance_scale
        upkeep = -math.expm1(-scale) if self.as_published else 1 + math.exp(-scale)
        return self.new.acquisition_cost * upkeep * (self.new.failure_rate + self.common_cause_rate)


@saturating
def solve_technology_change(problem: TechnologyChange, max_n: int | None = None) -> Solution:
    """The failure after which to change. The cost rates are the old design's, and the criterion is S(n)."""
    old = problem.old

    def cost_rate(n: Array) -> Array:
        upkeep = np.exp(-old.maintenance_scale / (n + 1)) - np.expm1(-n / old.salvage_decay)
        failure_rate = old.failure_rate * old.failure_rate_growth**n + problem.common_cause_rate
        return np.asarray(old.acquisition_cost * upkeep * failure_rate)

    def against_new(n: Array) -> Array:
        return (cost_rate(n) + cost_rate(n + 1)) / (2 * problem.new_cost_rate)

    limit = math.inf
    if old.failure_rate_growth == 1:
        limit = 2 * old.acquisition_cost * (old.failure_rate + problem.common_cause_rate)
    optimum = None
    if beats_limit(problem.new_cost_rate, limit):
        n = first_count_where(lambda n: against_new(n) > 1, np.array([-1.0]), np.array([LARGEST_N]))
        if n[0] == LARGEST_N:
            message = "The new design pays only after 10^15 failures or more. In practice: keep the old one."
            raise InputError("/old", message)
        n = np.maximum(n - problem.as_published, 0)
        optimum = Optimum(cost_rate=float(cost_rate(n)[0]), n=int(n[0]))
    shown = counts_to_show(0, default_last_n(optimum), optimum) if max_n is None else np.arange(max_n + 1.0)
    criterion = against_new(shown) * (problem.new.acquisition_cost / old.acquisition_cost)
    curve = Curve(shown, cost_rate(shown), criterion)
    return Solution("optimal" if optimum else "never_replace", optimum, limit, curve)
