"""Two populations: a Weibull share of the units, and a rest that is another Weibull or cannot fail.

Each row adds log(p·g₁ + (1 − p)·g₂), where g is a population's density, survival or chance of the interval.
Late entry takes off the same for survival to that age.

A mixture's likelihood has no top: a component can close in on one failure, and has lesser spikes at any few
that lie close (McLachlan and Peel, Finite Mixture Models, call them spurious). So the search climbs from
several splits of the failures, and keeps the highest peak that is no spike.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy import special

from wearline.estimation import hazards
from wearline.estimation.censored import Lifetimes
from wearline.estimation.compound_fit import CompoundFit, thinned
from wearline.estimation.families import FAMILIES
from wearline.estimation.lifetime import NARROWEST_INTERVAL, LifeLikelihood, log_failure_chance
from wearline.estimation.maximise import Box, Derivatives, ExactObjective, Maximum, Point, maximise
from wearline.estimation.plausible import Plausible
from wearline.estimation.results import Fit
from wearline.solver.compound import LimitedPopulation, WeibullMixture
from wearline.solver.distributions import Distribution, Weibull
from wearline.solver.numerics import Array, Mask, saturating
from wearline.work import Work

# A component has a share, a shape and a scale, so it needs about three failures. By chance r failures lie
# within a share 1/r² or so of the range, so a shape far above r² marks a spike.
_FEWEST_FAILURES, _SHAPE_PER_SQUARED_FAILURE = 2.5, 3.0
# The failures, as ranges of their ranks, from which the first component starts.
_WINDOWS = (
    (0, 0.06),
    (0, 0.2),
    (0, 0.5),
    (0, 0.8),
    (0, 0.95),
    (0.1, 0.45),
    (0.3, 0.7),
    (0.55, 0.9),
    (0.75, 1),
)
_SEARCH_ROWS = 200
_RESAMPLES = 200
_LOGIT_BOX = (-25.0, 14.0)
# A Gumbel variable's standard deviation.
_SPREAD_AT_SHAPE_ONE = np.pi / 6**0.5


@dataclass(frozen=True)
class _MixtureLikelihood:
    """Coordinates: `logit_share`, `location`, `log_shape`; and the last two for `other`, if it can fail."""

    data: Lifetimes
    log_unit: float
    rest_fails: bool

    @property
    def box(self) -> Box:
        own = FAMILIES["weibull"].box
        other = {f"other {name}": ends for name, ends in own.items()} if self.rest_fails else {}
        return {"logit_share": _LOGIT_BOX} | own | other

    @cached_property
    def _rows(self) -> Lifetimes:
        """The data, and after them each late entry as a survivor with a negative count."""
        data, late = self.data, self.data.entry > 0
        time, after = (np.append(ages, data.entry[late]) for ages in (data.time, data.last_working))
        failed, count = (
            np.append(data.failed, np.zeros(late.sum(), bool)),
            np.append(data.count, -data.count[late]),
        )
        return Lifetimes(time, failed, np.zeros(len(time)), count, after)

    @cached_property
    def _wide(self) -> Mask:
        return self._rows.last_working < self._rows.time * (1 - NARROWEST_INTERVAL)

    @cached_property
    def _log_ages(self) -> tuple[Array, Array]:
        rows = self._rows
        working = np.where(rows.last_working > 0, rows.last_working, rows.time)
        return np.log(working) - self.log_unit, np.log(rows.time[self._wide]) - self.log_unit

    @cached_property
    def offset(self) -> float:
        return LifeLikelihood.of(self.data, "weibull").offset

    def _jets(self, location: float, log_shape: float) -> Array:
        """Of each row's log g under one Weibull."""
        (working, ends), wide = self._log_ages, self._wide
        cumulative, log_intensity = hazards.WEIBULL.jets(working - location, log_shape, True)
        cumulative *= self._rows.last_working > 0
        jets = log_intensity * (self._rows.failed & ~wide) - cumulative
        if len(ends):
            across = hazards.WEIBULL.jets(ends - location, log_shape, True)[0] - cumulative[:, wide]
            jets[:, wide] += log_failure_chance(across)
        return jets

    def _parts(self, point: Point) -> tuple[Array, Array, list[Array]]:
        """Each row's term, each population's share of it, and the jets of those that can fail."""
        jets = [self._jets(point["location"], point["log_shape"])]
        if self.rest_fails:
            jets.append(self._jets(point["other location"], point["other log_shape"]))
        rest = jets[1][0] if self.rest_fails else np.where(self._rows.failed, -np.inf, 0.0)
        logs = np.array([jets[0][0], rest]) + special.log_expit(
            [[point["logit_share"]], [-point["logit_share"]]]
        )
        terms = np.logaddexp(*logs)
        return terms, np.exp(logs - terms), jets

    def derivatives(self, point: Point) -> Derivatives:
        """The Hessian is the populations' mean one plus the variance of their gradients: Louis's formula."""
        (terms, belongs, jets), count = self._parts(point), self._rows.count
        share, size = special.expit(point["logit_share"]), len(point)
        gradient, hessian, apart = np.empty(size), np.zeros((size, size)), np.ones((size, len(count)))
        gradient[0], hessian[0, 0] = (belongs[0] - share) @ count, -share * (1 - share) * count.sum()
        for at, jet in enumerate(jets):
            jet = np.where(belongs[at] > 0, jet, 0.0)
            _, by_x, by_shape, by_x_twice, by_both, by_shape_twice = jet @ (belongs[at] * count)
            own = slice(1 + 2 * at, 3 + 2 * at)
            gradient[own], hessian[own, own] = (
                (-by_x, by_shape),
                [[by_x_twice, -by_both], [-by_both, by_shape_twice]],
            )
            apart[own] = (jet[1], -jet[2]) if at else (-jet[1], jet[2])
        hessian += (apart * (belongs[0] * belongs[1] * count)) @ apart.T
        return Derivatives(float(terms @ count), gradient, hessian)

    def climb(self, start: Point, work: Work) -> Maximum:
        # Each step is some sixty NumPy calls, however few the rows.
        terms = 40 * len(self._rows) * (1 + self.rest_fails) + 90_000
        return maximise(ExactObjective(self.derivatives, self.box, terms, work), start)

    def is_spike(self, point: Point) -> bool:
        rows = self._rows
        failures = (self._parts(point)[1] * rows.count)[:, rows.failed]
        totals, shapes = failures.sum(axis=1), np.exp([point["log_shape"], point["other log_shape"]])
        # Failures recorded at one age tell as much about a shape as one does.
        distinct = totals**2 / (failures**2).sum(axis=1)
        is_exact = failures @ ~self._wide[rows.failed] > totals / 2
        too_steep = is_exact & (shapes > _SHAPE_PER_SQUARED_FAILURE * distinct**2)
        return not (totals.min() >= _FEWEST_FAILURES and not too_steep.any())

    def describe(self, point: Point) -> Distribution:
        share = special.expit(point["logit_share"])
        shape, scale = np.exp(point["log_shape"]), np.exp(point["location"] + self.log_unit)
        if not self.rest_fails:
            return LimitedPopulation(share, shape, scale)
        other = Weibull(np.exp(point["other log_shape"]), np.exp(point["other location"] + self.log_unit))
        return WeibullMixture(share, Weibull(shape, scale), other)

    def start(self, first: Mask) -> Point:
        """With the failures `first` in the first population, and all other units in the rest."""
        data = self.data
        ages = np.log((data.last_working + data.time) / 2) - self.log_unit

        def moments(rows: Mask) -> tuple[float, float]:
            mean = np.average(ages[rows], weights=data.count[rows])
            spread = np.average((ages[rows] - mean) ** 2, weights=data.count[rows]) ** 0.5
            return mean, float(np.clip(_SPREAD_AT_SHAPE_ONE / max(spread, 1e-9), 0.1, 50))

        mean, shape = moments(first)
        watched = ~first & (data.failed | (ages > mean))
        odds = data.count[first].sum() / (data.count[watched].sum() + 1)
        point = {
            "logit_share": np.log(odds),
            "location": mean + np.euler_gamma / shape,
            "log_shape": np.log(shape),
        }
        if self.rest_fails:
            shape = moments(later := data.failed & ~first)[1]
            exposure = special.logsumexp(shape * ages[~first], b=data.count[~first])
            location = (exposure - np.log(data.count[later].sum())) / shape
            point |= {"other location": location, "other log_shape": np.log(shape)}
        return point

    @saturating
    def plausible(self, top: Point, work: Work) -> Plausible:
        """The peak again, with random weights on the units: Newton and Raftery's weighted bootstrap."""
        rough, random = replace(self, data=thinned(self.data, _SEARCH_ROWS)), np.random.default_rng(0)
        centre, (low, high) = rough.climb(top, work).point, np.transpose(list(self.box.values()))
        shift, points = [top[name] - centre[name] for name in top], []
        for _ in range(_RESAMPLES):
            again = replace(rough, data=replace(rough.data, count=random.standard_gamma(rough.data.count)))
            points.append(np.clip(np.add(list(again.climb(centre, work).point.values()), shift), low, high))
        columns = dict(zip(top, np.transpose(points)[..., None], strict=True))
        return Plausible(self.describe(columns), np.full(_RESAMPLES, 1 / _RESAMPLES))


def _splits(data: Lifetimes) -> Iterator[Mask]:
    """Of failures that are in order of age: each window, and those before the widest gap."""
    failed = np.flatnonzero(data.failed)
    ranks = (data.count[failed].cumsum() - data.count[failed] / 2) / data.failures
    widest = 2 + int(np.diff(np.log(data.time[failed]))[1:-1].argmax()) if len(failed) > 3 else 1
    ranges = [(0, widest), *(np.searchsorted(ranks, window).tolist() for window in _WINDOWS)]
    for first, last in dict.fromkeys(
        (first, min(max(last, first + 3), len(failed))) for first, last in ranges
    ):
        if 0 < last - first < len(failed) - 1:
            yield np.isin(np.arange(len(data)), failed[first:last])


def _earlier_first(point: Point) -> Point:
    """By the components' medians."""
    names = ("location", "log_shape"), ("other location", "other log_shape")
    one, other = (point[at] + np.log(np.log(2)) / np.exp(point[shape]) for at, shape in names)
    order = (*names[0], *names[1]) if one <= other else (*names[1], *names[0])
    values = (point["logit_share"] * (1 if one <= other else -1), *(point[name] for name in order))
    return dict(zip(point, values, strict=True))


def _likelihoods(data: Lifetimes, rest_fails: bool) -> tuple[_MixtureLikelihood, _MixtureLikelihood]:
    """Of all the rows, and of few enough to search with."""
    whole = _MixtureLikelihood(data.merged(), float(np.log(np.median(data.time[data.failed]))), rest_fails)
    return whole, replace(whole, data=thinned(whole.data, _SEARCH_ROWS))


@saturating
def fit_mixture(data: Lifetimes, work: Work) -> CompoundFit:
    whole, rough = _likelihoods(data, rest_fails=True)
    ends = (rough.climb(rough.start(first), work) for first in _splits(rough.data))
    distinct = {
        round(end.value, 4): end for end in ends if np.isfinite(end.value) and not rough.is_spike(end.point)
    }
    most = -np.inf
    for _, end in sorted(distinct.items(), reverse=True):
        top = whole.climb(_earlier_first(end.point), work)
        if whole.is_spike(top.point):
            continue
        value = top.value + whole.offset
        if top.outcome == "converged":
            lifetime = whole.describe(top.point)
            return CompoundFit(
                "mixture", "interior", lifetime, value, 5, partial(whole.plausible, top.point, work)
            )
        # A ridge with no peak, as when a whole batch fails before the first inspection, still shows a misfit.
        most = max(most, value)
    return CompoundFit("mixture", "degenerate", None, most, 5)


@saturating
def fit_limited_population(data: Lifetimes, plain: Fit | None, work: Work) -> CompoundFit:
    """`plain` is the two-parameter Weibull fit, which is this model with a share of 1."""
    whole, rough = _likelihoods(data, rest_fails=False)
    floor, top = plain.log_likelihood if plain else -np.inf, None
    if not data.failed.all():
        start = rough.start(rough.data.failed)
        starts = start, start | {"logit_share": start["logit_share"] + 1, "location": start["location"] + 0.5}
        top = whole.climb(
            max((rough.climb(one, work) for one in starts), key=lambda end: end.value).point, work
        )
    if top and (value := top.value + whole.offset) > floor + 1e-6:
        if top.outcome == "converged":
            lifetime, plausible = whole.describe(top.point), partial(whole.plausible, top.point, work)
            return CompoundFit("limited_population", "interior", lifetime, value, 3, plausible)
        return CompoundFit("limited_population", "degenerate", None, value if plain else floor, 3)
    if plain is None:
        return CompoundFit("limited_population", "degenerate", None, floor, 3)
    named = plain.parameters.named()
    lifetime = LimitedPopulation(1.0, named["shape"], named["scale"])
    return CompoundFit("limited_population", "plain_weibull", lifetime, floor, 3)
