"""A few lifetimes that stand for all that the data allow.

All the units share one unknown lifetime, so a forecast is worked out for each of several and then mixed.
The lifetimes are ranked by the demand that they would roughly bring, and one is taken from each stratum of
that ranking. A poor ranking would only add noise, and no bias.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from wearline.estimation.plausible import Plausible
from wearline.planning.parts import FirstLives, Parts, mean_cycle
from wearline.solver.distributions import Distribution
from wearline.solver.fleets import take
from wearline.solver.numerics import Array

_TYPICAL_ROWS = 16


@dataclass(frozen=True)
class UncertainParts:
    """Stacked rows that share one lifetime, and what that may be."""

    parts: Parts
    plausible: Sequence[Plausible]

    def _strata(self, demand: Callable[[Parts], Array], edges: Array) -> list[Parts]:
        """`edges` are shares of the weight, from 0 to 1."""
        by_age = np.argsort(self.parts.age[:, 0], kind="stable")
        units = self.parts.count[by_age, 0].cumsum()
        typical = by_age[np.searchsorted(units, (np.arange(_TYPICAL_ROWS) + 0.5) / _TYPICAL_ROWS * units[-1])]
        rows = [
            (take(self.parts, np.array([row])), times)
            for row, times in zip(*np.unique(typical, return_counts=True), strict=True)
        ]
        demands = [
            sum(times * demand(replace(row, lifetime=one.lifetimes)) for row, times in rows)
            for one in self.plausible
        ]
        order = np.argsort(np.vstack(demands)[:, 0], kind="stable")
        weight = np.concatenate([one.weights for one in self.plausible])[order].cumsum()
        chosen = order[np.searchsorted(weight, (edges[1:] + edges[:-1]) / 2 * weight[-1])]
        firsts = np.cumsum([0, *(len(one.weights) for one in self.plausible)])
        families = np.searchsorted(firsts, chosen, "right") - 1
        return [
            self._with(self.plausible[family].lifetimes, at - firsts[family])
            for family, at in zip(families, chosen, strict=True)
        ]

    def _with(self, lifetimes: Distribution, draw: int) -> Parts:
        return replace(self.parts, lifetime=take(lifetimes, np.full(len(self.parts.age), draw)))

    def evenly(self, horizon: float, count: int) -> list[Parts]:
        """Of equal weight, by their failures up to the horizon."""
        return self._strata(lambda parts: _rough_failures(parts, horizon), np.linspace(0, 1, count + 1))

    def around(self, level: float, lead_time: float | None, count: int) -> list[tuple[float, Parts]]:
        """With their weights, and closest together where a service level is decided.

        They are ranked by the demand in the lead time that starts now or, with None, in the long run.
        """
        steps = np.linspace(-1, 1, count - 1)
        # Chance widens the demand too, so the deciding lifetimes lie between the median and that level.
        scores = special.ndtri(level) * (1 - steps**2 / 2) + steps * (0.8 + 2.2 * steps**2)
        edges = np.concatenate([[0], special.ndtr(np.sort(scores)), [1]])

        def demand(parts: Parts) -> Array:
            return _rough_failures(parts, lead_time) if lead_time else 1 / mean_cycle(parts)

        return list(zip(np.diff(edges).tolist(), self._strata(demand, edges), strict=True))


def _rough_failures(parts: Parts, horizon: float) -> Array:
    """The first, and after it the long-run number."""
    first = FirstLives.of(parts, horizon).first_failure_by(np.array([[horizon]]))
    return np.asarray(first * (1 + horizon / mean_cycle(parts)))
