"""The best age and the best cap together. One pass over the stages gives the loss rate under every cap."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from wearline.solver.numerics import Array
from wearline.solver.results import NEAR_OPTIMAL
from wearline.solver.working_age.lattice import Lattice, Sums, partial_sums
from wearline.solver.working_age.problem import AgeProblem, CycleTotals
from wearline.solver.working_age.remedies import TOO_MANY_STAGES
from wearline.solver.working_age.search import NO_CANDIDATE, Candidate, Search
from wearline.solver.working_age.stencil import lowest_points, mass_below
from wearline.solver.working_age.windows import (
    DEPTH,
    FIRST_POINTS,
    TOLERANCE,
    block_size,
    refined,
    stages_needed,
    trusted_run,
)
from wearline.work import TooMuchWorkError

_ROW_WORK = 120
# Caps whose loss rates differ by less than this share are equally good, and the lowest is taken.
_TIE = 1e-13
# The share of the work left that the range of good caps may take.
_RANGE_SHARE = 0.1


def _totals_by_cap(
    problem: AgeProblem, lattice: Lattice, last: float, block: int
) -> Iterator[tuple[Sums, Array]]:
    """For each block of caps, CycleTotals with a row per cap and a column per node."""
    carried = np.zeros((2, 1, lattice.size))
    for sums in partial_sums(problem.stages, lattice, last, block, problem.allowance):
        problem.allowance.spend(_ROW_WORK * sums.masses.size, TOO_MANY_STAGES)
        capped, working_time = sums.reached_and_worked(slice(None))
        weights, _ = problem.repair_weights(problem.log_repair_times(sums), lattice.top)
        terms = np.array([weights[:, None] * mass_below(sums.masses), capped])
        running = np.cumsum(np.concatenate([carried, terms], axis=1), axis=1)
        carried = running[:, -1:]
        yield sums, np.array([*running[:, :-1], capped, working_time])


def _compared(problem: AgeProblem, coarse: Lattice, last: float) -> Iterator[tuple[Sums, Array, Array]]:
    """The same on the finer of two lattices, with the errors at the coarse nodes of the window."""
    fine = refined(coarse)
    cells = np.arange(coarse.points // DEPTH, coarse.points + 1)
    blocks = (_totals_by_cap(problem, lattice, last, block_size(fine)) for lattice in (coarse, fine))
    for (_, rough), (sums, totals) in zip(*blocks, strict=True):
        pair = CycleTotals(*rough[..., coarse.zero + cells]), CycleTotals(*totals[..., fine.zero + 2 * cells])
        yield sums, totals, problem.disagreement(*pair)


@dataclass(frozen=True)
class _Scan:
    best: Candidate
    lattice: Lattice
    first: int
    cdfs: Array
    # CycleTotals under the highest cap, a column per node.
    last_totals: Array


class AnyCountSearch(Search):
    """`problem` has no cap, and a replacement at failure costs more than a planned one."""

    def __init__(self, problem: AgeProblem, limit: float) -> None:
        super().__init__(problem, limit)
        self._scans: dict[float, _Scan] = {}
        # Higher caps that cannot beat this rate cannot beat a lower one either.
        self._gains = problem.bounds.gain_after(problem.truncation.counts, limit)
        self._highest_cap = problem.truncation.first_count(self._gains == 0)

    def stages_needed(self, age: float) -> float:
        truncation, system = self.problem.truncation, self.problem.system
        if self._highest_cap <= 32:
            return self._highest_cap
        log_gains = truncation.log_cdf_bounds(age) + np.log(self._gains)
        least_loss = max(float(system.replacement_loss), 1e-12 * self.problem.surcharge)
        negligible = truncation.first_count(log_gains < math.log(least_loss * _TIE))
        return min(negligible, truncation.settled_after(age))

    def scan(self, top: float) -> tuple[Candidate, float, float]:
        count = self.stages_needed(top)
        coarse = Lattice(top, FIRST_POINTS)
        while not (scan := self._scan_on(coarse, count)):
            coarse = refined(coarse)
        self._scans[top] = scan
        return scan.best, float(scan.lattice.ages[scan.first]), float(scan.last_totals[0, scan.first])

    def _scan_on(self, coarse: Lattice, count: float) -> _Scan | None:
        fine, best, first, cdfs = refined(coarse), NO_CANDIDATE, 0, []
        nodes = np.arange(fine.size)
        for sums, totals, errors in _compared(self.problem, coarse, count):
            firsts = fine.last + 2 - 2 * trusted_run(errors <= TOLERANCE).sum(axis=1)
            first = max(first, int(firsts.max()))
            if first > fine.last - fine.points // 2:
                return None
            allowed = (nodes >= firsts[:, None]) & (nodes <= fine.last)
            positions, losses = lowest_points(self.problem.loss(CycleTotals(*totals)), allowed)
            row = np.argmax(losses <= losses.min() * (1 + _TIE))
            if losses[row] < best.loss * (1 - _TIE):
                age = (positions[row] - fine.zero) * fine.step
                best = Candidate(float(losses[row]), float(age), float(sums.counts[row]))
            cdfs.append(np.exp(sums.log_cdf))
            if sums.counts[-1] < count and self._no_higher_cap_beats(
                min(self.rate_to_beat, best.loss),
                sums.counts[-1:],
                CycleTotals(*totals[:, -1, first : fine.last + 1]),
            ):
                break
        return _Scan(best, fine, first, np.concatenate(cdfs), totals[:, -1].copy())

    def _no_higher_cap_beats(self, rate: float, count: Array, totals: CycleTotals) -> bool:
        surplus = (self.problem.loss(totals) - rate) * self.problem.cycle_length(totals)
        return bool(np.all(surplus > totals.capped * self.problem.bounds.gain_after(count, rate)))

    def no_later_age_beats(self, rate: float) -> bool:
        reached = self.problem.at_age_zero
        if self.top:
            scan = self._scans[self.top]
            settled = scan.cdfs.size >= self.problem.truncation.settled_after(self.top)
            reached = self.problem.reached(
                scan.lattice, scan.cdfs, CycleTotals(*scan.last_totals).repairs, settled
            )
        more = reached.cdfs.size < self._highest_cap
        return self.problem.bounds.no_later_age_beats_at_any_count(rate, reached, more)


def count_range(problem: AgeProblem, best: Candidate, converges: bool) -> tuple[int, int | None]:
    """The caps around the best that are nearly as good at its age. `problem` has no cap.

    Where an end is too far to compute, it is the last cap that is known to be in the range.
    """
    enough = stages_needed(problem, best.age)[0] if converges else math.inf
    last = max(enough if enough < math.inf else 2 * best.count + 200, best.count)
    problem = replace(problem, allowance=problem.allowance.share(_RANGE_SHARE))
    low = high = int(best.count)
    coarse = Lattice(best.age, FIRST_POINTS)
    with suppress(TooMuchWorkError):
        while high < last or coarse.points == FIRST_POINTS:
            last_too_low = 0
            for count, loss, error in _losses_by_cap(problem, coarse, last):
                if error > NEAR_OPTIMAL / 1000:
                    break
                dear = loss > best.loss * (1 + NEAR_OPTIMAL)
                if count < best.count:
                    last_too_low = count if dear else last_too_low
                elif dear:
                    return low, high
                else:
                    low, high = last_too_low + 1, max(high, count)
            coarse = refined(coarse)
    return low, None if high >= enough else high


def _losses_by_cap(problem: AgeProblem, coarse: Lattice, last: float) -> Iterator[tuple[int, float, float]]:
    """Each cap, with its loss rate at the lattice's top and that rate's error."""
    for sums, totals, errors in _compared(problem, coarse, last):
        losses = problem.loss(CycleTotals(*totals[..., sums.lattice.last]))
        yield from zip(sums.counts.astype(int).tolist(), losses.tolist(), errors[:, -1].tolist(), strict=True)
