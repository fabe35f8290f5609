"""Data against model, for goodness-of-fit plots."""

from dataclasses import dataclass

import numpy as np

from wearline.estimation.censored import Lifetimes
from wearline.estimation.families import FAMILIES
from wearline.estimation.product_limit import Steps
from wearline.estimation.results import Fit
from wearline.estimation.spells import Spells
from wearline.estimation.stagewise import process_of
from wearline.estimation.terms import pay_for_terms
from wearline.estimation.virtual_age import virtual_age
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array, Indices, saturating
from wearline.work import Work

MOST_POINTS = 100
_CURVE_POINTS = 61
_MOST_BANDS = 40
_HALVINGS = 9


def thinned(size: int) -> Indices:
    """At most MOST_POINTS evenly spread positions, with the first and the last."""
    return np.unique(np.linspace(0, size - 1, min(size, MOST_POINTS)).round().astype(np.intp))


def survival_steps(data: Lifetimes, steps: Steps) -> tuple[Array, Array, Array]:
    """Ages, survival just after each and the units at risk, ending with the last unit seen working."""
    time, survival, at_risk = steps.time, steps.survival, steps.at_risk
    last = data.last_working.max()
    if not len(time) or last > time[-1]:
        time, survival = np.append(time, last), np.append(survival, survival[-1] if len(survival) else 1)
        at_risk = np.append(at_risk, data.count[data.last_working == last].sum())
    shown = thinned(len(time))
    return time[shown], survival[shown], at_risk[shown]


def curve_ages(data: Lifetimes) -> Array:
    return np.linspace(data.entry.min(), data.time.max(), _CURVE_POINTS, dtype=float)


def fitted_survival(fit: Fit, start: float, times: Array) -> Array:
    return survival_from(fit.parameters.distribution, start, times)


@saturating
def survival_from(distribution: Distribution, start: float, times: Array) -> Array:
    """Among units that reach `start`, as the Kaplan-Meier estimate is."""
    hazard = distribution.cumulative_hazard(times) - distribution.cumulative_hazard(np.float64(start))
    survival: Array = np.exp(-np.maximum(np.nan_to_num(hazard), 0))
    return survival


class CumulativeFailures:
    """Mean failures per unit by working age: as seen (Nelson's estimate), and as a fit expects them.

    The expected failures are the fitted hazard summed over the time that each unit really ran. So both curves
    come from the same units at every age, and a gap between them is a fault of the model.
    """

    def __init__(self, spells: Spells, work: Work) -> None:
        self._spells, self._work = spells, work
        start, end = spells.age, spells.age + spells.amount
        ages = np.unique(end)
        self.age: Array = ages[thinned(len(ages))]
        # Cut each spell into one piece for every step of the plot that it touches.
        self._last = np.searchsorted(self.age, end)
        first = np.minimum(np.searchsorted(self.age, start * (1 + 1e-12), "right"), self._last)
        pieces = self._last - first + 1
        pay_for_terms(work, 10 * int(pieces.sum()))
        self._spell = np.repeat(np.arange(len(spells)), pieces)
        self._step = np.arange(len(self._spell)) - np.repeat(np.cumsum(pieces) - pieces - first, pieces)
        self._opens = self._step == first[self._spell]
        closes, whole = self._step == self._last[self._spell], spells.amount[self._spell]
        self._elapsed = np.where(closes, whole, self.age[self._step] - start[self._spell])
        width = np.diff(self.age, prepend=start.min())
        self.units: Array = np.maximum(self._per_step(self._elapsed, 0.0) / np.maximum(width, 1e-300), 1)

    def _per_step(self, running_total: Array, at_start: Array | float) -> Array:
        before = np.where(self._opens, at_start, np.roll(running_total, 1))
        return np.bincount(self._step, np.maximum(running_total - before, 0), len(self.age)).astype(float)

    @property
    def observed(self) -> Array:
        """Each failure counts 1/(the units watched at its own age), however few ages are shown."""
        spells = self._spells
        end = spells.age + spells.amount
        # Sums of gaps that differ only by rounding are one age.
        ages = end[spells.ended] * (1 - 1e-12)
        entered = np.searchsorted(np.sort(spells.age[spells.starts]), ages)
        left = np.searchsorted(np.sort(np.maximum.reduceat(end, spells.starts)), ages)
        steps = np.bincount(self._last[spells.ended], 1 / np.maximum(entered - left, 1), len(self.age))
        return np.cumsum(steps, dtype=float)

    @saturating
    def expected(self, fit: Fit, unit_factors: Array | None = None) -> Array:
        """`unit_factors` stretch each unit's times, for a stage-wise fit."""
        pay_for_terms(self._work, len(self._spell) * (2 + FAMILIES[fit.family].cost))
        spells, parameters = self._spells, fit.parameters
        hazard_at = parameters.distribution.cumulative_hazard_at_log
        if parameters.age_factor is None:
            log_factor = process_of(parameters).log_factor(spells.stage)
            if unit_factors is not None:
                log_factor = log_factor + np.log(unit_factors)[spells.unit]
            steps = self._per_step(hazard_at(np.log(self._elapsed) - log_factor[self._spell]), 0.0)
        else:
            age = virtual_age(spells, fit.model, parameters.age_factor)
            hazard = hazard_at(np.log(age[self._spell] + self._elapsed))
            steps = self._per_step(hazard, hazard_at(np.log(age))[self._spell])
        return np.cumsum(steps / self.units)


@dataclass(frozen=True)
class StageMeans:
    """Mean times by failure count, for a typical unit. Long histories are cut into bands of counts."""

    stage: Array
    times: Array  # how many ended times lie behind each point
    observed: Array
    fitted: Array


@saturating
def stage_means(spells: Spells, fit: Fit, unit_factors: Array, work: Work) -> StageMeans:
    """Each band's observed mean is the fitted one, rescaled until it expects the failures seen there.

    A plain average would run low, since the long times are the ones still unfinished.
    """
    process, stages = process_of(fit.parameters), spells.stage - spells.stage.min()
    band = (stages // np.ceil((stages.max() + 1) / _MOST_BANDS)).astype(np.intp)
    ended = np.bincount(band, spells.ended).astype(float)
    levelled = np.log(spells.amount / unit_factors[spells.unit]) - process.log_factor(spells.stage)
    pay_for_terms(work, _HALVINGS * len(spells) * FAMILIES[fit.family].cost)

    def excess(shift: Array) -> Array:
        expected = np.bincount(band, process.first.cumulative_hazard_at_log(levelled - shift[band]))
        return np.asarray(np.log(expected / ended))

    shift = np.zeros(len(ended))
    for step in 8 / 2 ** np.arange(_HALVINGS):
        shift += np.where(excess(shift) > 0, step, -step)
    # Within the last step, that logarithm is as good as straight.
    low, high = excess(shift - step), excess(shift + step)
    shift += step * np.nan_to_num((low + high) / (low - high)).clip(-1, 1)
    shown = ended > 0
    stage = np.bincount(band, spells.stage * spells.ended)[shown] / ended[shown]
    fitted = np.exp(process.log_mean(stage))
    return StageMeans(stage, ended[shown], fitted * np.exp(shift[shown]), fitted)
