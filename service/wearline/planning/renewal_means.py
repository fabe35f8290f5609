"""The expected failures and planned replacements of a unit in each period, from its present age.

Each failure puts in a new unit, so the failures alone are a renewal process. The time from one to the next
has the survival G(t) = S(T)ʲ·S(t − jT), where j counts the planned replacements at age T on the way. The
last failure before t, if there is one, has been survived since, so the expected failures M solve

    ∫₀ᵗ G(t − u) dM(u) = P(the first failure is by t)

With dM level within each cell of a grid, that is a division of power series, done by FFT. It is exact for a
constant hazard and otherwise of second order, and the cells are halved until the answer settles. Planned
replacements before the first failure fall on known dates, and are added exactly; the rest follow from dM.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from wearline.planning.parts import SNAP, FirstLives, cell_integrals, in_chunks, power_of_two
from wearline.solver.fleets import take
from wearline.solver.numerics import Array
from wearline.work import Work

# As a share of a row's busiest period. Halving the cells mostly leaves a third of the change as error. But
# where a planned replacement falls within a cell it can leave all of it, so the estimate is twice the change.
TOLERANCE = 1e-3
_MOST_HALVINGS = 7
# Bounds the memory of one row.
_MOST_CELLS = 2**21
# A small request starts with this many cells in all, since they cost it only a millisecond.
_CHEAP_CELLS = 4096
_WORK_PER_CELL = 250
# Damping the series by this much over the horizon keeps both wrap-around and rounding near 1e-9.
_DAMPING = 1e-6
_NOISE = 1e-8
# Later planned replacements are left to the halving, so that a short interval costs no more than a long one.
_CORRECTED = 8
REMEDY = "Forecast fewer rows or a shorter time. Check that `period` is in the lifetimes' unit."


@dataclass(frozen=True)
class Means:
    """For one unit of each row, by period."""

    failures: Array
    planned: Array
    relative_error: float


def _first_split(course: FirstLives, period: float, periods: int) -> Array:
    """Cells to a period, by row."""
    return power_of_two(
        np.maximum(period / course.coarsest_cell(), _CHEAP_CELLS / (len(course.age) * periods))
    )


def work_of_means(course: FirstLives, period: float, periods: int) -> float:
    """Of the two grids that every row needs. Infinite if one would not fit in memory."""
    start = _first_split(course, period, periods)
    if not 2 * periods * start.max() <= _MOST_CELLS:
        return np.inf
    return float(3 * _WORK_PER_CELL * periods * start.sum())


def renewal_means(
    course: FirstLives, period: float, periods: int, work: Work, spare: float = np.inf
) -> Means:
    """Finer grids get at most the work `spare`. Where it runs out, the error says how far they got."""
    start, rows = _first_split(course, period, periods), len(course.age)
    last = np.minimum(start * 2**_MOST_HALVINGS, _MOST_CELLS // periods)
    means, errors = np.zeros((2, rows, periods)), np.full(rows, np.inf)
    split = int(start.min())
    while np.any(unsettled := (errors > TOLERANCE) & (split <= last)):
        price, refined = _WORK_PER_CELL * periods * split, unsettled & (2 * start < split)
        if (spare := spare - price * refined.sum()) < 0:
            last = np.minimum(last, 2 * start)
        for chunk in in_chunks(
            np.flatnonzero(unsettled & (start <= split) & (split <= last)), split * periods
        ):
            work.spend(price * len(chunk), REMEDY)
            finer = _on_grid(take(course, chunk), period, periods, split)
            error = 2 * np.abs(finer - means[:, chunk]).max(axis=(0, 2)) / (finer.max(axis=(0, 2)) + 1e-300)
            means[:, chunk], errors[chunk] = finer, np.where(start[chunk] < split, error, np.inf)
        split *= 2
    return Means(means[0], means[1] + _planned_before_any_failure(course, period, periods), errors.max())


def _on_grid(course: FirstLives, period: float, periods: int, split: int) -> Array:
    """The failures in each period, and the planned replacements that follow a failure."""
    cells, width = split * periods, period / split
    edges = width * np.arange(cells + 1.0)[None, :]
    survival = cell_integrals(course.no_failure_from_new, edges) / width
    # A new unit's planned replacements so far, averaged over each cell. A cell holds at most one more.
    passed = np.floor(edges[:, :-1] / course.interval)
    after_next = np.maximum(edges[:, 1:] - (passed + 1) * course.interval, 0) / width
    lasting = np.exp(-course.interval_hazard)
    planned = lasting * (course.unbroken_run(passed) + after_next * np.exp(-passed * course.interval_hazard))

    size, damping = fft.next_fast_len(cells * 3 // 2, real=True), _DAMPING ** (np.arange(cells) / cells)
    failed = course.first_failure_by(edges)
    first, survival, planned = (
        fft.rfft(series * damping, size) for series in (failed[:, 1:], survival, np.diff(planned, prepend=0))
    )
    failures = first / survival
    by_cell = fft.irfft(np.stack([failures, failures * planned]), size)[..., :cells] / damping
    means = by_cell.reshape(2, -1, periods, split).sum(axis=3)
    means[1] += _between_the_nodes(course, failed, width, split)
    return np.where(means > _NOISE * means[0].sum(axis=1, keepdims=True), means, 0.0)


def _between_the_nodes(course: FirstLives, failed: Array, width: float, split: int) -> Array:
    """What level cells miss of the planned replacements that follow the first failure.

    That failure's density jumps at each planned replacement, which would leave an error of first order.
    """
    ends, missed = np.arange(0.0, failed.shape[1], split), 0.0
    for replacements in range(1, min(int(ends[-1] * width / course.interval.min()), _CORRECTED) + 2):
        place = np.maximum(ends - replacements * course.interval / width, 0)
        cell = np.minimum(place.astype(np.intp), failed.shape[1] - 2)
        before, after = (np.take_along_axis(failed, cell + side, axis=1) for side in (0, 1))
        error = course.first_failure_by(place * width) - before - (place - cell) * (after - before)
        missed += np.exp(-replacements * course.interval_hazard) * error
    return np.diff(missed)


def _planned_before_any_failure(course: FirstLives, period: float, periods: int) -> Array:
    ends = period * (np.arange(1.0, periods + 1) - SNAP)
    due = np.maximum(np.ceil((ends - course.first_due) / course.interval), 0)
    return np.asarray(np.exp(-course.first_hazard) * np.diff(course.unbroken_run(due), prepend=0))
