"""The three-parameter Weibull, by the profile of its likelihood over the threshold.

At each threshold the rest is a plain Weibull fit to the ages past it. With a shape under 1 the density is
infinite at the threshold, so the likelihood always rises without bound as that nears the first exact failure.
The estimate is the peak before that rise. If there is none, the first failure counts as having happened at or
before its age, which bounds the likelihood and leaves all other terms as they were.
"""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from scipy import optimize, special

from wearline.estimation.censored import Lifetimes
from wearline.estimation.compound_fit import CompoundFit, Peak
from wearline.estimation.lifetime import LifeLikelihood
from wearline.estimation.plausible import Plausible
from wearline.estimation.results import Fit
from wearline.solver.compound import ThresholdWeibull
from wearline.solver.numerics import Array, saturating
from wearline.work import Work

# The profile is searched by depth = log(first failure / its distance from the threshold), from 0.
_STEP, _DEEPEST = 0.7, 18.0
# Thresholds whose log-likelihood lies this far under the peak's have no weight to speak of.
_NEGLIGIBLE = 7.0
_THRESHOLDS, _DRAWS_EACH = 40, 50


def _past(data: Lifetimes, location: float) -> Lifetimes:
    kept = data.where(data.time > location)
    time, entry, after = (
        np.maximum(ages - location, 0) for ages in (kept.time, kept.entry, kept.last_working)
    )
    return Lifetimes(time, kept.failed, entry, kept.count, after)


@dataclass(frozen=True)
class _Profile:
    data: Lifetimes
    work: Work
    _fits: dict[float, Fit | None] = field(default_factory=dict)

    def location(self, depth: float) -> float:
        return float(-np.expm1(-depth) * self.data.time[self.data.failed].min())

    def fit(self, depth: float) -> Fit | None:
        if depth not in self._fits:
            found = LifeLikelihood.of(_past(self.data, self.location(depth)), "weibull").fit(self.work)
            self._fits[depth] = found if isinstance(found, Fit) else None
        return self._fits[depth]

    def value(self, depth: float) -> float:
        return found.log_likelihood if (found := self.fit(depth)) else -1e300

    def peak(self) -> float | None:
        """The depth of the highest peak, which may be 0. None if the profile only rises."""
        depths = [0.0]
        for depth in np.arange(_STEP, _DEEPEST, _STEP).tolist():
            depths.append(depth)
            # Deeper in, the shape only falls further, and the profile keeps its direction.
            if (found := self.fit(depth)) and found.maximum.point["log_shape"] < -0.1 and len(depths) > 3:
                rises = self.value(depth) > self.value(depths[-2])
                if rises == self._has_pole:
                    break
        values = np.array([-np.inf, *map(self.value, depths), np.inf if self._has_pole else -np.inf])
        peaks = np.flatnonzero((values[1:-1] >= values[:-2]) & (values[1:-1] > values[2:]))
        if not len(peaks) or values[1 + peaks].max() <= -1e300:
            return None
        at = int(peaks[values[1 + peaks].argmax()])
        ends = depths[max(at - 1, 0)], depths[min(at + 1, len(depths) - 1)]
        if at == 0 and self.value(1e-3) < self.value(0.0):
            return 0.0
        best = optimize.minimize_scalar(
            lambda depth: -self.value(depth), bounds=ends, options={"xatol": 1e-4}
        )
        return max(float(best.x), depths[at], key=self.value)

    @property
    def _has_pole(self) -> bool:
        first = self.data.failed & (self.data.time == self.data.time[self.data.failed].min())
        return bool((first & ~self.data.in_interval).any())

    @saturating
    def plausible(self, peak: float) -> Plausible:
        """Thresholds in proportion to their profile likelihood, each with normal draws of the other two."""

        def reach(way: int) -> float:
            step, floor = 0.01, self.value(peak) - _NEGLIGIBLE
            while 0 < peak + way * step < peak + 4 and self.value(peak + way * step) > floor:
                step *= 2
            return max(peak + way * step, 0.0)

        edges = np.linspace(reach(-1), reach(1), _THRESHOLDS + 1)
        depths = [depth for depth in (peak, *((edges[1:] + edges[:-1]) / 2).tolist()) if self.fit(depth)]
        random, columns = np.random.default_rng(0), list[Array]()
        for depth in depths:
            found = self.fit(depth)
            assert found
            offsets = found.maximum.spread @ random.standard_normal((2, _DRAWS_EACH))
            drawn = found.describe(found.maximum.moved(offsets.clip(-30, 30))).named()
            columns.append(
                np.array([np.full(_DRAWS_EACH, self.location(depth)), drawn["shape"], drawn["scale"]])
            )
        weights = special.softmax([self.value(depth) - depth for depth in depths]).repeat(_DRAWS_EACH)
        return Plausible(ThresholdWeibull(*np.hstack(columns)[..., None]), weights / _DRAWS_EACH)


def _log_likelihood(data: Lifetimes, location: float, fit: Fit) -> float:
    """Of the data as they are, at a fit to other data."""
    likelihood, named = LifeLikelihood.of(_past(data, location), "weibull"), fit.parameters.named()
    point = {"location": np.log(named["scale"]) - likelihood.log_unit, "log_shape": np.log(named["shape"])}
    return float(likelihood.value(*likelihood.hazards(point))) + likelihood.offset


@saturating
def fit_threshold(data: Lifetimes, work: Work) -> CompoundFit:
    data = data.merged()
    profile = _Profile(data, work)
    depth = profile.peak()
    peak: Peak = "interior" if depth else "plain_weibull"
    if depth is None:
        first = data.failed & (data.time == data.time[data.failed].min())
        profile = _Profile(replace(data, after=np.where(first, 0.0, data.last_working)), work)
        depth, peak = profile.peak(), "unbounded"
    if depth is None or not (fit := profile.fit(depth)):
        return CompoundFit("threshold", "degenerate", None, -np.inf, 3)
    location, named = profile.location(depth), fit.parameters.named()
    lifetime = ThresholdWeibull(location, named["shape"], named["scale"])
    value = _log_likelihood(data, location, fit)
    return CompoundFit("threshold", peak, lifetime, value, 3, partial(profile.plausible, depth))
