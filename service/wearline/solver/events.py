"""Streams of failures that cost money but do not end a cycle."""

from abc import ABC, abstractmethod

import numpy as np

from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array

# Cumulative hazards close enough together that a distribution is smooth between their times.
LANDMARK_HAZARDS = np.concatenate(
    [np.exp(np.arange(-36.0, -5, 2)), np.exp(np.arange(-5.0, 1.6, 0.5)), [6.5, 9, 12, 16, 21, 27, 34, 42]]
)


class EventCount(ABC):
    """The expected number of events N(t) since the cycle began. Times are logs."""

    distribution: Distribution  # of the first event

    @property
    @abstractmethod
    def limit_rate(self) -> float:
        """N(t) / t as t grows without bound."""

    @abstractmethod
    def count(self, log_time: Array) -> Array:
        """N(t)."""

    @abstractmethod
    def log_intensity(self, log_time: Array) -> Array:
        """log(t·N′(t))."""

    @abstractmethod
    def floor(self, log_time: float) -> tuple[float, float]:
        """A rate and a slack such that, for all s > 0, N(t + s) − N(t) ≥ rate·s − slack."""

    def extend_to(self, log_time: float) -> Array:
        """Make the values up to this time available. Returns any log times needed to resolve their bends."""
        return np.empty(0)


class MinimalRepairs(EventCount):
    """Each repair leaves the age unchanged, so N(t) = H(t)."""

    def __init__(self, distribution: Distribution) -> None:
        self.distribution = distribution

    @property
    def limit_rate(self) -> float:
        return float(self.distribution.limit_hazard)

    def count(self, log_time: Array) -> Array:
        return np.asarray(self.distribution.cumulative_hazard_at_log(log_time))

    def log_intensity(self, log_time: Array) -> Array:
        return np.asarray(self.distribution.log_intensity_at_log(log_time))

    def floor(self, log_time: float) -> tuple[float, float]:
        return least_hazard_after(self.distribution, log_time), 0.0


def least_hazard_after(distribution: Distribution, log_time: float) -> float:
    """No family's hazard falls and then rises, so its least value lies at one end."""
    return float(
        min(np.exp(distribution.log_intensity_at_log(log_time) - log_time), distribution.limit_hazard)
    )


def landmarks(distributions: list[Distribution], least_hazard: float) -> Array:
    """Log times that resolve all the distributions, from where each has reached `least_hazard` or less.

    Each is rounded to a binary fraction finer than its neighbours' spacing, so that those of similar
    distributions coincide and the total grows slowly with their number.
    """
    earlier = np.exp(np.arange(np.log(least_hazard) - 4, -39, 4))
    origin = float(distributions[0].log_scale)
    marks = []
    for distribution in distributions:
        times = distribution.log_time_at(np.concatenate([earlier, LANDMARK_HAZARDS])) - origin
        spacing = np.exp2(np.floor(np.log2(np.gradient(times) * 0.6)))
        marks.append(np.floor(times / spacing + 0.25) * spacing)
    return np.asarray(origin + np.unique(np.concatenate(marks)))
