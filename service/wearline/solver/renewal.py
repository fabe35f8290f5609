"""The renewal function, and its generalisation to Kijima's type I repair.

After a failure at time y the virtual age is q·y: q = 0 is a renewal. The last failure before t, if there
is one, has been survived since, so the rate of failures λ solves

    ∫₀ᵗ λ(y)·S(q·y + t − y) / S(q·y) dy = F(t)

This form has a bounded kernel even where the density is infinite, and errors do not build up over many
failures. t·λ(t) is found as a polynomial in log t on one panel after another, by collocation at Radau
points. Each panel is as wide as the size of its last Legendre coefficients allows.
"""

import numpy as np
from numpy.polynomial import legendre

from wearline.solver.distributions import Distribution
from wearline.solver.events import LANDMARK_HAZARDS, EventCount, least_hazard_after
from wearline.solver.numerics import Array, Indices, Values, gauss_legendre
from wearline.work import Work

_TERMS = 12
_RADAU = np.append(np.sort(legendre.legroots([0] * (_TERMS - 1) + [-1, 1]).real)[:-1], 1.0)
_TOLERANCE = 1e-8
# Until the cumulative hazard reaches this, a second failure is too unlikely to count.
_FIRST_HAZARD = 1e-10
# After this many e-folds of the mean life, or this many failures, the march stops and N(t) is extrapolated.
_LAST_LOG_LIVES = 150
_LARGEST_COUNT = 1e250
_REMEDY = (
    "Ask for earlier ages in `curve`, or use a lifetime with more scatter: this one stays in step too long."
)


class RenewalEvents(EventCount):
    """Failures of a unit whose repairs take back all but `age_factor` of the age gained since the last."""

    def __init__(self, distribution: Distribution, work: Work, age_factor: float = 0.0) -> None:
        self.distribution, self._work, self._age_factor = distribution, work, age_factor
        self._marks = distribution.log_time_at(LANDMARK_HAZARDS[LANDMARK_HAZARDS > 1e-14])
        self._edges = np.array([distribution.log_time_at(_FIRST_HAZARD)])
        self._counts = np.array([_FIRST_HAZARD])
        self._coefficients = np.empty((0, _TERMS))
        self._width = float(distribution.log_time_at(10 * _FIRST_HAZARD) - self._edges[0])
        self.relative_error = _FIRST_HAZARD
        self.extend_to(self._edges[0] + self._width / 2)

    @property
    def limit_rate(self) -> float:
        return float(self.distribution.limit_hazard if self._age_factor else 1 / self.distribution.mean_time)

    def extend_to(self, log_time: float) -> Array:
        last = min(log_time, self.distribution.log_time_at(1.0) + _LAST_LOG_LIVES)
        while self._edges[-1] < last and self._counts[-1] < _LARGEST_COUNT:
            self._try_panel()
        return np.linspace(self._edges[:-1], self._edges[1:], 8, endpoint=False).ravel()

    def count(self, log_time: Array) -> Array:
        panel, position = self._locate(log_time)
        integrals = legendre.legint(self._coefficients, lbnd=-1, axis=1) * np.diff(self._edges)[:, None] / 2
        inside = self._counts[panel] + legendre.legval(position, integrals.T[:, panel], tensor=False)
        later = self._counts[-1] + self.limit_rate * (np.exp(log_time) - np.exp(self._edges[-1]))
        return self._join(log_time, self.distribution.cumulative_hazard_at_log(log_time), inside, later)

    def log_intensity(self, log_time: Array) -> Array:
        inside = np.log(np.maximum(self._intensity(log_time), 0))
        earlier = self.distribution.log_intensity_at_log(log_time)
        return self._join(log_time, earlier, inside, np.log(self.limit_rate) + log_time)

    def floor(self, log_time: float) -> tuple[float, float]:
        if self._age_factor:
            # The virtual age is never below q·t. A unit that only wears also fails as often as new ones.
            hazard = least_hazard_after(self.distribution, log_time + np.log(self._age_factor))
            only_wears = self.distribution.hazard_slope_at_log(self._marks[-1]) > 0 and self.limit_rate > 0
            return max((hazard, 0.0), (float(only_wears / self.distribution.mean_time), 1.0))
        # N(t) − t/mean is above −1, and is at least a weighted mean of its own values one life earlier.
        time, longest_life = np.exp(log_time), np.exp(self.distribution.log_time_at(25.0))
        window = np.linspace(max(time - longest_life, 0), time, 2000)
        lead = self.count(np.log(window)) - window * self.limit_rate
        lowest = lead.min() - np.abs(np.diff(lead, 2)).max() if time > longest_life else -1.0
        return self.limit_rate, float(lead[-1] - max(lowest, -1.0))

    def _join(self, log_time: Array, earlier: Array, inside: Array, later: Array) -> Array:
        return np.where(
            log_time < self._edges[0], earlier, np.where(log_time > self._edges[-1], later, inside)
        )

    def _locate(self, log_time: Array) -> tuple[Indices, Values]:
        """Each time's panel, and its place in that panel from −1 to 1."""
        panel = np.clip(np.searchsorted(self._edges, log_time) - 1, 0, len(self._edges) - 2)
        start, end = self._edges[panel], self._edges[panel + 1]
        return panel, np.clip(2 * (log_time - start) / (end - start) - 1, -1, 1)

    def _intensity(self, log_time: Array) -> Array:
        panel, position = self._locate(log_time)
        return np.asarray(legendre.legval(position, self._coefficients.T[:, panel], tensor=False))

    def _try_panel(self) -> None:
        start, width = self._edges[-1], self._width
        log_times = start + width * (_RADAU + 1) / 2
        row, log_failure, weight = self._quadrature(log_times)

        cumulative = self.distribution.cumulative_hazard_at_log(log_times)
        unexplained = -np.expm1(-cumulative) - _FIRST_HAZARD * np.exp(-cumulative)
        known = log_failure < start
        if self._coefficients.size:
            explained = weight[known] * self._intensity(log_failure[known])
            unexplained -= np.bincount(row[known], explained, _TERMS)
        basis = legendre.legvander(2 * (log_failure[~known] - start) / width - 1, _TERMS - 1)
        matrix = ((row[~known] == np.arange(_TERMS)[:, None]) * weight[~known]) @ basis
        size = np.abs(matrix).max(axis=1)
        error = np.inf
        if np.all(size > 0) and np.all(np.isfinite(size)):
            coefficients = np.linalg.lstsq(matrix / size[:, None], unexplained / size)[0]
            count = self._counts[-1] + coefficients[0] * width
            # Relative to the count at the panel's start, so that the panel's early values are right too.
            error = np.abs(coefficients[-2:]).sum() * width / _TERMS / self._counts[-1]
        if error <= _TOLERANCE:
            self._edges, self._counts = np.append(self._edges, start + width), np.append(self._counts, count)
            self._coefficients = np.vstack([self._coefficients, coefficients])
            self.relative_error = max(self.relative_error, float(error))
        self._width = width * float(np.clip(0.8 * (_TOLERANCE / error) ** (1 / _TERMS), 0.3, 2))

    def _quadrature(self, log_times: Array) -> tuple[Indices, Array, Array]:
        """Nodes for each equation's integral over log y: the equation, log y, and weight times kernel.

        The half of the range next to t is integrated over the log of the gap t − y, to resolve short gaps.
        """
        log_time, factor = log_times[:, None], self._age_factor
        log_factor, middle = np.log(factor), log_time - np.log(2)

        def other_part(log_part: Array) -> Array:
            return np.asarray(log_time + np.log(-np.expm1(np.minimum(log_part - log_time, 0))))

        # The kernel bends where the age at t, or the age just after the failure, passes a landmark.
        failures = np.hstack(
            [np.zeros_like(log_time) + self._edges, other_part(self._marks) - np.log1p(-factor)]
        )
        gaps = np.zeros_like(log_time) + self._marks
        if factor:
            failures = np.hstack([failures, gaps - log_factor])
            log_age = log_time + log_factor
            log_life = log_age - self.distribution.log_intensity_at_log(log_age)
            gaps = np.hstack([gaps, log_life + np.log(LANDMARK_HAZARDS[-16:]), log_life - [2, 4, 7]])
        shortest = np.minimum(middle, np.median(gaps, axis=1, keepdims=True))
        steps = np.concatenate([np.arange(0.0, 6), np.arange(6.0, 32, 2.5)])
        fill = np.linspace(shortest[:, 0], np.minimum(middle, self._marks[-1] + 5)[:, 0], 24, axis=1)
        gaps = np.hstack(
            [gaps, other_part(failures), shortest - steps, fill, middle, other_part(self._edges[:1])]
        )
        longest = np.minimum(middle, other_part(self._edges[:1]))
        late_row, log_gap, late_weight = _nodes(np.clip(gaps, np.minimum(shortest, longest) - 32, longest))
        early = np.hstack([failures, middle - steps, np.linspace(self._edges[0], middle[:, 0], 8, axis=1)])
        early_row, log_early, early_weight = _nodes(
            np.clip(early, self._edges[0], np.maximum(middle, self._edges[0]))
        )

        row = np.concatenate([late_row, early_row])
        log_part = np.concatenate([log_gap, log_early])
        log_rest = log_times[row] + np.log1p(-np.exp(log_part - log_times[row]))
        self._work.spend(300 * row.size + 2e6, _REMEDY)
        split = len(late_row)
        log_failure = np.concatenate([log_rest[:split], log_early])
        weight = np.concatenate([late_weight * np.exp(log_gap - log_rest[:split]), early_weight])
        survival = self._survival(log_failure + log_factor, np.concatenate([log_gap, log_rest[split:]]))
        matters = survival > 0
        return row[matters], log_failure[matters], (weight * survival)[matters]

    def _survival(self, log_age: Array, log_gap: Array) -> Array:
        """The chance of surviving a gap from a virtual age."""
        if not self._age_factor:
            return np.asarray(np.exp(-self.distribution.cumulative_hazard_at_log(log_gap)))
        before = self.distribution.cumulative_hazard_at_log(log_age)
        gained = self.distribution.cumulative_hazard_at_log(np.logaddexp(log_age, log_gap)) - before
        # In a very old unit that difference cancels, but the hazard hardly changes over a gap it survives.
        old = before > 1e4
        gained[old] = 0
        for node, weight in zip(*gauss_legendre(3), strict=True) if old.any() else ():
            log_then = np.logaddexp(log_age[old], log_gap[old] + np.log(node))
            log_hazard = self.distribution.log_intensity_at_log(log_then) - log_then
            gained[old] += weight * np.exp(log_hazard + log_gap[old])
        return np.asarray(np.exp(-gained))


def _nodes(breaks: Array) -> tuple[Indices, Array, Array]:
    """Gauss-Legendre nodes between each row's break points: the row, the node and its weight."""
    breaks = np.sort(breaks, axis=1)
    widths = np.diff(breaks, axis=1)
    row, piece = np.nonzero(widths > 0)
    nodes, weights = gauss_legendre(10)
    start, width = breaks[row, piece, None], widths[row, piece, None]
    return np.repeat(row, len(nodes)), (start + width * nodes).ravel(), (width * weights).ravel()
