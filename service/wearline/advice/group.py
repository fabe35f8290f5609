"""The advice for one group of like assets."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wearline.advice.age_model import AgeModel, better_age_model
from wearline.advice.costs import Costs, RepairCost
from wearline.advice.evidence import LEVEL, Evidence, evidence_in, trend_in
from wearline.advice.records import Records
from wearline.advice.series import Prior, Series, fit_series
from wearline.errors import InputError
from wearline.estimation.budget import Budget
from wearline.estimation.trend import Trend
from wearline.solver.failure_count import default_last_n, solve_failure_count, solve_failure_count_fleet
from wearline.solver.numerics import Array
from wearline.solver.results import Optimum, Solution
from wearline.solver.system import DeterioratingSystem

GroupStatus = Literal["optimal", "never_replace", "no_evidence_of_wear", "not_enough_data"]

CONFIDENCE = 0.9
DRAWS = 1000
_WORK_PER_DRAW = 5000
_LONGEST_FULL_CURVE = 120


@dataclass(frozen=True)
class Analysis:
    """`solution` is policy N under the chosen fits; `drawn_n` is N* under each draw, infinite for never."""

    evidence: Evidence
    working: Series
    repair: Series | None
    system: DeterioratingSystem
    solution: Solution | None  # None if N* is too large to state
    drawn_n: Array
    age_model: AgeModel | None
    costs_rise: bool
    mean_repair_time: float

    @property
    def optimum(self) -> Optimum | None:
        return self.solution.optimum if self.solution and self.evidence.wears else None

    @property
    def n_interval(self) -> tuple[int, int | None] | None:
        """It holds the advice itself: N*, or never. None if even its lower end is never."""
        tail = round(len(self.drawn_n) * (1 - CONFIDENCE) / 2)
        advised = (self.optimum.n if self.optimum else None) or math.inf
        low, high = min(self.drawn_n[tail - 1], advised), max(self.drawn_n[-tail], advised)
        return None if math.isinf(low) else (int(low), None if math.isinf(high) else int(high))


@dataclass(frozen=True)
class GroupAdvice:
    name: str | None
    records: Records
    repair_cost: RepairCost
    analysis: Analysis | None

    @property
    def status(self) -> GroupStatus:
        if self.analysis is None:
            return "not_enough_data"
        if not self.analysis.evidence.wears:
            return "no_evidence_of_wear"
        return "optimal" if self.analysis.optimum else "never_replace"


def _priors(evidence: Evidence) -> tuple[Prior, Prior]:
    def prior(wear: int, trend: Trend | None, wears: bool, improves: bool) -> Prior:
        return Prior(wear, wears, improves, evidence.wears, trend.dispersion if trend else 1.0)

    return (
        prior(1, evidence.working, evidence.working_shortens, evidence.working_lengthens),
        prior(-1, evidence.repair, evidence.repairs_lengthen, evidence.repairs_shorten),
    )


def _drawn_n(
    working: Series, repair: Series | None, costs: Costs, repair_cost: RepairCost, seed: int
) -> Array:
    working_rng, repair_rng, cost_rng = np.random.default_rng(seed).spawn(3)
    draws = zip(
        working.draws(DRAWS, working_rng),
        repair.draws(DRAWS, repair_rng) if repair else [None] * DRAWS,
        repair_cost.draws(DRAWS, cost_rng).tolist(),
        strict=True,
    )
    solutions = solve_failure_count_fleet([costs.system(*draw) for draw in draws])
    counts = (one.optimum.n if isinstance(one, Solution) and one.optimum else math.inf for one in solutions)
    return np.sort(np.fromiter(counts, float))


def _solve(system: DeterioratingSystem, most_failures: int) -> Solution | None:
    """The curve reaches the failure counts seen, if that keeps it short."""
    try:
        solution = solve_failure_count(system)
    except InputError:
        return None
    if default_last_n(solution.optimum) <= most_failures < _LONGEST_FULL_CURVE:
        return solve_failure_count(system, most_failures + 1)
    return solution


def _analyse(
    records: Records, costs: Costs, repair_cost: RepairCost, seed: int, budget: Budget
) -> Analysis | None:
    evidence = evidence_in(records, budget)
    if evidence is None:
        return None
    working_prior, repair_prior = _priors(evidence)
    working = fit_series(records.working, working_prior, budget)
    if working is None:
        return None
    repair = fit_series(records.repairs, repair_prior, budget)
    system = costs.system(working.process, repair.process if repair else None, repair_cost.mean)
    cost_trend = trend_in(records.costs, budget) if repair_cost.source == "work_orders" else None
    budget.spend(DRAWS * _WORK_PER_DRAW)
    return Analysis(
        evidence=evidence,
        working=working,
        repair=repair,
        system=system,
        solution=_solve(system, records.most_failures),
        drawn_n=_drawn_n(working, repair, costs, repair_cost, seed),
        age_model=better_age_model(working, records.first_waits, budget),
        costs_rise=cost_trend is not None and cost_trend.p_longer <= LEVEL / 2,
        mean_repair_time=records.repairs.mean_time if repair else 0.0,
    )


def advise_group(name: str | None, records: Records, costs: Costs, seed: int, budget: Budget) -> GroupAdvice:
    """Every group starts from the same seed, so its advice does not depend on what else the log holds."""
    repair_cost = RepairCost.of(costs.cost_per_repair, records.costs)
    return GroupAdvice(name, records, repair_cost, _analyse(records, costs, repair_cost, seed, budget))
