"""A system under an age limit and a cap on failures, with what every part of the search shares.

    loss(T, N) = ((c + r)·Y + k·K + R + (c_p + r)·τ + (R_f − R)·F_N(T)) / (W + Y + τ)

Y = Σ yₖ·Fₖ(T) and K = Σ Fₖ(T) run over k < N, and W = E[min(U_N, T)].
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wearline.solver.numerics import Array, Values
from wearline.solver.processes import AlphaSeriesProcess
from wearline.solver.system import DeterioratingSystem
from wearline.solver.working_age.bounds import CountBounds, Reached
from wearline.solver.working_age.convergence import wears_out
from wearline.solver.working_age.lattice import Lattice, Sums
from wearline.solver.working_age.stages import Stages
from wearline.solver.working_age.truncation import Truncation
from wearline.work import Work

# A term this much longer than the age swamps all else, so its exact size is not needed.
_LOG_SWAMPING = 230.0


class CycleTotals(NamedTuple):
    """What one cycle holds on average."""

    repair_time: Values  # Y
    repairs: Values  # K
    capped: Values  # F_N
    working_time: Values  # W


@dataclass(frozen=True)
class AgeProblem:
    """`cap` is N, and may be infinite."""

    system: DeterioratingSystem
    cap: float
    failure_replacement_cost: float
    stages: Stages
    allowance: Work

    @property
    def surcharge(self) -> float:
        return float(self.failure_replacement_cost - self.system.replacement_cost)

    @cached_property
    def ends_by_failure(self) -> bool:
        """Whether a cycle can end before age T: at the cap, or because the working times have run out."""
        return self.cap < math.inf or wears_out(self.system.working)

    @cached_property
    def runs_out_slowly(self) -> bool:
        """Whether a cycle can hold infinitely many stages that shrink too slowly to be added one by one."""
        working = self.system.working
        return math.isinf(self.cap) and isinstance(working, AlphaSeriesProcess) and wears_out(working)

    @cached_property
    def counting_only(self) -> DeterioratingSystem:
        """The system for which policy N pays for a replacement at failure."""
        return replace(self.system, replacement_cost=self.failure_replacement_cost)

    @cached_property
    def least_replacement_loss(self) -> float:
        cheaper = self.counting_only if self.ends_by_failure and self.surcharge < 0 else self.system
        return float(cheaper.replacement_loss)

    @cached_property
    def truncation(self) -> Truncation:
        return Truncation(self.system, self.stages, self.cap)

    @cached_property
    def bounds(self) -> CountBounds:
        return CountBounds(self.system, self.cap, self.surcharge)

    def repair_weights(self, log_times: Array, top: float) -> tuple[Array, bool]:
        """Expected repair times from their logs, and whether any was cut down to fit in a float."""
        ceiling = min(math.log(top + self.system.replacement_time) + _LOG_SWAMPING, 600)
        return np.exp(np.minimum(log_times, ceiling)), bool(np.any(log_times > ceiling))

    def log_repair_times(self, sums: Sums) -> Array:
        """log(yₖ·Fₖ(top)) for each row."""
        repair = self.system.repair
        return repair.log_mean(sums.counts) + sums.log_cdf if repair else np.full(sums.counts.size, -np.inf)

    def cycle_length(self, totals: CycleTotals) -> Values:
        return totals.working_time + totals.repair_time + self.system.replacement_time

    def loss(self, totals: CycleTotals) -> Values:
        system = self.system
        repairs = system.downtime_loss_rate * totals.repair_time + system.cost_per_repair * totals.repairs
        return (repairs + system.replacement_loss + self.surcharge * totals.capped) / self.cycle_length(
            totals
        )

    def disagreement(self, coarse: CycleTotals, fine: CycleTotals) -> Values:
        """The relative difference between two loss rates; infinite if either could be noise."""
        loss, length = self.loss(fine), self.cycle_length(fine)
        difference = np.abs(self.loss(coarse) - loss)
        # Any huge repair time gives the same loss rate, whether it is real or not.
        sound = (np.abs(coarse.repair_time - fine.repair_time) < 0.1 * length) & np.isfinite(difference)
        return np.where(sound, np.where(difference > 0, difference / np.abs(loss), 0.0), np.inf)

    @property
    def at_age_zero(self) -> Reached:
        return Reached(np.empty(0), False, float(self.stages.never_ages))

    def reached(self, lattice: Lattice, cdfs: Array, failures: Array, settled: bool) -> Reached:
        """What a window shows at its top, given Σ Fₖ at its nodes.

        In a renewal process the mean time to the next failure is a mean of its own earlier values plus a
        positive term. So once the window's upper half spans several stages, it stays above its least there.
        """
        overshoot, mean = self.at_age_zero.overshoot, np.exp(self.system.working.log_mean(1.0))
        if not overshoot and self.system.working.trend == 0 and lattice.top >= 8 * mean and cdfs[-1] < 1e-6:
            upper_half = slice(lattice.last - lattice.points // 2, lattice.last + 1)
            overshoot = float(np.clip((1 + failures - lattice.ages / mean)[upper_half].min(), 0, 1))
        return Reached(np.minimum(cdfs, 1), settled, overshoot)
