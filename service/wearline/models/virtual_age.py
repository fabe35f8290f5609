"""The check on policy N's premise: does age explain the failures better than their count does?"""

import math
from dataclasses import dataclass, replace

import numpy as np

from wearline.estimation.results import AgeModel, Fit, Rejected, ranked
from wearline.estimation.spells import Spells
from wearline.estimation.virtual_age import AGE_MODELS, fit_virtual_age
from wearline.models.stage_times import StageTimes
from wearline.models.times import GroupTimes
from wearline.solver.numerics import Array
from wearline.work import Work

# In AICc: about twenty times the evidence.
CLEARLY_BETTER = 6.0


@dataclass(frozen=True)
class VirtualAgeFit:
    fit: Fit
    advantage: float


def _fit(spells: Spells, model: AgeModel, work: Work) -> Fit | Rejected:
    family = "power_law" if model == "power_law" else "weibull"
    return fit_virtual_age(spells, model, family, work, len(spells.starts) > 1)


def _with_likelier_ages(spells: Spells, first_waits: Array, work: Work) -> Spells:
    """Without install dates, units either first failed at a typical age, or entered service together.

    Together means one mean working time before the first of them failed. Fitting that lead is no gain: it
    trades off against the shape, and can double T*.
    """

    def power_law_score(reading: Spells) -> float:
        fit = _fit(reading, "power_law", work)
        return fit.aicc if isinstance(fit, Fit) else math.inf

    return min(spells, replace(spells, unseen=first_waits + spells.mean_amount), key=power_law_score)


def better_age_model(times: GroupTimes, working: StageTimes) -> VirtualAgeFit | None:
    """Fitted to the same times, and with the same allowance for units that differ."""
    if working.chosen.family == "exponential":
        return None
    spells, work, watch = working.spells, times.work, times.watch
    # For a unit of unknown start: how long after the group's first such unit it first failed.
    firsts, failures = np.full(len(watch.group), np.nan), watch.failures_of[times.group]
    failures = failures[
        (watch.stage[failures] == 1) & ~watch.log.units.start_known[watch.log.failures.unit[failures]]
    ]
    firsts[watch.log.failures.unit[failures]] = watch.failed_at[failures] * watch.time_units_per_year
    first_waits = np.nan_to_num(firsts - np.fmin.reduce(firsts))
    if working.allowed.wears and first_waits.any():
        spells = _with_likelier_ages(spells, first_waits, work)
    fits = ranked(_fit(spells, model, work) for model in AGE_MODELS)
    if not fits:
        return None
    advantage = working.fits[0].aicc - fits[0].aicc
    first, shape = fits[0].parameters.distribution, math.exp(fits[0].maximum.point["log_shape"])
    # The bounds of a policy request, which the model is handed on as.
    usable = (
        0.05 <= shape <= 1000 and abs(first.log_scale) < math.log(1e30) and abs(shape * first.log_scale) < 690
    )
    return VirtualAgeFit(fits[0], advantage) if usable and advantage >= CLEARLY_BETTER else None
