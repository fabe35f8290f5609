"""A probability plot: the share failed against log age, on the scale that makes the fit a straight line."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from wearline.estimation.life_model import Bounded, LifeModel
from wearline.estimation.plots import MOST_POINTS
from wearline.estimation.product_limit import Steps
from wearline.solver.compound import modes_of
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array, saturating

_LINE_POINTS = 21
_RULINGS = np.array(
    [float(f"{digit}e{power}") for power in range(-12, 1) for digit in (1, 2, 5)]
    + [10, 20, 30, 50, 70, 90, 95, 99, 99.9, 99.99, 99.999]
)
# Keeps every age on the plot within a float.
_FARTHEST_LOG_AGE = 690


@dataclass(frozen=True)
class PaperPlot:
    """Each part has percents failed, and their heights on the paper."""

    times: Array
    points: tuple[Array, Array]
    line_times: Bounded
    line: tuple[Array, Array]
    rulings: tuple[Array, Array]


def _plotting_hazards(model: LifeModel, steps: Steps) -> Array:
    """Where the data's steps are drawn, as cumulative hazards.

    The product limit with one more unit at risk is Johnson's mean rank over n + 1, and never reaches 100%.
    Exact failures of units watched from new then get Benard's median rank, as on Weibull paper. Truncated
    data say nothing of failures before the earliest entry, so the fit supplies those.
    """
    data = model.levelled
    hazard: Array = -np.log1p(np.expm1(-steps.hazard) * steps.at_risk / (steps.at_risk + 1)).cumsum()
    if data.entry.any() or data.in_interval.any():
        return hazard + float(model.fit.parameters.distribution.cumulative_hazard(data.entry.min()))
    units = float(data.count.sum())
    return -np.log1p((0.3 + np.expm1(-hazard) * (units + 1)) / (units + 0.4))


def _on_paper(model: LifeModel, hazard: Array) -> tuple[Array, Array]:
    distribution = model.fit.parameters.distribution
    height = (distribution.log_time_at(hazard) - distribution.log_scale) * model.paper_slope
    return -100 * np.expm1(-hazard), np.nan_to_num(height)


@saturating
def curve_on_paper(model: LifeModel, lifetime: Distribution) -> dict[str, Array]:
    """Another lifetime on this model's paper, from before the first failure to past the oldest age."""
    data = model.levelled
    first, last = data.time[data.failed].min() / 2, data.time.max() * 1.2
    bends = [mode.log_time_at(np.geomspace(1e-4, 6, 30)) for _, mode in modes_of(lifetime)]
    ages = np.union1d(np.exp(np.concatenate(bends)).clip(first, last), np.geomspace(first, last, 30))
    hazard = lifetime.cumulative_hazard(ages)
    shown = (hazard > 0) & (hazard < 30)
    percent, height = _on_paper(model, hazard[shown])
    return {"time": ages[shown], "percent": percent, "height": height}


@saturating
def probability_plot(model: LifeModel, steps: Steps, percents: list[float]) -> PaperPlot:
    """`steps` are those of `model.levelled`. The line spans the data, the oldest age and the `percents`."""
    distribution, on_paper = model.fit.parameters.distribution, partial(_on_paper, model)
    percent, height = on_paper(np.clip(_plotting_hazards(model, steps), 1e-30, 30))
    shown = np.arange(len(height))
    if len(shown) > MOST_POINTS:
        # Evenly up the paper, so that the first few failures, which B10 rests on, all show.
        evenly = np.linspace(height[0], height[-1], MOST_POINTS)
        shown = np.unique(np.searchsorted(height[:-1], evenly))
    oldest = on_paper(distribution.cumulative_hazard(model.levelled.time.max(keepdims=True)))[0]
    wanted = np.concatenate([percent, np.minimum(oldest, 98), percents, [10]])
    first = max(int(np.searchsorted(_RULINGS, min(wanted.min(), 5))) - 1, 0)
    rulings = _RULINGS[first : np.searchsorted(_RULINGS, wanted.max(), "right") + 1]
    ruled = -np.log1p(-rulings / 100)
    youngest, last = distribution.log_time_at(ruled[[0, -1]])
    hazards = distribution.cumulative_hazard_at_log(np.linspace(youngest, last, _LINE_POINTS))
    hazards = np.clip(np.nan_to_num(hazards), ruled[0], ruled[-1])
    time, low, high = model.times_at(hazards)
    line = Bounded(np.clip(time, np.exp(-_FARTHEST_LOG_AGE), np.exp(_FARTHEST_LOG_AGE)), low, high)
    points = percent[shown], height[shown]
    return PaperPlot(steps.time[shown], points, line, on_paper(hazards), (rulings, on_paper(ruled)[1]))
