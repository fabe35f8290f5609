"""Expected failures under Kijima's type II repair, which has no equation in one variable, by simulation.

Independent batches of scrambled Sobol points give the standard error. The first failure is counted exactly.
The virtual age settles to a steady state, after which failures come at a constant long-run rate.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from wearline.solver.distributions import Distribution, Loglogistic
from wearline.solver.events import EventCount
from wearline.solver.numerics import Array
from wearline.work import Work

_BATCHES = 8
_SOBOL_FAILURES = 16
_DRAWS = 4e6
_REMEDY = "Ask for earlier ages in `curve`, or use kijima I, which needs no simulation."


class _Unit:
    """Draws working times. A table of log H against log t is as quick for every family."""

    def __init__(self, failures: Distribution, age_factor: float, work: Work) -> None:
        self._age_factor, self._work = age_factor, work
        early = failures.log_time_at(np.geomspace(1e-14, 500, 5000))
        log_times = np.concatenate([early, early[-1] + np.geomspace(early[-1] - early[-2], 300, 3000)])
        log_hazards = np.log(failures.cumulative_hazard_at_log(log_times))
        usable = np.isfinite(log_hazards) & (log_times < 600)
        self.log_times, self.log_hazards = log_times[usable], log_hazards[usable]

    def fail(self, age: Array, uniform: Array) -> tuple[Array, Array]:
        """The working time from each virtual age, and the virtual age after the repair."""
        self._work.spend(200 * age.size + 1e5, _REMEDY)
        hazard = np.exp(np.interp(np.log(age), self.log_times, self.log_hazards, left=-np.inf))
        log_hazard = np.log(hazard - np.log1p(-uniform))
        age_at_failure = np.maximum(np.exp(np.interp(log_hazard, self.log_hazards, self.log_times)), age)
        return age_at_failure - age, self._age_factor * age_at_failure

    def steady_age(self) -> float:
        """Roughly the virtual age at which a repair takes back what a working time adds."""
        gained = np.exp(self.log_hazards) - np.exp(
            np.interp(
                self.log_times + np.log(self._age_factor), self.log_times, self.log_hazards, left=-np.inf
            )
        )
        settled = np.flatnonzero(gained >= 1)
        if not settled.size:
            return float(self._age_factor * np.exp(np.interp(0, self.log_hazards, self.log_times)))
        around = slice(max(settled[0] - 1, 0), settled[0] + 1)
        return float(self._age_factor * np.exp(np.interp(1, gained[around], self.log_times[around])))


class SimulatedEvents(EventCount):
    """`cost_ratio`, planned over repair cost, tells how far the search looks, and so how many paths fit."""

    def __init__(
        self, failures: Distribution, age_factor: float, cost_ratio: float, seed: int, work: Work
    ) -> None:
        from scipy.stats import qmc  # Slow to import, and only needed here.

        self.distribution, self._cost_ratio = failures, cost_ratio
        self._unit, self._random = _Unit(failures, age_factor, work), np.random.default_rng(seed)
        self._limit_rate, self.limit_error = self._steady_rate(age_factor)
        self._settled_count = 30 + 12 / (1 - age_factor)
        paths = 2 ** int(np.clip(np.log2(_DRAWS / _BATCHES / self._failures_needed()), 4, 14))
        sobol = [qmc.Sobol(_SOBOL_FAILURES, rng=self._random).random(paths) for _ in range(_BATCHES)]
        self._uniforms = np.concatenate(sobol)
        self._batch = np.repeat(np.arange(_BATCHES), paths)
        self._failures = np.ones(len(self._batch), dtype=int)
        self._next_failure, self._age = self._unit.fail(np.zeros(len(self._batch)), self._uniforms[:, 0])
        # Knots far enough apart to smooth the noise, and close enough to follow the distribution.
        self._step = min(float(failures.log_time_at(1.4) - failures.log_time_at(0.3)) / 12, 0.5)
        self._knots = np.array([float(failures.log_time_at(1e-5))])
        self._later_counts = np.zeros((1, _BATCHES))
        self.extend_to(float(failures.log_time_at(1.0)))

    @property
    def limit_rate(self) -> float:
        return self._limit_rate

    def extend_to(self, log_time: float) -> Array:
        # Well after the steady state is reached, a straight line is as good as more simulation.
        while self._knots[-1] < log_time and self._later_counts[-1].mean() < 4 * self._settled_count:
            self._simulate_until(self._knots[-1] + self._step)
        self._spline = CubicSpline(self._knots, self._later_counts)
        return np.asarray(self._knots)

    def count(self, log_time: Array) -> Array:
        return np.asarray(self._counts(log_time).mean(axis=-1))

    def log_intensity(self, log_time: Array) -> Array:
        distribution = self.distribution
        log_first = distribution.log_intensity_at_log(log_time) - distribution.cumulative_hazard_at_log(
            log_time
        )
        later = np.where(log_time < self._knots[0], 0, self._spline(log_time, 1).mean(axis=-1))
        inside = np.log(np.maximum(np.nan_to_num(np.exp(log_first)) + later, 0))
        return np.asarray(np.where(log_time > self._knots[-1], np.log(self._limit_rate) + log_time, inside))

    def floor(self, log_time: float) -> tuple[float, float]:
        """The rate drifts towards its limit; any cycle in it gains or loses at most one failure."""
        ends = np.array([log_time - np.log(2), log_time])
        before, now = self.count(ends)
        if now > self._settled_count:
            return self._limit_rate, 0.0
        recent_rate = max(now - before - 1, 0) / np.diff(np.exp(ends))[0]
        return float(min(recent_rate, self._limit_rate)), 1.0

    def error(self, time: float) -> float:
        """The relative standard error of the cost rate at an age."""
        counts = self._counts(np.log([time]))[0]
        error = float(counts.std(ddof=1) / np.sqrt(_BATCHES) / (self._cost_ratio + counts.mean()))
        return error if np.log(time) <= self._knots[-1] else max(error, self.limit_error)

    def _counts(self, log_time: Array) -> Array:
        """N(t) in each batch."""
        end = np.clip(log_time, self._knots[0], self._knots[-1])
        first = -np.expm1(-self.distribution.cumulative_hazard_at_log(np.minimum(log_time, end)))
        beyond = self._limit_rate * np.maximum(np.exp(log_time) - np.exp(end), 0)
        return np.asarray(np.maximum(self._spline(end), 0) + (first + beyond)[:, None])

    def _simulate_until(self, log_time: float) -> None:
        due = np.flatnonzero(self._next_failure <= np.exp(log_time))
        later = self._later_counts[-1].copy()
        while due.size:
            number = self._failures[due]
            later += np.bincount(self._batch[due], number > 1, _BATCHES) * _BATCHES / len(self._batch)
            planned = self._uniforms[due, np.minimum(number, _SOBOL_FAILURES - 1)]
            uniform = np.where(number < _SOBOL_FAILURES, planned, self._random.random(due.size))
            working, self._age[due] = self._unit.fail(self._age[due], uniform)
            self._next_failure[due] += working
            self._failures[due] += 1
            due = due[self._next_failure[due] <= np.exp(log_time)]
        self._knots, self._later_counts = (
            np.append(self._knots, log_time),
            np.vstack([self._later_counts, later]),
        )

    def _failures_needed(self) -> float:
        """From a small trial: how many failures a path has by the time the search and the curve end."""
        age, time, best, best_time = np.zeros(64), 0.0, np.inf, 0.0
        for count in range(1, int(min(self._settled_count, 1e6))):
            working, age = self._unit.fail(age, self._random.random(64))
            time += working.mean()
            if (cost := (self._cost_ratio + count) / time) < best:
                best, best_time = cost, time
            if time > 3 * best_time or (count > 100 and self._limit_rate * working.mean() < 0.5):
                return max(count, 16)
        return 2 * self._settled_count

    def _steady_rate(self, age_factor: float) -> tuple[float, float]:
        """The long-run rate of failures, and its relative standard error."""
        failures = self.distribution
        # A loglogistic unit of age v lives on for v / (shape − 1), so here its mean age grows without bound.
        if isinstance(failures, Loglogistic) and age_factor * failures.shape >= failures.shape - 1:
            return 0.0, 0.0
        settling = int(min(10 / (1 - age_factor), 1000))
        steps = max(settling, 50)
        paths = int(_DRAWS / (settling + steps))
        age, total = np.full(paths, self._unit.steady_age()), np.zeros(paths)
        for step in range(settling + steps):
            # One draw from each of `paths` equal strata takes most of the noise out of the mean.
            strata = (self._random.permutation(paths) + self._random.random(paths)) / paths
            working, age = self._unit.fail(age, np.minimum(strata, 1 - 1e-16))
            total += working if step >= settling else 0
        mean = total.mean()
        unsettled = (1 - age_factor) * np.exp(-settling * (1 - age_factor))
        return float(steps / mean), float(np.std(total / mean) / np.sqrt(paths) + unsettled)
