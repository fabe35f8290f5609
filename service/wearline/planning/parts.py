"""Parts that are renewed when they fail or reach a planned age, and the time grid that follows them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from wearline.solver.compound import modes_of
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array, Indices, Values, gauss_legendre

# A planned replacement this share of a period before a boundary is on it, and so in the later period.
SNAP = 1e-9
# Nothing survives this cumulative hazard, and sums of it stay finite.
_CERTAIN = 1e100
_QUARTILE_HAZARDS = -np.log([0.75, 0.25])
# Cells in one array, so that it stays in the processor's cache.
_CHUNK_CELLS = 2**15


@dataclass(frozen=True, kw_only=True)
class Parts:
    """`count` like units in service, each of the same age. `solver.fleets.stack` makes columns of many."""

    lifetime: Distribution
    age: Values = 0.0
    count: Values = 1.0
    replace_at: Values = np.inf
    planned_cost: Values = 0.0
    failure_cost: Values = 0.0


@dataclass(frozen=True)
class FirstLives:
    """What stacked parts do until they first fail: replaced at `first_due`, and every `interval` after."""

    lifetime: Distribution
    age: Array
    first_due: Array
    interval: Array
    # Cumulative hazards: at the present age, from there to `first_due`, and over a whole interval.
    hazard_now: Array
    first_hazard: Array
    interval_hazard: Array

    @classmethod
    def of(cls, parts: Parts, horizon: float) -> "FirstLives":
        """An overdue unit goes at once. A date far past the horizon is brought nearer, to keep it finite."""
        age = np.minimum(parts.age, parts.replace_at)
        first_due = np.minimum(parts.replace_at - age, 2 * horizon)
        interval = np.minimum(parts.replace_at, 2 * horizon)
        now, due, whole = (
            np.minimum(parts.lifetime.cumulative_hazard(time), _CERTAIN)
            for time in (age, age + first_due, interval)
        )
        return cls(parts.lifetime, age, first_due, interval, now, due - now, whole)

    def first_failure_by(self, time: Array) -> Array:
        """The chance that the unit in service, or one of its planned successors, has failed."""
        early, since = time <= self.first_due, np.maximum(time - self.first_due, 0)
        renewals = np.floor(since / self.interval)
        age = np.where(early, self.age + time, np.maximum(since - renewals * self.interval, 0))
        before = np.where(early, -self.hazard_now, self.first_hazard + renewals * self.interval_hazard)
        return np.asarray(-np.expm1(-np.maximum(before + self.lifetime.cumulative_hazard(age), 0)))

    def no_failure_from_new(self, time: Array) -> Array:
        renewals = np.floor(time / self.interval)
        last = self.lifetime.cumulative_hazard(np.maximum(time - renewals * self.interval, 0))
        return np.asarray(np.exp(-renewals * self.interval_hazard - last))

    def unbroken_run(self, replacements: Array) -> Array:
        """1 + q + … to this many terms, where q is the chance of lasting an interval."""
        hazard = np.maximum(self.interval_hazard, 1e-300)
        return np.asarray(np.expm1(-replacements * hazard) / np.expm1(-hazard))

    def coarsest_cell(self) -> Array:
        """A quarter of the narrowest mode's interquartile range, or of the interval, for each row."""
        ranges = (np.diff(np.exp(mode.log_time_at(_QUARTILE_HAZARDS))) for _, mode in modes_of(self.lifetime))
        return np.asarray(np.fmin.reduce([*ranges, self.interval])[:, 0] / 4)


def mean_cycle(parts: Parts) -> Array:
    """The mean time between a unit's replacements. Infinite if it may never need one."""
    lifetime, planned = parts.lifetime, np.isfinite(parts.replace_at)
    mean, interval = np.broadcast_arrays(lifetime.mean_time, np.where(planned, parts.replace_at, 1.0))
    lived = lifetime.restricted_mean_at_log(np.log(interval))
    if np.any(unsolved := planned & np.isinf(mean)):
        edges = interval * np.append(0, np.geomspace(1e-9, 1, 200))
        summed = cell_integrals(lambda age: np.exp(-lifetime.cumulative_hazard(age)), edges)
        lived = np.where(unsolved, summed.sum(axis=1, keepdims=True), lived)
    return np.where(planned, lived, mean)


def cell_integrals(function: Callable[[Array], Array], edges: Array) -> Array:
    """∫ between each row's edges, from 0. The first cell is graded, as a density may be infinite at 0."""
    starts, widths = edges[:, :-1], np.diff(edges, axis=1)
    nodes, weights = gauss_legendre(2)
    means = weights[0] * function(starts + nodes[0] * widths) + weights[1] * function(
        starts + nodes[1] * widths
    )
    nodes, weights = gauss_legendre(16)
    means[:, 0] = function(widths[:, :1] * nodes**6) @ (6 * nodes**5 * weights)
    return np.asarray(means * widths)


def in_chunks(rows: Indices, cells: int) -> Iterator[Indices]:
    size = max(1, _CHUNK_CELLS // cells)
    return (rows[start : start + size] for start in range(0, len(rows), size))


def power_of_two(at_least: Array) -> Array:
    return np.asarray(2.0 ** np.ceil(np.log2(np.maximum(at_least, 1))))
