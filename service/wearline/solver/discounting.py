"""Discounted integrals of a lifetime, tabulated once per asset so that each later value is one short sum."""

from dataclasses import dataclass

import numpy as np

from wearline.solver.compound import modes_of
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array, Values, gauss_legendre

_LATE_HAZARDS = np.array([0.15, 0.3, 0.6, 1, 1.6, 2.5, 4, 6, 9, 13, 19, 27, 40, 60, 90])
# Values of rate·t. Past the last, the discount factor is below the smallest float.
_DISCOUNTS = np.concatenate([[0.02, 0.1, 0.4, 1.0, 2.0], np.arange(2.0, 29) ** 2])
_NODES = 12


@dataclass(frozen=True)
class DiscountedLifetime:
    """∫S·e^(−rate·t) and ∫F·e^(−rate·t) up to each edge, in log time. One row per asset."""

    lifetime: Distribution
    rate: Array
    edges: Array
    survival_sums: Array
    failure_sums: Array

    @classmethod
    def of(cls, lifetime: Distribution, rate: Array, least_hazard: Array) -> "DiscountedLifetime":
        """`least_hazard` is the smallest cumulative hazard that needs full relative accuracy."""
        discounts = np.log(_DISCOUNTS / rate)
        modes = [mode for _, mode in modes_of(lifetime)]
        first = (
            np.min([-np.log(rate), *(mode.log_time_at(np.ones_like(rate)) for mode in modes)], axis=0) - 38
        )
        last = discounts[:, -1:]
        early_hazards = np.geomspace(least_hazard[:, 0] * 1e-12, 0.05, 20, axis=1)
        evenly = np.linspace(first[:, 0], last[:, 0], 40, axis=1)
        marks = [mode.log_time_at(hazards) for mode in modes for hazards in (early_hazards, _LATE_HAZARDS)]
        marks += [discounts, evenly]
        edges = np.sort(np.clip(np.hstack(marks), first, last), axis=1)
        survival, failure = _panels(lifetime, rate, edges[:, :-1], edges[:, 1:])
        before = lifetime.restricted_mean_at_log(first), np.zeros_like(first)
        sums = np.hstack([before[0], survival]).cumsum(axis=1), np.hstack([before[1], failure]).cumsum(axis=1)
        return cls(lifetime, rate, edges, *sums)

    def integrals(self, log_time: Array) -> tuple[Values, Values]:
        """∫₀ᵀ S·e^(−rate·t) dt and ∫₀ᵀ f·e^(−rate·t) dt; the second by parts, as f may be infinite at 0."""
        end = np.clip(log_time, self.edges[:, :1], self.edges[:, -1:])
        panel = (self.edges[:, None, :] <= end[:, :, None]).sum(axis=2) - 1
        survival, failure = _panels(self.lifetime, self.rate, np.take_along_axis(self.edges, panel, 1), end)
        survival += np.take_along_axis(self.survival_sums, panel, 1)
        failure += np.take_along_axis(self.failure_sums, panel, 1)
        if np.any(too_early := log_time < end):
            survival = np.where(too_early, self.lifetime.restricted_mean_at_log(log_time), survival)
        failed = -np.expm1(-self.lifetime.cumulative_hazard_at_log(log_time))
        return survival, failed * np.exp(-self.rate * np.exp(log_time)) + self.rate * failure


def _panels(lifetime: Distribution, rate: Array, start: Array, end: Array) -> tuple[Array, Array]:
    survival, failure = np.zeros_like(start), np.zeros_like(start)
    for node, weight in zip(*gauss_legendre(_NODES), strict=True):
        log_time = start + (end - start) * node
        cumulative = lifetime.cumulative_hazard_at_log(log_time)
        measure = weight * (end - start) * np.exp(log_time - rate * np.exp(log_time))
        survival += measure * np.exp(-cumulative)
        failure -= measure * np.expm1(-cumulative)
    return survival, failure
