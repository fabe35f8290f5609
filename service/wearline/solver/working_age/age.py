"""The best age under one cap on failures, the ages that are nearly as good, and the curve."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import optimize

from wearline.solver.numerics import Array, Values
from wearline.solver.results import NEAR_OPTIMAL, Optimum
from wearline.solver.working_age.bounds import Reached
from wearline.solver.working_age.harmonic import MOST_CONVOLVED, has_exact_sum
from wearline.solver.working_age.problem import AgeProblem, CycleTotals
from wearline.solver.working_age.search import Candidate, Search
from wearline.solver.working_age.stencil import lowest_points
from wearline.solver.working_age.windows import DEPTH, AgeCosts, AgeWindow, compute_window, stages_needed
from wearline.work import TooMuchWorkError

_CURVE_POINTS = 120
_CURVE_FAILURES = 40
_CURVE_STAGES = 1000
# The cost has a pole at the critical age, so one step covers at most this share of the way there.
_APPROACH = 0.8


class AgeSearch(Search):
    def __init__(self, problem: AgeProblem, limit: float, converges_below: float = math.inf) -> None:
        super().__init__(problem, limit)
        self.costs = AgeCosts(problem, converges_below)

    def stages_needed(self, age: float) -> float:
        if age >= self.costs.converges_below:
            return math.inf
        count = stages_needed(self.problem, age)[0]
        return min(count, MOST_CONVOLVED) if has_exact_sum(self.problem, age) else count

    def most_stages(self, age: float) -> float:
        if has_exact_sum(self.problem, age):
            return MOST_CONVOLVED
        return self.stages_needed(age) if self.problem.runs_out_slowly else super().most_stages(age)

    def first_top(self, most_failures: float) -> float:
        return min(super().first_top(most_failures), _APPROACH * self.costs.converges_below)

    def _next_top(self) -> float:
        return min(super()._next_top(), self.top + _APPROACH * (self.costs.converges_below - self.top))

    def scan(self, top: float) -> tuple[Candidate, float, float]:
        window = self.costs.add_window(top)
        lattice = window.lattice
        allowed = np.zeros((1, lattice.size), dtype=bool)
        allowed[0, window.nodes] = True
        positions, losses = lowest_points(self.problem.loss(CycleTotals(*window.totals))[None, :], allowed)
        age = float(np.clip((positions[0] - lattice.zero) * lattice.step, window.low, top))
        best = Candidate(float(losses[0]), age, self.problem.cap)
        return best, window.low, float(window.totals[0, window.first])

    def no_later_age_beats(self, rate: float) -> bool:
        problem = self.problem
        repairs_only_add = self._repairs_only_add(rate)
        if not self.top:
            if repairs_only_add and self._diverges_too_soon(rate, 0.0, 0.0):
                return True
            return problem.bounds.no_later_age_beats(rate, problem.at_age_zero)
        if problem.truncation.overflows(self.top):
            return repairs_only_add
        window = next(window for window in self.costs.windows if window.lattice.top == self.top)
        last = CycleTotals(*window.totals[:, window.lattice.last])
        if repairs_only_add and self._diverges_too_soon(rate, last.repair_time, last.repairs):
            return True
        if repairs_only_add and has_exact_sum(problem, self.top):
            # The surplus is convex, so once it is positive and rising it stays so.
            ends = CycleTotals(*window.totals[:, window.nodes][:, -2:])
            before, at_top = np.asarray((problem.loss(ends) - rate) * problem.cycle_length(ends))
            return bool(at_top >= max(before, 0))
        reached = problem.reached(
            window.lattice, window.cdfs, CycleTotals(*window.totals).repairs, window.settled
        )
        if problem.bounds.no_later_age_beats(rate, reached):
            return True
        count = window.cdfs.size
        steep = self.stages_needed(2 * self.top) > 3 * count + 100
        return steep and repairs_only_add and self._first_repairs_rule_out(rate, count // 3 + 20)

    def _repairs_only_add(self, rate: float) -> bool:
        """Whether every repair, with its fixed cost, loses at least `rate` for as long as it lasts."""
        system = self.problem.system
        if system.repair is None or rate <= system.downtime_loss_rate:
            return True
        first_gain = (rate - system.downtime_loss_rate) * np.exp(system.repair.log_mean(1.0))
        return bool(system.repair.trend <= 0 and first_gain <= system.cost_per_repair)

    def _diverges_too_soon(self, rate: float, repair_time: Values, repairs: Values) -> bool:
        """Whether a cycle with at least these repairs would be too dear even at the critical age."""
        critical_age = self.costs.converges_below
        best_case = CycleTotals(repair_time, repairs, 0.0, critical_age)
        return critical_age < math.inf and bool(self.problem.loss(best_case) >= rate)

    def _first_repairs_rule_out(self, rate: float, count: int) -> bool:
        """Where later ages need far more stages, the first `count` of them may cost enough by themselves."""
        problem, system = self.problem, self.problem.system
        end = min(2 * self.top, self.costs.converges_below)
        window = compute_window(replace(problem, cap=count), end)
        ages = np.linspace(self.top, end, window.lattice.points)
        totals = window.at(ages)._replace(capped=0.0, working_time=ages)
        discount = system.replacement_loss - problem.least_replacement_loss
        surplus = (problem.loss(totals) - rate) * problem.cycle_length(totals) - discount
        # Between two of these ages the surplus can only dip by an eighth of its second difference.
        if (
            surplus[0] < 0
            or surplus[-1] < 0
            or np.any(surplus[1:-1] < np.maximum(np.diff(surplus, 2), 0) / 8)
        ):
            return False
        reached = Reached(np.minimum(window.cdfs, 1), False, problem.at_age_zero.overshoot)
        return end == self.costs.converges_below or problem.bounds.no_later_age_beats(rate, reached)

    def optimum(self, best: Candidate) -> Optimum:
        problem, window = self.problem, self.costs.window_at(best.age)
        age = self._polish(window, best.age)
        totals = self.costs.totals_at(age)
        loss, length = float(problem.loss(totals)), float(problem.cycle_length(totals))
        ceiling = loss * (1 + NEAR_OPTIMAL)
        return Optimum(
            cost_rate=loss - problem.system.reward_rate,
            n=int(problem.cap) if problem.cap < math.inf else None,
            time=age,
            availability=min(totals.working_time / length, 1.0),
            cycle_length=length,
            time_range=(self._youngest(age, ceiling), self._oldest(age, ceiling)),
        )

    def _polish(self, window: AgeWindow, age: float) -> float:
        """One Newton step on the slope, which places a flat minimum more finely than the values can."""
        step = window.lattice.step / 64
        before, at, after = self.problem.loss(window.at(age + step * np.arange(-1.0, 2)))
        bend = before - 2 * at + after
        move = (before - after) / (2 * bend) if bend > 1e-13 * at else 0.0
        return float(np.clip(age + step * np.clip(move, -2, 2), window.low, window.lattice.top))

    def _too_dear(self, ceiling: float) -> tuple[Array, Array]:
        """The scanned ages in order, and those of them whose loss rate is above the ceiling."""
        windows = self.costs.windows
        ages = np.concatenate([window.lattice.ages[window.nodes] for window in windows])
        totals = np.hstack([window.totals[:, window.nodes] for window in windows])
        return np.sort(ages), ages[self.problem.loss(CycleTotals(*totals)) > ceiling]

    def _youngest(self, best_age: float, ceiling: float) -> float:
        while True:
            ages, dear = self._too_dear(ceiling)
            if (younger := dear[dear < best_age]).size:
                return self._crossing(younger.max(), min(ages[ages > younger.max()][0], best_age), ceiling)
            if self.at_age_zero():
                return 0.0
            self.extend_down()

    def _oldest(self, best_age: float, ceiling: float) -> float | None:
        while True:
            ages, dear = self._too_dear(ceiling)
            if (older := dear[dear > best_age]).size:
                return self._crossing(older.min(), max(ages[ages < older.min()][-1], best_age), ceiling)
            if self.limit <= ceiling:
                return None
            try:
                self.extend_up()
            except TooMuchWorkError:
                # Every age up to here is known to be in the range, and the optimum itself is proved.
                return float(ages[-1])

    def _crossing(self, dear: float, cheap: float, ceiling: float) -> float:
        def excess(share: float) -> float:
            return self.costs.loss_at(min(max(cheap + share * (dear - cheap), low), high)) - ceiling

        low, high = min(dear, cheap), max(dear, cheap)
        if excess(0.0) * excess(1.0) >= 0:
            return float(cheap)
        return float(cheap + optimize.brentq(excess, 0, 1, xtol=1e-7) * (dear - cheap))

    def ages_to_show(self, optimum: Optimum | None) -> Array:
        """Ages that show the minimum and the rise after it, as far as that takes little more work."""
        if optimum is None or optimum.time is None:
            top = self.top or self.first_top(_CURVE_FAILURES)
            return np.linspace(top / DEPTH, top, _CURVE_POINTS)
        assert optimum.time_range
        near_end = optimum.time_range[1] or 0.0
        if self.top < 1.4 * optimum.time and self.stages_needed(self.top) < _CURVE_STAGES:
            with suppress(TooMuchWorkError):
                self.extend_up()
        top = min(max(2 * optimum.time, min(1.25 * near_end, 4 * optimum.time)), self.top)
        return np.union1d(np.linspace(min(top / DEPTH, optimum.time / 2), top, _CURVE_POINTS), [optimum.time])
