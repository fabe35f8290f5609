"""How many stages a series needs at a given age, known before any of them is convolved.

For every s > 0, Fₖ(T) ≤ exp(s·T)·Π E[exp(−s·Xⱼ)] (Chernoff). That bounds all the later terms at once, so
a series whose terms dip and then rise again is not cut at the dip.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wearline.solver.numerics import Array, Mask
from wearline.solver.system import DeterioratingSystem
from wearline.solver.working_age.convergence import converges_below, lengthens_doubly, wears_out
from wearline.solver.working_age.stages import Stages

# The share of a cycle's loss or length that the omitted stages may hold.
TRUNCATION_ERROR = 1e-10
_COUNTS = np.concatenate(
    [np.arange(1.0, 48), np.round(np.geomspace(48, 1e6, 170)), np.geomspace(1.1e6, 1e9, 70)]
)
_LOG_TILTS = np.arange(-1.5, 25, 0.25)
# One table of tilts serves this span of log T.
_SPAN = 3.0
_LOG_OVERFLOW = 710.0


@dataclass(frozen=True)
class Truncation:
    """`counts` samples the stages up to the cap. Each count stands for the stages since the one before."""

    system: DeterioratingSystem
    stages: Stages
    cap: float
    _tables: dict[int, Array] = field(default_factory=dict)

    @cached_property
    def counts(self) -> Array:
        last = self.cap
        if lengthens_doubly(self.system.working) and converges_below(self.system) > 0:
            # By then the terms have vanished, and their two doubly exponential factors cancel to noise.
            last = min(last, 45)
        return _COUNTS if last > _COUNTS[-1] else np.append(_COUNTS[last > _COUNTS], last)

    @cached_property
    def _widths(self) -> Array:
        return np.diff(self.counts, prepend=0.0)

    @cached_property
    def _middles(self) -> Array:
        return self.counts - (self._widths - 1) / 2

    @cached_property
    def _log_repair_means(self) -> Array:
        repair = self.system.repair
        return repair.log_mean(self.counts) if repair else np.full(self.counts.size, -np.inf)

    def log_cdf_bounds(self, age: float) -> Array:
        """Upper bounds on log Fₖ(age) at `counts`."""
        span = round(math.log(age) / _SPAN)
        log_rates = _LOG_TILTS - span * _SPAN
        if span not in self._tables:
            exponents = self.stages.laplace_exponents(self._middles, log_rates)
            self._tables[span] = np.cumsum(self._widths[:, None] * exponents, axis=0)
        return np.minimum((np.exp(log_rates + math.log(age)) - self._tables[span]).min(axis=1), 0)  # type: ignore[no-any-return]

    def first_count(self, enough: Mask) -> float:
        """The first of `counts` that is marked as enough; the cap if none is."""
        return float(self.counts[enough.argmax()]) if enough.any() else self.cap

    def negligible_after(self, age: float, least_loss: float, surcharge: float) -> float:
        """The last stage that matters. A cycle loses at least `least_loss`, plus `surcharge` at the cap."""
        system, log_cdfs = self.system, self.log_cdf_bounds(age)
        log_losses = np.logaddexp(
            np.log(system.downtime_loss_rate) + self._log_repair_means, np.log(system.cost_per_repair)
        )
        log_first_loss = log_losses[0] + self.stages.log_first_cdf(math.log(age))
        log_loss = max(np.logaddexp(np.log(least_loss), log_first_loss), -1e300)
        log_terms = log_cdfs + np.maximum(log_losses - log_loss, self._log_repair_means - math.log(age))
        log_blocks = np.maximum(log_terms[:-1], log_terms[1:]) + np.log(self._widths[1:])
        log_omitted = np.append(np.logaddexp.accumulate(log_blocks[::-1])[::-1], -np.inf)
        log_omitted = np.maximum(log_omitted, log_terms)
        if self.cap < math.inf or wears_out(system.working):
            log_ending = log_cdfs + max(np.log(abs(surcharge)) - log_loss, 0)
            log_omitted = np.maximum(log_omitted, log_ending)
        return self.first_count(log_omitted < math.log(TRUNCATION_ERROR))

    def settled_after(self, age: float) -> float:
        """The stage after which all the working times together are too short to change Fₖ(age)."""
        return self.first_count(self._log_life_left < math.log(age * TRUNCATION_ERROR / 1000))

    @cached_property
    def _log_life_left(self) -> Array:
        working = self.system.working
        if not wears_out(working):
            return np.full(self.counts.size, np.inf)
        log_blocks = working.log_mean(self.counts) + np.log(np.append(self._widths[1:], self.counts[-1]))
        return np.logaddexp.accumulate(log_blocks[::-1])[::-1]

    def overflows(self, age: float) -> bool:
        """Whether the expected repair time is past the range of a float, at this age and so at all later."""
        repaired = (self.counts < self.cap) & (self._log_repair_means > _LOG_OVERFLOW)
        if not repaired.any():
            return False
        log_floors = self.stages.log_cdf_floors(self.counts[repaired], math.log(age))
        return bool(np.any(self._log_repair_means[repaired] + log_floors * (1 + 1e-9) > _LOG_OVERFLOW))

    def swamped_after(self, age: float) -> float:
        """The first stage that could make the working time vanish beside the repair time."""
        if self.system.repair is None or self.system.repair.trend <= 0:
            return self.cap
        return self.first_count(self._log_repair_means > math.log(age / TRUNCATION_ERROR))

    def may_swamp(self, age: float) -> bool:
        """Whether the expected repair time could ever be that long."""
        log_terms = self._log_repair_means + self.log_cdf_bounds(age) + np.log(self._widths)
        return bool(np.logaddexp.reduce(log_terms) > math.log(age / TRUNCATION_ERROR / 1000))
