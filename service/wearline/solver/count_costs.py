"""The cost of replacing a deteriorating system at failure N, for any N and without overflow.

With mean working times xₙ and mean repair times yₙ, X = x₁ + … + x_N and Y = y₁ + … + y_(N−1):

    loss(N) = ((c + r)·Y + k·(N − 1) + R + (c_p + r)·τ) / (X + Y + τ)

One more repair adds loss at the marginal rate m(N) = ((c + r)·y_N + k) / (x_(N+1) + y_N), so
loss(N + 1) is a weighted mean of loss(N) and m(N). Arrays have one row per asset and one column per N.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from wearline.solver.numerics import Array, Values
from wearline.solver.processes import HEAD, Process
from wearline.solver.system import DeterioratingSystem

# Once both log sums pass this, their difference is mostly rounding, and the cost is at its limit anyway.
_LARGEST_TRUSTED_LOG = 1e7


@dataclass(frozen=True)
class CountCosts:
    """The sums and next stages at some failure counts, as logs, and what follows from them."""

    system: DeterioratingSystem
    limit: Values
    n: Array
    log_working: Array  # X
    log_repair: Array  # Y
    log_next_working: Array  # x_(N+1)
    log_next_repair: Array  # y_N

    @cached_property
    def _scaled(self) -> tuple[Array, Array, Array, Array]:
        """X, Y and X + Y + τ in units of the greater of X and Y, and the log of that unit."""
        log_unit = np.maximum(self.log_working, self.log_repair)
        working, repair = np.exp(self.log_working - log_unit), np.exp(self.log_repair - log_unit)
        return working, repair, working + repair + self.system.replacement_time * np.exp(-log_unit), log_unit

    @cached_property
    def loss(self) -> Values:
        system = self.system
        _, repair, length, log_unit = self._scaled
        fixed = np.log(system.cost_per_repair * ((self.n - 1) / self.n) + system.replacement_loss / self.n)
        loss = (system.downtime_loss_rate * repair + np.exp(fixed + np.log(self.n) - log_unit)) / length
        exploded = np.minimum(self.log_working, self.log_repair) > _LARGEST_TRUSTED_LOG
        return np.where(exploded, self.limit, loss)

    @property
    def availability(self) -> Values:
        working, _, length, _ = self._scaled
        return working / length

    @property
    def cycle_length(self) -> Values:
        _, _, length, log_unit = self._scaled
        return length * np.exp(log_unit)

    @property
    def last_marginal(self) -> Values:
        """m(N) in the last column."""
        system, log_working, log_repair = (
            self.system,
            self.log_next_working[:, -1:],
            self.log_next_repair[:, -1:],
        )
        log_fixed_rate = np.log(system.cost_per_repair) - np.logaddexp(log_working, log_repair)
        return system.downtime_loss_rate * special.expit(log_repair - log_working) + np.exp(log_fixed_rate)

    @property
    def pressure(self) -> Values:
        """Rizwan's B(N) times the loss per replacement: at least that loss when loss(N + 1) ≥ loss(N)."""
        system, lead = self.system, self.log_next_repair - self.log_next_working
        log_working_share, log_repair_share = special.log_expit(-lead), special.log_expit(lead)
        log_step = np.logaddexp(self.log_next_working, self.log_next_repair)
        log_fixed_rate = np.log(system.cost_per_repair) - log_step
        log_uptime = np.logaddexp(self.log_working, np.log(system.replacement_time))
        log_length = np.logaddexp(log_uptime, self.log_repair)
        downtime = np.exp(log_repair_share + log_uptime) - np.exp(log_working_share + self.log_repair)
        fixed = np.exp(log_fixed_rate + log_length) - system.cost_per_repair * (self.n - 1)
        return np.where(system.downtime_loss_rate > 0, system.downtime_loss_rate * downtime, 0.0) + fixed


def _running_sums(process: Process | None, stages: Array) -> tuple[Array, Array]:
    """The log means of the stages 1, 2, …, and the log sums of the stages before each."""
    log_means = np.full(stages.shape, -np.inf) if process is None else process.log_mean(stages)
    before = np.empty_like(log_means)
    before[:, 0] = -np.inf
    np.logaddexp.accumulate(log_means[:, :-1], axis=-1, out=before[:, 1:])
    return log_means, before


def costs_up_to(system: DeterioratingSystem, limit: Values, last: int) -> CountCosts:
    """Costs at N = 1 … last, adding the stages one by one."""
    stages = np.arange(1.0, last + 2)[None, :]
    working, working_before = _running_sums(system.working, stages)
    repair, repair_before = _running_sums(system.repair, stages)
    sums = working_before[:, 1:], repair_before[:, :-1]
    return CountCosts(system, limit, stages[:, :-1], *sums, working[:, 1:], repair[:, :-1])


@dataclass(frozen=True)
class CountCostModel:
    """Costs at any N, from the sums of the first stages and a formula for the rest."""

    system: DeterioratingSystem
    limit: Values
    working_head: Array
    repair_head: Array

    @classmethod
    def of(cls, system: DeterioratingSystem, limit: Values) -> "CountCostModel":
        stages = np.arange(1.0, HEAD + 2)[None, :]
        working, repair = _running_sums(system.working, stages)[1], _running_sums(system.repair, stages)[1]
        return cls(system, limit, working, np.broadcast_to(repair, working.shape))

    def at(self, n: Array) -> CountCosts:
        working, repair = self.system.working, self.system.repair
        log_working = _log_total(working, self.working_head, n)
        if repair is None:
            log_repair = log_next_repair = np.full(log_working.shape, -np.inf)
        else:
            log_repair, log_next_repair = _log_total(repair, self.repair_head, n - 1), repair.log_mean(n)
        next_stages = working.log_mean(n + 1), log_next_repair
        return CountCosts(self.system, self.limit, n, log_working, log_repair, *next_stages)


def _log_total(process: Process, head: Array, n: Array) -> Array:
    total: Array = np.take_along_axis(head, np.minimum(n, HEAD).astype(int), axis=-1)
    if np.all(n <= HEAD):
        return total
    rest = process.log_total_after_head(np.maximum(n, HEAD + 1))
    return np.where(n > HEAD, np.logaddexp(total, rest), total)
