"""What the fits of a threshold, a mixture and a limited population share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wearline.estimation.censored import Lifetimes
from wearline.estimation.plausible import Plausible
from wearline.solver.distributions import Distribution

CompoundName = Literal["threshold", "mixture", "limited_population"]
# `plain_weibull`: the maximum lies where the model is the two-parameter Weibull. `unbounded`: the likelihood
# rises without a peak as a threshold nears the first failure. `degenerate`: no peak that the data support.
Peak = Literal["interior", "plain_weibull", "unbounded", "degenerate"]


@dataclass(frozen=True)
class CompoundFit:
    """`lifetime` is None if there is no estimate. `log_likelihood` is then the most that it can show."""

    name: CompoundName
    peak: Peak
    lifetime: Distribution | None
    log_likelihood: float
    parameter_count: int
    # Far dearer than the fit, so it is found only when asked for.
    plausible: Callable[[], Plausible] | None = None


def thinned(data: Lifetimes, most: int) -> Lifetimes:
    """About `most` rows each of failures and survivors, evenly by age, weighted to stand for them all."""
    data = data.merged()
    rows, counts = [], []
    for kind in map(np.flatnonzero, (data.failed, ~data.failed)):
        # Finer towards both ends, where a few rows can hold a whole mode.
        cuts = np.round(len(kind) * np.sin(np.linspace(0, np.pi / 2, most + 1)) ** 2).astype(np.intp)
        cuts = np.unique(cuts) if len(kind) > most else np.arange(len(kind) + 1)
        rows.append(kind[(cuts[:-1] + cuts[1:]) // 2])
        counts.append(np.diff(np.append(0, data.count[kind].cumsum())[cuts]))
    return replace(data.where(np.concatenate(rows)), count=np.concatenate(counts))
