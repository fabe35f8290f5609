"""A deteriorating system, played failure by failure until age T or failure N."""

import math
from dataclasses import replace

import numpy as np

from wearline.errors import InputError
from wearline.solver.numerics import saturating
from wearline.solver.simulation.cycles import DEFAULT_CYCLES, Cycles, Event, check_time, endings, run
from wearline.solver.simulation.draws import Dice
from wearline.solver.simulation.estimate import Simulation, estimate
from wearline.solver.simulation.stages import draw_stage, last_stage
from wearline.solver.simulation.tails import check_convergence, tail_doubts
from wearline.solver.system import DeterioratingSystem


@saturating
def simulate_deteriorating_system(
    system: DeterioratingSystem,
    *,
    n: int | None = None,
    time: float | None = None,
    failure_replacement_cost: float | None = None,
    cycles: int = DEFAULT_CYCLES,
    seed: int = 0,
    work_factor: float = 1.0,
) -> Simulation:
    """Replace at failure `n` or at working age `time`, whichever comes first. At least one is needed.

    A cycle that ends at a failure pays `failure_replacement_cost`, by default the system's replacement cost.
    So does one whose working times run out before `time`. A replacement takes exactly its mean time.
    """
    if n is not None and n < 1:
        raise InputError("/n", "Input should be at least 1")
    if time is not None:
        check_time(time)
    elif n is None:
        raise InputError("/n", "Give n, time or both")
    if n is None and time is not None:
        check_convergence(system, time)
    last = n or max(last_stage(system.working), last_stage(system.repair))
    surcharge = (
        0.0 if failure_replacement_cost is None else failure_replacement_cost - system.replacement_cost
    )
    player = _Player(system, last, time or math.inf, surcharge)
    remedy = "Ask for fewer cycles, or replace sooner, so that a cycle holds fewer failures and shocks."
    result = estimate(run(player.play, cycles, seed, work_factor, remedy))
    doubts = tail_doubts(system, n or math.inf, time or math.inf, player.most_repairs, result)
    return replace(result, doubts=doubts or result.doubts)


class _Player:
    def __init__(self, system: DeterioratingSystem, last: float, time: float, surcharge: float) -> None:
        self._system, self._last, self._time, self._surcharge = system, last, time, surcharge
        self.most_repairs = 0

    def play(self, dice: Dice, count: int) -> Cycles:
        system = self._system
        working, repairing, repairs = np.zeros(count), np.zeros(count), np.zeros(count)
        running, stage = np.arange(count), 0
        while running.size:
            stage += 1
            ages = working[running]
            ages += draw_stage(dice, system.working, stage, self._time - ages)
            working[running] = np.minimum(ages, self._time)
            running = running[ages < self._time]
            if stage >= self._last:
                break
            repairs[running] = stage
            if system.repair:
                repairing[running] += draw_stage(dice, system.repair, stage, np.full(running.size, np.inf))
        self.most_repairs = max(self.most_repairs, int(repairs.max()))

        cost = system.replacement_cost + system.replacement_cost_rate * system.replacement_time
        cost += system.repair_cost_rate * repairing + system.cost_per_repair * repairs
        cost -= system.reward_rate * working
        cost[running] += self._surcharge
        events: dict[Event, int] = {}
        if self._time < math.inf and self._last < math.inf:
            events = endings(running.size, count, self._surcharge)
        return Cycles(cost, working + repairing + system.replacement_time, events)
