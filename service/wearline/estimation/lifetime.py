"""The likelihood of lifetimes, and its maximum.

With a the last age at which a unit was known to work, each unit adds H(entry) − H(a), and then

    nothing                          if it was still working,
    log h(time)                      if it failed at `time`,
    log(1 − exp(H(a) − H(time)))     if it failed between a and `time`.

Covariates x multiply every age by exp(effects·x): the accelerated failure-time model.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from wearline.estimation.censored import Lifetimes
from wearline.estimation.families import FAMILIES, Family
from wearline.estimation.maximise import Box, Derivatives, ExactObjective, Maximum, Point, maximise
from wearline.estimation.results import Fit, Parameters, Rejected, rejected, unless_swamped
from wearline.estimation.terms import pay_for_terms
from wearline.solver.numerics import Array, Indices, Mask, Values, saturating
from wearline.work import Work

__all__ = ["LifeLikelihood", "Lifetimes", "fit_lifetime"]

# Below this share of its age, H across an interval is mostly rounding, and density × width is exact.
NARROWEST_INTERVAL = 1e-8
# Per standard deviation of a covariate: a factor of e^50 in life.
_EFFECT_BOX = (-50.0, 50.0)


@dataclass(frozen=True)
class LifeLikelihood:
    """Coordinates: `location`, one "effect <name>" per covariate, then `log_shape` unless it is `held`.

    Time is measured in mean lives and covariates in standard units, so the search is the same in every unit.
    """

    data: Lifetimes
    family: Family
    log_unit: float
    centre: Array
    width: Array
    held: Point = field(default_factory=dict)

    @classmethod
    def of(cls, data: Lifetimes, family_name: str, shape: float | None = None) -> "LifeLikelihood":
        family = FAMILIES[family_name]
        values = data.covariates.values if data.covariates else np.empty((len(data), 0))
        shape = family.fixed_shape or shape
        held = {"log_shape": np.log(shape)} if shape else {}
        log_unit = np.log(data.exposure / (data.failures or 1))
        return cls(data, family, log_unit, values.mean(axis=0), values.std(axis=0), held)

    @cached_property
    def effect_names(self) -> list[str]:
        return [f"effect {name}" for name in self.data.covariates.names] if self.data.covariates else []

    @property
    def box(self) -> Box:
        own = self.family.lifetime_box
        box = {"location": own.pop("location")} | dict.fromkeys(self.effect_names, _EFFECT_BOX)
        return box if self.held else box | own

    @cached_property
    def _design(self) -> Array:
        """A row for the location and for each effect, and a column per lifetime."""
        covariates = self.data.covariates
        standard = ((covariates.values - self.centre) / self.width).T if covariates else ()
        return np.array([np.ones(len(self.data)), *standard])

    @cached_property
    def _wide(self) -> Mask:
        return self.data.last_working < self.data.time * (1 - NARROWEST_INTERVAL)

    @cached_property
    def _ages(self) -> tuple[Array, Indices]:
        """Each log age at which H is needed, and its row: those last working, interval ends, then entries."""
        data, ends, late = self.data, np.flatnonzero(self._wide), np.flatnonzero(self.data.entry > 0)
        working = np.where(data.last_working > 0, data.last_working, data.time)
        ages = np.concatenate([working, data.time[ends], data.entry[late]])
        return np.log(ages) - self.log_unit, np.concatenate([np.arange(len(data)), ends, late])

    @cached_property
    def _weights(self) -> tuple[Array, Array]:
        """What H and log(t·h) at each of `_ages` count for, apart from the intervals' own terms."""
        data, rest = self.data, np.zeros(len(self._ages[1]) - len(self.data))
        ends = int(self._wide.sum())
        hazard = [-data.count * (data.last_working > 0), rest[:ends], data.count[data.entry > 0]]
        return np.concatenate(hazard), np.concatenate([data.count * (data.failed & ~self._wide), rest])

    @cached_property
    def _intervals(self) -> tuple[Indices, slice, Mask]:
        """Where in `_ages` the intervals start and end, and which of them start above 0."""
        starts = np.flatnonzero(self._wide)
        return starts, slice(len(self.data), len(self.data) + len(starts)), self.data.last_working[starts] > 0

    def _standard_ages(self, point: Point) -> Array:
        log_ages, rows = self._ages
        shift: Values = point["location"]
        if self.effect_names:
            shift = (np.hstack([shift, *(point[name] for name in self.effect_names)]) @ self._design)[
                ..., rows
            ]
        return log_ages - shift  # type: ignore[no-any-return]

    def hazards(self, point: Point) -> tuple[Array, Array]:
        """H and log(t·h) along the last axis, which begins with each row's last working age."""
        return self.family.hazard.values(self._standard_ages(point), (self.held | point)["log_shape"])

    def value(self, cumulative: Array, log_intensity: Array) -> Array:
        """From `hazards`, for many points at once."""
        (by_hazard, by_intensity), (starts, ends, above_zero) = self._weights, self._intervals
        across = cumulative[..., ends] - cumulative[..., starts] * above_zero
        total: Array = cumulative @ by_hazard + log_intensity @ by_intensity
        return total + np.log(-np.expm1(-across)) @ self.data.count[starts]

    def derivatives(self, point: Point) -> Derivatives:
        x, free = self._standard_ages(point), not self.held
        cumulative, log_intensity = self.family.hazard.jets(x, (self.held | point)["log_shape"], free)
        (by_hazard, by_intensity), (starts, ends, above_zero) = self._weights, self._intervals
        # In place, since fresh arrays of this size cost more than the arithmetic.
        terms = np.multiply(log_intensity, by_intensity, out=log_intensity)
        if len(starts):
            across = cumulative.take(starts, axis=1)
            across *= above_zero
            np.subtract(cumulative[:, ends], across, out=across)
            np.multiply(log_failure_chance(across), self.data.count[starts], out=terms[:, ends])
        terms += np.multiply(cumulative, by_hazard, out=cumulative)
        value, _, by_shape, _, _, by_shape_twice = terms.sum(axis=1)
        design = self._design_by_age
        gradient, hessian = np.append(-design @ terms[1], by_shape), np.empty((len(design) + 1,) * 2)
        hessian[:-1, :-1] = (design * terms[3]) @ design.T
        hessian[-1] = hessian[:, -1] = np.append(-design @ terms[4], by_shape_twice)
        size = len(design) + free
        return Derivatives(value, gradient[:size], hessian[:size, :size])

    @cached_property
    def _design_by_age(self) -> Array:
        return self._design.take(self._ages[1], axis=1)

    @property
    def terms(self) -> float:
        """The work of one point's value."""
        return len(self._ages[0]) * self.family.cost

    def maximum(self, work: Work, *starts: Point) -> Maximum:
        # A jet is six arrays, or five values where the shape is differenced.
        terms = 3 * self.terms + len(self._ages[0]) * (4 + len(self.effect_names) ** 2 / 10)
        return maximise(ExactObjective(self.derivatives, self.box, terms, work), *starts)

    def effects(self, point: Point) -> list[Values]:
        """Per unit of each covariate."""
        return [point[name] / width for name, width in zip(self.effect_names, self.width, strict=True)]

    def describe(self, point: Point) -> Parameters:
        location = point["location"] + self.log_unit
        if covariates := self.data.covariates:
            location = location + sum(map(np.multiply, self.effects(point), covariates.at - self.centre))
        return Parameters(self.family.build(self.held | point | {"location": location}))

    @property
    def offset(self) -> float:
        """From a density in log time to one in time, or to the chance of a narrow interval."""
        data = self.data
        narrow = np.where(data.in_interval, data.time - data.last_working, 1.0) / data.time
        return float(np.log(narrow) @ self._weights[1][: len(data)])

    def _fit_at(self, maximum: Maximum) -> Fit:
        data, value = self.data, maximum.value + self.offset
        describe = replace(self).describe  # of a copy, so that the fit does not keep the cached arrays alive
        return Fit("renewal", self.family.name, value, len(self.box), data.failures, maximum, describe)

    @saturating
    def fit(self, work: Work) -> Fit | Rejected:
        # A steep hazard overflows if it starts out over the longest times, so one start lies beyond them.
        starts = np.zeros((len(self.box), 3, 1))
        starts[0, 1], starts[-1, 2] = max(0.0, self._ages[0].max()), np.log(2)
        pay_for_terms(work, 3 * self.terms)
        values = self.value(*self.hazards(dict(zip(self.box, starts, strict=True))))
        best = starts[:, np.nan_to_num(values, nan=-np.inf).argmax(), 0]
        maximum = self.maximum(work, dict(zip(self.box, best, strict=True)))
        if maximum.outcome != "converged":
            return rejected("renewal", self.family.name, maximum)
        before = self.hazards(maximum.point)[0] @ np.maximum(self._weights[0], 0)
        return unless_swamped(self._fit_at(maximum), float(before))

    @saturating
    def lower_bound(self, confidence: float) -> Fit:
        """With no failure and a known shape: the scale at which seeing none has the chance 1 − confidence."""
        oldest = self._ages[0].max()
        exposure = -self.value(*self.hazards({"location": oldest}))
        location = oldest + np.log(exposure / -np.log1p(-confidence)) / np.exp(self.held["log_shape"])
        return self._fit_at(
            Maximum("boundary", {"location": location}, np.log1p(-confidence), np.zeros((1, 1)))
        )

    def with_shape(self, log_shape: float) -> "LifeLikelihood":
        return replace(self, held={"log_shape": log_shape})


def log_failure_chance(across: Array) -> Array:
    """The jet of log(1 − e^(−D)), from the jet of D."""
    jet: Array = across / np.expm1(across[0])
    jet[0] = np.log(-np.expm1(-across[0]))
    for at, (one, other) in enumerate(((1, 1), (1, 2), (2, 2)), 3):
        jet[at] -= jet[one] * (jet[other] + across[other])
    return jet


def fit_lifetime(data: Lifetimes, family_name: str, work: Work, shape: float | None = None) -> Fit | Rejected:
    """Some row must have failed, and some been watched. `shape` holds a Weibull shape at a known value."""
    return LifeLikelihood.of(data, family_name, shape).fit(work)
