"""What no sample of a deteriorating system's cycles can show: infinite moments, and stages never reached.

These questions go to the solver, whose answers refuse or warn but never enter an estimate.
"""

import math
from dataclasses import replace

import numpy as np

from wearline.errors import InputError
from wearline.solver.distributions import Loglogistic
from wearline.solver.processes import (
    ExtremeShockProcess,
    GeometricProcess,
    PartialProductProcess,
    Process,
    ScaledProcess,
)
from wearline.solver.simulation.estimate import ROUNDING, Doubt, Simulation
from wearline.solver.system import DeterioratingSystem
from wearline.solver.working_age.convergence import converges_below
from wearline.solver.working_age.stages import Stages
from wearline.solver.working_age.truncation import Truncation

_INFINITE_VARIANCE = Doubt(
    "infinite_variance",
    "A cycle's length has an infinite variance, so the standard error means little and the estimate settles "
    "slowly. Prefer the policy's own answer.",
)
_UNSEEN_FAILURES = Doubt(
    "rare_event",
    "Repairs that no simulated cycle reached may be rare but dear enough to move the cost rate by more than "
    "its standard error. Prefer the policy's own answer.",
)


def check_convergence(system: DeterioratingSystem, time: float) -> None:
    """Refuses an age at which a cycle without a cap on failures has an infinite mean."""
    critical_age = converges_below(system)
    if time >= critical_age:
        ages = f"from age {critical_age:.6g} on" if critical_age else "at every age"
        raise InputError(
            "/time",
            f"A cycle's expected repair time or cost is infinite {ages}, so a simulation would give a "
            "plausible but wrong number. Cap the number of failures too.",
        )


def tail_doubts(
    system: DeterioratingSystem, cap: float, time: float, most_repairs: int, result: Simulation
) -> tuple[Doubt, ...]:
    """`cap` and `time` may be infinite. `most_repairs` is the most that any simulated cycle held."""
    if _has_infinite_variance(system, cap, time):
        return (_INFINITE_VARIANCE,)
    noise = max(result.standard_error, ROUNDING * abs(result.cost_rate))
    if time < math.inf and _unseen_shift(system, cap, time, most_repairs, result) > noise:
        return (_UNSEEN_FAILURES,)
    return ()


def _has_infinite_variance(system: DeterioratingSystem, cap: float, time: float) -> bool:
    repair = system.repair
    if (cap > 1 and _is_heavy(repair)) or (time == math.inf and _is_heavy(system.working)):
        return True
    if cap == math.inf and isinstance(repair, GeometricProcess | PartialProductProcess):
        return time >= converges_below(replace(system, repair=replace(repair, ratio=repair.ratio**2)))
    return False


def _is_heavy(process: Process | None) -> bool:
    if not isinstance(process, ScaledProcess | ExtremeShockProcess):
        return False
    time = process.first if isinstance(process, ScaledProcess) else process.shock_interval
    return isinstance(time, Loglogistic) and time.shape <= 2


def _unseen_shift(
    system: DeterioratingSystem, cap: float, time: float, most_repairs: int, result: Simulation
) -> float:
    """A Chernoff bound on how far the repairs after `most_repairs` could move the cost rate."""
    if most_repairs >= cap - 1:
        return 0.0
    bounds = Truncation(system, Stages(system.working), cap - 1)
    counts = bounds.counts
    log_pulls = np.full(counts.size, np.log(system.cost_per_repair))
    if system.repair:
        log_rate = np.log(abs(system.repair_cost_rate - result.cost_rate))
        log_pulls = np.logaddexp(log_pulls, log_rate + system.repair.log_mean(counts))
    # Each count stands for the stages since the one before.
    stages = np.diff(np.maximum(counts, most_repairs), prepend=most_repairs)
    log_terms = (np.log(stages) + bounds.log_cdf_bounds(time) + log_pulls)[stages > 0]
    return float(np.exp(log_terms).sum() / result.cycle_length.mean)
