"""How a rate or a mean amount changes with age, apart from the calendar and from each unit's own level.

    mean = exposure × the unit's level × exp(curve(age) + drift × date)

The curve is a line, a logarithm and a few cosines, whose coefficients have normal priors. So it can be a
power, an exponential, a late rise or a bathtub, and is smooth where the data are few. The level is a gamma
frailty of variance θ, which integrates out. With Y a unit's count and M its mean at level 1 (Lawless 1987):

    log L = Σ_cells count·log mean − Σ_units (1/θ + Y)·log(1 + θM)

Newton's method finds the posterior's peak, and its curvature gives the draws. Bunched counts are divided by
their dispersion first, and amounts by their variance over their mean, which makes both quasi-Poisson.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wearline.solver.numerics import Array, Indices, saturating

# Ages are shares of the oldest age seen, in this many bins.
BINS = 100
SHARES = (np.arange(BINS) + 0.5) / BINS
_WAVES = np.arange(1, 7)
_TERMS = np.column_stack(
    [np.ones(BINS), SHARES - 0.5, np.log(SHARES + 0.01) / 4 + 0.25, np.cos(np.pi * np.outer(SHARES, _WAVES))]
)
# Prior standard deviations. The line and the logarithm may each span a factor of 20 or so. The cosines shrink
# as those of a curve whose slope wanders at random; benchmarks/aging_study.py checks that the intervals hold.
_PRIOR = np.concatenate([[100, 3, 3], 1.0 / _WAVES**2])
# Where all units are of one age, nothing in the log tells age from the calendar. A drift of a few percent a
# year is then assumed possible. Its prior has Cauchy's tails, so data that can tell are free to show more.
_DRIFT = 0.04
_LEAST_VARIANCE, _MOST_VARIANCE = 1e-4, 5.0
# The squared length of a step, in standard errors, at which to stop.
_MOST_STEPS, _CLOSE_ENOUGH = 25, 0.05
# In standard errors. A rise has two tries, from youth and from mid-life, and so needs 1.4% in either.
_CLEAR, _CLEAR_DRIFT = 2.2, 2.6


def bins_of(shares: Array) -> Indices:
    return np.clip(shares * BINS, 0, BINS - 1).astype(np.intp)


def extended(shapes: Array, beyond: Array) -> Array:
    """Past the oldest age seen, the last quarter's rise goes on in a straight line. A curve would explode.

    `shapes` end at that age, and `beyond` is in bins from there.
    """
    quarter = shapes.shape[-1] // 4
    rise = np.maximum(shapes[..., -1:] - shapes[..., -1 - quarter, None], 0)
    return np.concatenate([shapes, shapes[..., -1:] + rise / max(quarter, 1) * beyond], axis=-1)


@dataclass(frozen=True)
class AgeCurve:
    coefficients: Array  # of the terms, and then the drift per year
    covariance: Array
    weights: Array  # by bin: the share of the fitted total
    years: float  # that a typical unit takes to reach the oldest age
    misfit: float  # the deviance, less a constant, if units did not differ

    @property
    def drift(self) -> float:
        return float(self.coefficients[-1])

    @property
    def drift_error(self) -> float:
        return float(np.sqrt(self.covariance[-1, -1]))

    @property
    def tells_age_from_calendar(self) -> bool:
        """Whether the data say more about the drift than its prior does."""
        return bool(self.drift_error**2 * _drift_precision(self.drift) < 0.5)

    def _shape(self, coefficients: Array) -> Array:
        """Nothing mends with old age: a late fall is the end of the record, or lighter duty."""
        logs = coefficients[..., :-1] @ _TERMS.T
        late = np.arange(BINS) >= logs[..., : self._bin_at(0.9) + 1].argmin(axis=-1, keepdims=True)
        logs = np.where(late, np.maximum.accumulate(np.where(late, logs, -np.inf), axis=-1), logs)
        curves = np.exp(np.clip(logs - logs[..., self._bin_at(0.5), None], -30, 30))
        seen = np.flatnonzero(self.weights)[-1] + 1
        curves = extended(curves[..., :seen], np.arange(1.0, BINS - seen + 1))
        return np.asarray(curves * (self.weights / curves).sum(axis=-1, keepdims=True))

    @cached_property
    def shape(self) -> Array:
        """By bin, with a mean of 1 over the exposure."""
        return self._shape(self.coefficients)

    def draws(self, count: int, rng: np.random.Generator) -> Array:
        errors = rng.standard_normal((count, len(self.coefficients))) @ np.linalg.cholesky(self.covariance).T
        return self._shape(self.coefficients + errors)

    def _bin_at(self, share: float) -> int:
        return min(int(np.searchsorted(np.cumsum(self.weights), share)), BINS - 1)

    def rise(self, since: float = 0.1, *, within: bool = False) -> tuple[float, float]:
        """The yearly rise in the log mean, from a quantile of the data's ages to old age; and its error.

        That is across units at one date. `within` gives what one unit shows over time, drift and all.
        """
        young, old = self._bin_at(since), self._bin_at(0.9)
        years = max(old - young, 1) / BINS * self.years
        mix = np.append((_TERMS[old] - _TERMS[young]) / years, within)
        return float(mix @ self.coefficients), float(np.sqrt(mix @ self.covariance @ mix)) + 1e-300

    def _clearness(self, way: int) -> float:
        """Old units may just be built worse, or the whole site may be getting busier. So a change must show
        both across units and within them."""
        scores = [
            [way * np.divide(*self.rise(since, within=own)) for own in (False, True)] for since in (0.1, 0.5)
        ]
        return float(max(map(min, scores)))

    @cached_property
    def score(self) -> float:
        """How clearly it rises, in standard errors."""
        return self._clearness(1)

    @property
    def rises(self) -> bool:
        return self.score > _CLEAR

    @property
    def changes(self) -> bool:
        """A fall is no wear, but says that a new unit has teething troubles."""
        return self.rises or self._clearness(-1) > _CLEAR

    @property
    def drifts(self) -> bool:
        return abs(self.drift) > _CLEAR_DRIFT * self.drift_error


def _drift_precision(drift: float) -> float:
    return 2 / (_DRIFT**2 + drift**2)


@dataclass(frozen=True)
class CurveData:
    """One group's cells that have an exposure, by unit."""

    unit: Indices
    bin: Indices
    date: Array  # in years
    observed: Array
    exposure: Array
    dispersion: float
    is_amount: bool
    years: float


@saturating
def fit_curve(data: CurveData, start: AgeCurve | None = None) -> AgeCurve:
    """Some cell has a count. `start` is the fit to an earlier part of the same cells."""
    firsts = np.flatnonzero(np.diff(data.unit, prepend=-1))
    rows, lengths = np.append(firsts, len(data.unit)), np.diff(firsts, append=len(data.unit))
    dates = data.date - np.average(data.date, weights=data.observed)
    coefficients = np.zeros(len(_PRIOR) + 1) if start is None else start.coefficients.copy()

    def rates_at(coefficients: Array) -> Array:
        return np.asarray(np.exp((_TERMS @ coefficients[:-1])[data.bin] + coefficients[-1] * dates))

    coefficients[0] += np.log(data.observed.sum() / (data.exposure @ rates_at(coefficients)))
    for _ in range(_MOST_STEPS):
        rates = rates_at(coefficients)
        scale = data.dispersion * (rates if data.is_amount else 1)
        counts, means = data.observed / scale, data.exposure * rates / scale
        unit_counts, unit_means = np.add.reduceat(counts, firsts), np.add.reduceat(means, firsts)
        excess = ((unit_counts - unit_means) ** 2 - unit_means).sum() / (unit_means @ unit_means)
        shape = 1 / np.clip(excess, _LEAST_VARIANCE, _MOST_VARIANCE)
        levels = (shape + unit_counts) / (shape + unit_means)
        fitted = means * np.repeat(levels, lengths)

        by_bin, dated = (np.bincount(data.bin, one, BINS) for one in (fitted, fitted * dates))
        gradient = np.append(
            (np.bincount(data.bin, counts, BINS) - by_bin) @ _TERMS, (counts - fitted) @ dates
        )
        information = np.empty((len(gradient),) * 2)
        information[:-1, :-1] = (_TERMS.T * by_bin) @ _TERMS
        information[-1] = information[:, -1] = np.append(dated @ _TERMS, fitted @ dates**2)
        # What each unit's own level explains says nothing of the curve.
        by_unit = sparse.csr_array((means, data.bin, rows), (len(firsts), BINS)) @ _TERMS
        by_unit = np.column_stack([by_unit, np.add.reduceat(means * dates, firsts)])
        information -= (by_unit.T * (levels / (shape + unit_means))) @ by_unit

        prior = np.append(_PRIOR**-2.0, _drift_precision(coefficients[-1]))
        gradient -= prior * coefficients
        bends, axes = np.linalg.eigh(np.nan_to_num(information, posinf=0, neginf=0) + np.diag(prior))
        covariance = (axes / np.maximum(bends, 1e-4 + 1e-12 * bends[-1])) @ axes.T
        step = np.nan_to_num(covariance @ gradient)
        reach = np.abs(_TERMS[by_bin > 0] @ step[:-1]).max(initial=0) + abs(step[-1]) * np.abs(dates).max()
        coefficients = coefficients + step / max(reach / 2, 1)
        if step @ gradient < _CLOSE_ENOUGH:
            break
    rates = rates_at(coefficients)
    means = data.exposure * rates
    loss = (
        data.observed / rates + data.exposure * np.log(rates)
        if data.is_amount
        else means - data.observed * np.log(means)
    )
    weights = np.bincount(data.bin, data.exposure * np.exp(_TERMS @ coefficients[:-1])[data.bin], BINS)
    return AgeCurve(
        coefficients, covariance, weights / weights.sum(), data.years, 2 * float(loss.sum()) / data.dispersion
    )
