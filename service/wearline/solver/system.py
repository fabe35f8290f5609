"""A deteriorating system: its working times, repair times and costs, and the cost of keeping it for ever."""

import math
from dataclasses import dataclass

import numpy as np

from wearline.solver.numerics import Values, saturating
from wearline.solver.processes import BOUNDED, LINEAR, Process
from wearline.solver.ranges import (
    NOT_NEGATIVE,
    Checked,
    ranges,
)


@dataclass(frozen=True, kw_only=True)
class DeterioratingSystem(Checked):
    """Without `repair`, repairs take no time.

    cost rate = (c·E[repair time] + k·E[repairs] + R + c_p·τ − r·E[working time]) / E[cycle length]

    The solvers work with the loss rate, cost rate + r: the reward is counted as a loss while the system is
    down. That is a ratio of sums of positive terms, so nothing cancels.
    """

    working: Process
    repair: Process | None = None
    repair_cost_rate: Values  # c
    reward_rate: Values  # r
    replacement_cost: Values  # R
    cost_per_repair: Values = 0.0  # k
    replacement_time: Values = 0.0  # τ
    replacement_cost_rate: Values = 0.0  # c_p
    _ranges = ranges(
        working=Process,
        repair=Process,
        repair_cost_rate=NOT_NEGATIVE,
        reward_rate=NOT_NEGATIVE,
        replacement_cost=NOT_NEGATIVE,
        cost_per_repair=NOT_NEGATIVE,
        replacement_time=NOT_NEGATIVE,
        replacement_cost_rate=NOT_NEGATIVE,
    )

    @property
    def downtime_loss_rate(self) -> Values:
        """c + r: the loss per unit of repair time."""
        return self.repair_cost_rate + self.reward_rate

    @property
    def replacement_loss(self) -> Values:
        """R + (c_p + r)·τ: the loss per replacement."""
        return self.replacement_cost + (self.replacement_cost_rate + self.reward_rate) * self.replacement_time


def limit_loss_rate(system: DeterioratingSystem) -> float:
    """The loss rate of replacing at failure N, as N grows: the fastest-growing sums decide it."""
    working_growth = system.working.growth(lag=0)
    repair_growth = system.repair.growth(lag=1) if system.repair else BOUNDED
    fastest = max(working_growth, repair_growth)
    if system.cost_per_repair > 0 and fastest < LINEAR:
        return math.inf
    if repair_growth > max(working_growth, LINEAR):
        return float(system.downtime_loss_rate)

    log_working = system.working.log_growth_coefficient(lag=0) if working_growth == fastest else -math.inf
    log_repair = -math.inf
    if system.repair and repair_growth == fastest:
        log_repair = system.repair.log_growth_coefficient(lag=1)
    if fastest == BOUNDED:
        return _ratio(system, log_working, log_repair, system.replacement_loss, system.replacement_time)
    return _ratio(system, log_working, log_repair, system.cost_per_repair if fastest == LINEAR else 0.0, 0.0)


@saturating
def _ratio(
    system: DeterioratingSystem, log_working: float, log_repair: float, other_loss: float, other_time: float
) -> float:
    working, repair = np.exp(log_working), np.exp(log_repair)
    return float((system.downtime_loss_rate * repair + other_loss) / (working + repair + other_time))
