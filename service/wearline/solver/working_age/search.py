"""The search over all ages: windows are added above and below until bounds rule out the rest."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from wearline.errors import InputError
from wearline.solver.results import LEAST_SAVING, beats_limit
from wearline.solver.working_age.problem import AgeProblem
from wearline.solver.working_age.remedies import TOO_MANY_STAGES
from wearline.solver.working_age.windows import least_stage_work
from wearline.work import TooMuchWorkError

_OLDEST = 1e170
_FIRST_FAILURES = 300
_WIDEST_STEP = 4.0
# What it takes to place a window and to test the bounds after it.
_BOUNDS_WORK = 3e6


@dataclass(frozen=True, order=True)
class Candidate:
    loss: float
    age: float
    count: float


NO_CANDIDATE = Candidate(math.inf, math.inf, math.inf)


class Search(ABC):
    """Looks for an age that beats `limit`, the loss rate of the best policy without one."""

    def __init__(self, problem: AgeProblem, limit: float) -> None:
        self.problem, self.limit = problem, limit
        self.best = NO_CANDIDATE
        # The ages between these have been scanned.
        self.low, self.top = math.inf, 0.0
        self._repair_time_at_low, self._loss_at_low = 0.0, math.inf

    @abstractmethod
    def stages_needed(self, age: float) -> float: ...

    @abstractmethod
    def scan(self, top: float) -> tuple[Candidate, float, float]:
        """One window's best policy, its lowest age, and the longest expected repair time at that age."""

    @abstractmethod
    def no_later_age_beats(self, rate: float) -> bool:
        """Whether the ages above `top` are ruled out. Before the first window, that is every age."""

    def most_stages(self, age: float) -> float:
        """How many stages a window could need, however old its top."""
        return self.problem.truncation.settled_after(age)

    @property
    def rate_to_beat(self) -> float:
        return min(self.best.loss, self.limit * (1 - LEAST_SAVING))

    def run(self) -> Candidate | None:
        """The best policy with an age limit, or None if none is worth having."""
        if self.limit == 0 or (self.limit < math.inf and self.no_later_age_beats(self.rate_to_beat)):
            return None
        # Later ages cannot be ruled out before the windows reach the best policy N.
        count, age = self.problem.bounds.typical_cycle(math.inf, log_span=100)
        stages = min(count, self.most_stages(age))
        self.problem.allowance.require(stages * least_stage_work(self.problem), TOO_MANY_STAGES)
        self.extend_up()
        while not self._no_earlier_age_beats(self.rate_to_beat) and not self.at_age_zero():
            self.extend_down()
        while not self.no_later_age_beats(self.rate_to_beat * (1 - 1e-9)):
            self.extend_up()
        if not beats_limit(self.best.loss, self.limit):
            return None
        if self.at_age_zero() and not beats_limit(self.best.loss, self._loss_at_low):
            raise InputError(
                "/replacement_cost",
                "Replacing is so cheap that the cost keeps falling as the age limit shrinks to 0, so "
                "there is no best age. Check replacement_cost and replacement_cost_rate.",
            )
        return self.best

    def start_at(self, age: float) -> None:
        """Scan the ages around one that is already known to be the best."""
        self.top = age
        self.extend_up()

    def extend_up(self) -> None:
        reached, top = self.top, self._next_top() if self.top else self.first_top(_FIRST_FAILURES)
        low = self._scan(top)
        while low >= reached > 0:
            low = self._scan(low)
        self.top = top

    def extend_down(self) -> None:
        self._scan(self.low)

    def _scan(self, top: float) -> float:
        self.problem.allowance.spend(_BOUNDS_WORK, TOO_MANY_STAGES)
        best, low, repair_time = self.scan(top)
        self.best = min(self.best, best)
        if low < self.low:
            self.low, self._repair_time_at_low, self._loss_at_low = low, repair_time, best.loss
        return low

    def first_top(self, most_failures: float) -> float:
        """An age well past the working time of a good policy N, unless that needs far more stages."""
        count, age = self.problem.bounds.typical_cycle(most_failures)
        low, high, affordable = age / 1000, 1.8 * age, 8 * count + 150
        if self.stages_needed(high) <= affordable:
            return high
        return self._oldest_within(max(affordable, 1.5 * self.stages_needed(low)), low, high)

    def _next_top(self) -> float:
        """As far up as the next window can go without needing many more stages than the last."""
        if self.top > _OLDEST:
            raise TooMuchWorkError("/working", TOO_MANY_STAGES)
        return self._oldest_within(3 * self.stages_needed(self.top) + 100, self.top, self.top * _WIDEST_STEP)

    def _oldest_within(self, stages: float, start: float, high: float) -> float:
        if self.stages_needed(high) <= stages:
            return high
        low = start
        while high / low - 1 > max(0.1 * (1 - start / low), 1e-6):
            middle = math.sqrt(low) * math.sqrt(high)
            low, high = (middle, high) if self.stages_needed(middle) <= stages else (low, middle)
        return low if low > start else high

    def _no_earlier_age_beats(self, rate: float) -> bool:
        """Below `low`, a cycle still pays for a replacement, and is no longer than at `low`."""
        system = self.problem.system
        idle_gain = max(rate - system.downtime_loss_rate, 0) * self._repair_time_at_low
        return bool(
            self.problem.least_replacement_loss >= rate * (self.low + system.replacement_time) + idle_gain
        )

    def at_age_zero(self) -> bool:
        """Whether the lowest window is so young that the loss rate has reached its value at age 0."""
        system, top = self.problem.system, 8 * self.low
        if self.problem.stages.log_first_cdf(math.log(top)) > -25:
            return False
        if system.replacement_time:
            return bool(top < 1e-8 * system.replacement_time)
        return bool(system.replacement_loss == 0)
