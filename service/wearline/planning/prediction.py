"""From expected totals to what may really happen.

On top of the mean go: the doubt about each group's curve; the whole fleet's level, as
widely as it has wandered; the chance count of failures, which is Poisson, or negative binomial where the log
shows them bunching; and what each failure costs and lasts.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wearline.models.by_age import Fitted
from wearline.models.fleet import FleetModel
from wearline.models.interface import DRAWS, TAILS, Model, Streams
from wearline.planning.fleet_costs import along_schedule
from wearline.solver.numerics import Array, Indices, Mask, saturating
from wearline.work import while_wanted

# The ends of a 90% interval are then off by a thirtieth of a standard deviation.
SAMPLES = 4000
# NumPy draws no Poisson count with a much larger mean.
_MOST_FAILURES = 1e15


@dataclass(frozen=True)
class Range:
    mean: Array
    low: Array
    high: Array

    @classmethod
    def of(cls, mean: Array, samples: Array, tails: tuple[float, float] = TAILS) -> "Range":
        """The mean is the fit's own, so that it adds up from the assets'. The range is made to hold it."""
        low, high = np.quantile(samples, tails, axis=0, method="inverted_cdf")
        return cls(mean, np.minimum(low, mean), np.maximum(high, mean))


def counts(means: Array, dispersion: float, rng: np.random.Generator) -> Array:
    if (excess := dispersion - 1) > 1e-9:
        means = rng.gamma(means / excess, excess)
    return np.asarray(rng.poisson(np.minimum(means, _MOST_FAILURES)), dtype=float)


def sums(count: Array, each: Array, scatter: float, rng: np.random.Generator) -> Array:
    """Of so many amounts, whose variance is `scatter` times their mean squared."""
    return np.asarray(each * (rng.gamma(count / scatter, scatter) if scatter > 1e-9 else count))


def mixed_scatter(failures: Array, amounts: Array, scatter: float) -> float:
    """Of a failure that may fall on any asset in any year, where their mean amounts differ."""
    if not (failures.sum() > 0 and amounts.sum() > 0):
        return 0.0
    weights, shares = failures / failures.sum(), amounts / amounts.sum()
    return float((1 + scatter) * (shares[weights > 0] ** 2 / weights[weights > 0]).sum() - 1)


def amount_levels(fitted: Fitted, edges: Array, rng: np.random.Generator) -> tuple[Array, float]:
    """Samples of a cost's or a downtime's level, and one amount's scatter."""
    if not fitted.cells.observed.any():
        return np.ones((1, 1)), 0.0
    return fitted.today.fleet.samples(edges, SAMPLES, rng), fitted.cells.scatter


def wear_along(model: Model, replaced: Mask) -> Array:
    """Where each of a group's assets stands on the typical unit's timeline, in the middle of each year."""
    added = model.pace[:, None] * (np.arange(replaced.shape[1]) + 0.5)
    return along_schedule(
        replaced, model.worn[:, None] + added, added + model.worn[:, None] * (model.pace[:, None] == 0)
    )


class Total(NamedTuple):
    """One of the quantities of `Totals`, as expected by asset and year under a schedule."""

    quantity: str
    expected: Array
    replaced: Mask


@saturating
def _errors_of_group(model: Model, drawn: Streams, total: Total, rows: Indices) -> Array:
    """What each draw of a group's curve adds to its total, by year."""
    amounts, years = getattr(drawn.totals, total.quantity), total.expected.shape[1]
    rates = (amounts if amounts.any() else drawn.totals.failures) / drawn.served
    ratios = np.nan_to_num(rates[1:] / rates[0], nan=1.0, posinf=1.0)
    spans, worn = ratios.shape[1], wear_along(model, total.replaced[rows])
    now, span = (np.searchsorted(drawn.ends[0], one).clip(max=spans - 1) for one in (model.worn, worn))
    # The fleet's level has the doubt about today's total. A curve only says how that will change.
    today = np.bincount(now, np.nan_to_num(rates[0, now], posinf=0), spans) + 1e-300
    ratios /= np.maximum(ratios @ (today / today.sum()), 1e-300)[:, None]
    weights = np.bincount(
        (span * years + np.arange(years)).ravel(), total.expected[rows].ravel(), spans * years
    )
    return np.asarray((ratios - 1) @ weights.reshape(spans, years))


def curve_factors(fleet: FleetModel, totals: Sequence[Total], rng: np.random.Generator) -> list[Array]:
    """Samples of what the doubt about the curves multiplies each yearly total by, from the same draws."""
    added = np.zeros((len(totals), SAMPLES, totals[0].expected.shape[1]))
    for group in while_wanted(fleet.groups):
        if group.model.signs:
            drawn = group.model.drawn(DRAWS)
            errors = np.array([_errors_of_group(group.model, drawn, one, group.assets) for one in totals])
            added += errors[:, rng.integers(errors.shape[1], size=SAMPLES)]
    return [relative(one.expected.sum(axis=0), own) for one, own in zip(totals, added, strict=True)]


def level_errors(fleet: FleetModel, expected: Array, rng: np.random.Generator) -> Array:
    """The same for the assets' own levels. For the whole fleet, its own level already holds that doubt."""
    variances = np.expm1(fleet.by_asset(lambda model: model.doubts) ** 2)
    return np.asarray(rng.standard_normal((SAMPLES, 1)) * np.sqrt(variances @ expected**2))


def relative(mean: Array, added: Array) -> Array:
    """A total with its errors, over the total alone. A fall is taken as a logarithm, to stay above 0."""
    ratios = np.divide(added, mean, out=np.zeros_like(added), where=mean > 0)
    factors = np.where(ratios > 0, 1 + ratios, np.exp(np.minimum(ratios, 0)))
    return np.asarray(factors / np.maximum(factors.mean(axis=0), 1e-300))
