"""Lower bounds that rule out the ages and counts which were not computed.

A policy beats a loss rate g when its surplus, loss − g·length per cycle, is negative. Give a cycle that
ends at age T the rest of its current working time for free, and it becomes policy N with a random N.
So its surplus is at least a mean of policy N's surpluses, which are known exactly for every N.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.solver.count_costs import CountCostModel, CountCosts, costs_up_to
from wearline.solver.numerics import Array
from wearline.solver.system import DeterioratingSystem, limit_loss_rate
from wearline.solver.working_age.convergence import wears_out

_COUNTS = np.concatenate(
    [np.arange(1.0, 128), np.round(np.geomspace(128, 1e7, 200)), np.geomspace(2e7, 1e290, 120)]
)
# Sums of such terms cannot overflow.
_HUGE = 1e280


@dataclass(frozen=True)
class Reached:
    """What is known at an age T: F₁(T), F₂(T), …, and whether the later Fₖ all equal the last.

    `overshoot` bounds the free working time at any later age from below, as a share of its stage's mean.
    """

    cdfs: Array
    settled: bool
    overshoot: float


@dataclass(frozen=True)
class CountBounds:
    """`surcharge` is the extra cost of a replacement at the cap."""

    system: DeterioratingSystem
    cap: float
    surcharge: float

    @cached_property
    def model(self) -> CountCostModel:
        return CountCostModel.of(self.system, limit_loss_rate(self.system))

    @cached_property
    def _sampled(self) -> CountCosts:
        counts = _COUNTS if math.isinf(self.cap) else np.append(_COUNTS[self.cap > _COUNTS], self.cap)
        if self.cap < 128:
            return costs_up_to(self.system, self.model.limit, int(self.cap))
        return self.model.at(counts[None, :])

    def typical_cycle(self, most: float, log_span: float = 10) -> tuple[float, float]:
        """A count that is nearly the best for policy N, and its mean working time.

        It stops short at `most` failures, or at exp(log_span) times the first working time.
        """
        loss, log_working = self._sampled.loss[0], self._sampled.log_working[0]
        enough = (loss <= loss.min() * 1.001) | (self._sampled.n[0] >= most)
        column = np.argmax(enough | np.append(log_working[1:] > log_working[0] + log_span, True))
        return float(self._sampled.n[0, column]), math.exp(log_working[column])

    def _surplus(self, costs: CountCosts, rate: float, overshoot: float) -> Array:
        surplus = (costs.loss[0] - rate) * np.minimum(costs.cycle_length[0], _HUGE)
        if overshoot:
            surplus = surplus + rate * overshoot * np.minimum(
                np.exp(self.system.working.log_mean(costs.n[0])), _HUGE
            )
        return np.clip(surplus, -_HUGE, _HUGE)  # type: ignore[no-any-return]

    def _least_from(self, count: int, rate: float, overshoot: float) -> tuple[Array, Array]:
        """For n up to count + 1: the least surplus of ending by age in stage n or later; and policy n's."""
        early = costs_up_to(self.system, self.model.limit, count + 1)
        later = self._surplus(self._sampled, rate, overshoot)[self._sampled.n[0] > count + 1]
        by_age = np.where(early.n[0] <= self.cap, self._surplus(early, rate, overshoot), _HUGE)
        least = np.minimum.accumulate(np.append(by_age, later.min(initial=_HUGE))[::-1])[::-1]
        return least[:-1], self._surplus(early, rate, 0.0)

    def no_later_age_beats(self, rate: float, reached: Reached) -> bool:
        """Whether every age from that of `reached` on has at least this loss rate."""
        least, _ = self._least_from(reached.cdfs.size, rate, reached.overshoot)
        if self.cap < math.inf or wears_out(self.system.working):
            at_cap = self._surplus(self._sampled, rate, 0.0)[-1] + self.surcharge
            least = np.minimum(least, at_cap)
            if reached.settled:
                least[-1] = at_cap
        return bool(least[0] + reached.cdfs @ np.diff(least) >= 0)

    def no_later_age_beats_at_any_count(self, rate: float, reached: Reached, more: bool) -> bool:
        """The same for each cap up to the last Fₖ given, and for all higher caps if `more`."""
        cdfs = reached.cdfs
        least, by_count = self._least_from(cdfs.size, rate, reached.overshoot)
        by_age = least[0] + np.concatenate([[0.0], np.cumsum(cdfs * np.diff(least))])
        at_cap = np.maximum(by_count[:-1] + self.surcharge, least[:-1])
        capped = by_age[:-1] + cdfs * (at_cap - least[:-1])
        higher = by_age[-1] + (cdfs[-1] * self.surcharge if reached.settled else 0.0)
        return bool(np.all(capped >= 0) and (higher >= 0 or not more))

    def gain_after(self, counts: Array, rate: float) -> Array:
        """The most that a cycle which reaches each of these failures can gain by going on."""
        sampled = self._surplus(self._sampled, rate, 0.0)
        least = np.minimum.accumulate(sampled[::-1])[::-1]
        here, after = (self._surplus(self.model.at(n[None, :]), rate, 0.0) for n in (counts, counts + 1))
        best_later = np.minimum(after, least[np.searchsorted(self._sampled.n[0], counts + 1)])
        # Once the surplus has overflowed upwards, going on only adds to it.
        return np.where(best_later >= _HUGE / 1e100, 0.0, np.maximum(here + self.surcharge - best_later, 0))
