"""What every model says of a group's assets. Economics and planning know nothing else of it.

Spans of time are in years from `as_of`, downtime is in the log's time unit, and costs are the log's own.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from wearline.solver.numerics import Array

Basis = Literal["failure_count", "age", "usage", "lifetime"]
Sign = Literal["failures", "cost", "downtime"]

CONFIDENCE = 0.9
TAILS = (1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2
DRAWS = 200
NEXT_YEAR = np.array([0.0, 1.0])
# Wear is followed to this multiple of the greatest age or count seen, and then held level. No life is longer.
REACH = 3
# No date is given beyond this many years.
LONGEST_LIFE = 200.0


@dataclass(frozen=True)
class Totals:
    """Expected amounts, by asset and span. A table may have one row, or one cell, that stands for all."""

    failures: Array
    repair_cost: Array
    downtime: Array
    planned_cost: Array

    def each(self, change: Callable[[Array], Array]) -> "Totals":
        return Totals(**{name: change(table) for name, table in vars(self).items()})

    def __mul__(self, other: "Totals") -> "Totals":
        return Totals(**{name: table * getattr(other, name) for name, table in vars(self).items()})

    def __truediv__(self, other: "Totals") -> "Totals":
        return self * other.each(np.reciprocal)


def interpolate(times: Array, knots: Array, values: Array) -> Array:
    """`np.interp` for each row. `knots` start at 0 and never fall."""
    if len(knots) == len(times) == 1:
        after = np.searchsorted(knots[0], times[0], "right").clip(1, knots.shape[1] - 1)[None]
        low, high = values[:, after[0] - 1], values[:, after[0]]
    else:
        rows = max(len(times), len(knots), len(values))
        after = np.column_stack([(knots <= at[:, None]).sum(axis=1) for at in times.T]).clip(
            1, knots.shape[1] - 1
        )
        values = np.broadcast_to(values, (rows, knots.shape[1]))
        low, high = (np.take_along_axis(values, at, axis=1) for at in (after - 1, after))
    start, end = (np.take_along_axis(knots, at, axis=1) for at in (after - 1, after))
    return np.asarray(low + (high - low) * ((times - start) / np.maximum(end - start, 1e-300)).clip(0, 1))


def from_zero(table: Array) -> Array:
    return np.hstack([np.zeros((len(table), 1)), table])


@dataclass(frozen=True)
class Streams:
    """What a unit brings in each span for as long as it is kept. It can go at the end of any of them.

    The last span is past the model's reach, and lasts for `LONGEST_LIFE`.
    """

    ends: Array
    served: Array  # the expected years in service: less than the span, for a part that may have failed
    totals: Totals
    # Whether spans end at failures and not at dates. Each but the first then begins with a repair.
    by_failure: bool = False
    scatter: float = 0.0  # the variance of one working time, over its mean squared
    timing: Array | None = None  # the variance of each such span's length, in years squared

    def until(self, times: Array, amounts: Array) -> Array:
        """The sum of any amount by span, up to each time.

        A failure's date is uncertain. By its mean date, (1 + scatter) / 2 of it is expected (Smith 1954).
        """
        totals = np.cumsum(amounts, axis=1)
        if self.by_failure:
            early = np.minimum(self.served[:, :-1] / np.maximum(self.served[:, 1:], 1e-300), 1)
            early = early * min(1 + self.scatter, 2) / 2
            totals = totals + np.pad(amounts[:, 1:] * early, ((0, 0), (0, 1)))
        return interpolate(times, from_zero(self.ends), from_zero(totals))

    def between(self, edges: Array) -> Totals:
        nothing = np.zeros((1, len(edges) - 1))
        return self.totals.each(lambda one: np.diff(self.until(edges[None], one)) if one.any() else nothing)


@dataclass(frozen=True, kw_only=True)
class Model:
    """Of one group. An array has an entry or a row for each of its assets, retired ones too."""

    basis: Basis  # a label for the answer
    signs: tuple[Sign, ...]  # what it forecasts to rise; nothing if it has found no wear
    kept: Streams
    new: Streams  # of a typical new unit of the same size and use
    # Of a new unit of typical size and use: the fit, and then at least so many plausible draws. They are
    # made anew at each call, from one seed, since hundreds of groups' would take much memory.
    drawn: Callable[[int], Streams]
    sizes: Array  # over the typical unit's
    # On the typical unit's timeline, in years: where each asset stands, how fast it goes, and the most seen.
    worn: Array
    pace: Array
    oldest: float
    levels: Totals  # each asset's amounts over those of a typical one of its age, as one column
    doubts: Array  # the standard deviation of the logarithm of its cost level
    ages: Array  # in years, as the model takes them
    # Of its next repair: what that buys, how long it takes (NaN if the log has no durations), and its cost.
    next_working: Array
    next_downtime: Array
    next_cost: Array
    meter_per_year: float | None = None  # at typical use, if it wears by the meter
    # For parts: the expected failures of each, and of a new one, where every failure brings a new part.
    renewals: Callable[[Array], tuple[Array, Array]] | None = None

    @cached_property
    def typical(self) -> Streams:
        return self.drawn(0)

    @cached_property
    def next_year(self) -> Totals:
        """If each asset is kept."""
        return self.outlook(NEXT_YEAR)[0]

    def outlook(self, edges: Array) -> tuple[Totals, Totals]:
        """What each asset brings between dates if none is replaced by plan, and what a new one would."""
        if self.renewals is None:
            return self.kept.between(edges), self.new.between(edges)
        cost, downtime = self.next_cost[:, None], np.nan_to_num(self.next_downtime[:, None])
        planned = self.new.totals.planned_cost.sum(axis=1, keepdims=True) / self.new.served.sum(
            axis=1, keepdims=True
        )
        kept, new = (
            Totals(one, one * cost, one * downtime, planned * np.diff(edges)) for one in self.renewals(edges)
        )
        return kept, new
