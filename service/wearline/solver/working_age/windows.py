"""The loss rate under one cap, over a window of ages, with its error.

A window is computed on two lattices, one twice as fine as the other. It is trusted from its top down to
the age at which they stop agreeing, and refined until that covers at least its upper half.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from wearline.solver.numerics import Array, Mask
from wearline.solver.working_age.harmonic import MOST_CONVOLVED, exact_totals, has_exact_sum
from wearline.solver.working_age.lattice import STAGE_WORK, Lattice, Sums, partial_sums, refusal_cause
from wearline.solver.working_age.problem import AgeProblem, CycleTotals
from wearline.solver.working_age.remedies import TOO_MANY_STAGES, TOO_SHARP
from wearline.solver.working_age.stencil import interpolate, mass_below
from wearline.solver.working_age.truncation import TRUNCATION_ERROR
from wearline.work import TooMuchWorkError

# The coarser lattice's error. The finer one, whose values are used, is about a thousand times better.
TOLERANCE = 2e-7
FIRST_POINTS = 128
# A window reaches down to at most this share of its top.
DEPTH = 8
_EXACT_NODE_WORK = 500
_MOST_POINTS = 2**17
_SWAMPED = 1e-9
# Where the working times run out slowly, those after this stage are added as one.
_LUMP_AFTER = 500
# Past this many stages, a window for a curve may stop once the ages near its top are swamped.
_NARROW_AFTER = 2000


def least_stage_work(problem: AgeProblem) -> float:
    """The least work that one stage of a window takes. Stages that are all alike share their masses."""
    return STAGE_WORK * (3 if problem.system.working.trend == 0 else 5.5)


def block_size(lattice: Lattice) -> int:
    """As many stages as keep the working arrays to a few megabytes."""
    return int(np.clip(2**15 // lattice.points, 1, 32))


def refined(lattice: Lattice) -> Lattice:
    if lattice.points >= _MOST_POINTS:
        raise TooMuchWorkError("/working", TOO_SHARP)
    return Lattice(lattice.top, 2 * lattice.points)


def trusted_run(agrees: Mask) -> Mask:
    """The unbroken run of agreement that ends at the last column."""
    return np.logical_and.accumulate(agrees[..., ::-1], axis=-1)[..., ::-1]


@dataclass(frozen=True)
class AgeWindow:
    """`totals` has a row per field of CycleTotals and a column per node. `cdfs` is F₁, F₂, … at the top."""

    lattice: Lattice
    first: int
    totals: Array
    errors: Array
    cdfs: Array
    # Whether every later Fₖ equals the last of `cdfs`.
    settled: bool = False

    @property
    def low(self) -> float:
        return float(self.lattice.ages[self.first])

    @property
    def nodes(self) -> slice:
        return slice(self.first, self.lattice.last + 1)

    def at(self, ages: Array) -> CycleTotals:
        return CycleTotals(*interpolate(self.totals, self.lattice.zero + ages / self.lattice.step))

    def error_at(self, ages: Array) -> Array:
        return np.interp(ages, self.lattice.ages[self.nodes], self.errors)


@dataclass
class _Series:
    """The sums over stages on one lattice, as masses."""

    problem: AgeProblem
    lattice: Lattice
    last: Sums = field(init=False)
    cdfs: list[Array] = field(default_factory=list)
    cut_down: bool = False

    def __post_init__(self) -> None:
        self.masses = np.zeros((2, self.lattice.size))

    def add(self, sums: Sums) -> None:
        self.last = sums
        self.cdfs.append(np.exp(sums.log_cdf))
        repaired = sums.counts < self.problem.cap
        self._add(
            self.problem.log_repair_times(sums)[repaired], self.cdfs[-1][repaired], sums.masses[repaired]
        )

    def _add(self, log_repair_times: Array, repairs: Array, masses: Array) -> None:
        repair_times, cut_down = self.problem.repair_weights(log_repair_times, self.lattice.top)
        self.masses += np.array([repair_times, repairs]) @ masses
        self.cut_down |= cut_down

    def add_settled_stages(self) -> None:
        """The stages from here to the cap, which all have the last one's Fₖ."""
        problem, done = self.problem, float(self.last.counts[-1])
        log_totals = problem.bounds.model.at(np.array([[done + 1, min(problem.cap, 1e290)]])).log_repair[0]
        log_rest = log_totals[1] + np.log(-np.expm1(np.fmin(log_totals[0] - log_totals[1], 0)))
        count = problem.cap - 1 - done if problem.cap < math.inf else 0.0
        log_cdf = self.last.log_cdf[-1:]
        self._add(log_rest + log_cdf, count * np.exp(log_cdf), self.last.masses[-1:])

    def totals(self, complete: bool) -> Array:
        """`complete` says that the last stage is the one that can end a cycle."""
        ages = self.lattice.ages
        ending = self.last.reached_and_worked(slice(-1, None)) if complete else (0 * ages, ages)
        return np.vstack([mass_below(self.masses), *ending])

    def swamped(self) -> Mask:
        """Where the loss rate is already that of staying broken, and later stages cannot move it."""
        system, rate = self.problem.system, self.problem.system.downtime_loss_rate
        assert system.repair
        totals = CycleTotals(*self.totals(complete=False))
        fixed = (
            system.cost_per_repair * totals.repairs + system.replacement_loss + abs(self.problem.surcharge)
        )
        other = fixed + rate * (self.lattice.top + system.replacement_time)
        next_repair = np.exp(system.repair.log_mean(self.last.counts[-1] + 1))
        swamped = other < _SWAMPED * rate * totals.repair_time
        return swamped & (system.cost_per_repair <= _SWAMPED * rate * next_repair)  # type: ignore[no-any-return]


def stages_needed(problem: AgeProblem, age: float) -> tuple[float, bool]:
    """How many stages to convolve, and whether Fₖ has stopped changing by then rather than vanished."""
    settled = problem.truncation.settled_after(age)
    if problem.cap <= 32:
        return settled, True
    negligible = problem.truncation.negligible_after(age, problem.least_replacement_loss, problem.surcharge)
    if problem.runs_out_slowly and min(negligible, settled) > _LUMP_AFTER:
        return _LUMP_AFTER, True
    return min(negligible, settled), settled <= negligible


def _overflowed_window(problem: AgeProblem, top: float) -> AgeWindow:
    lattice = Lattice(top, FIRST_POINTS)
    first = lattice.zero + lattice.points // DEPTH
    totals = np.zeros((len(CycleTotals._fields), lattice.size))
    totals[0] = problem.repair_weights(np.full(1, np.inf), top)[0]
    return AgeWindow(lattice, first, totals, np.zeros(lattice.last + 1 - first), np.zeros(1))


def _evaluate(
    problem: AgeProblem, lattice: Lattice, count: float, complete: bool, cover: float
) -> tuple[Array, Mask, Array]:
    """The totals at each node, the nodes at which they are valid, and each Fₖ at the top."""
    series, top = _Series(problem, lattice), lattice.top
    if count > MOST_CONVOLVED and has_exact_sum(problem, top):
        problem.allowance.spend(_EXACT_NODE_WORK * lattice.size, TOO_SHARP)
        return exact_totals(problem, lattice.ages), np.ones(lattice.size, dtype=bool), np.zeros(1)
    swamped_after = problem.truncation.swamped_after(top)
    if lumped := problem.runs_out_slowly and count == _LUMP_AFTER:
        # A finer lattice lumps later, so that comparing two of them tests the lump as well.
        count *= lattice.points // FIRST_POINTS
    for sums in partial_sums(problem.stages, lattice, count, block_size(lattice), problem.allowance, lumped):
        series.add(sums)
        if swamped_after <= sums.counts[-1] < count:
            swamped = series.swamped()
            if swamped[lattice.last - int(cover * lattice.points) : lattice.last + 1].all():
                return series.totals(complete=False), swamped, np.append(np.concatenate(series.cdfs), 0.0)
    if complete and count < problem.cap:
        series.add_settled_stages()
    totals = series.totals(complete)
    least_repair_time = 1e30 * (top + problem.system.replacement_time) if series.cut_down else -np.inf
    return totals, totals[0] > least_repair_time, np.concatenate(series.cdfs)


def compute_window(problem: AgeProblem, top: float, may_be_narrow: bool = False) -> AgeWindow:
    if problem.truncation.overflows(top / DEPTH):
        return _overflowed_window(problem, top)
    count, complete = stages_needed(problem, top)
    truncation, allowance = problem.truncation, problem.allowance
    # The least share of the ages below `top` that the window has to cover.
    cover = 1 / 32 if may_be_narrow and count > _NARROW_AFTER and truncation.may_swamp(top) else 1 / 2
    if count > _NARROW_AFTER and not has_exact_sum(problem, top):
        may_stop_early = truncation.may_swamp(top * (1 - cover))
        fewest = min(count, truncation.swamped_after(top)) if may_stop_early else count
        allowance.require(fewest * least_stage_work(problem), TOO_MANY_STAGES)

    coarse, left = Lattice(top, FIRST_POINTS), allowance.left
    coarse_totals = _evaluate(problem, coarse, count, complete, cover)[0]
    while True:
        fine = refined(coarse)
        # A finer lattice takes more work than the last did.
        allowance.require(left - allowance.left, refusal_cause(fine))
        left = allowance.left
        totals, valid, cdfs = _evaluate(problem, fine, count, complete, cover)
        nodes = np.arange(fine.zero + fine.points // DEPTH, fine.last + 1)
        rough = interpolate(coarse_totals, coarse.zero + (nodes - fine.zero) / 2)
        errors = problem.disagreement(CycleTotals(*rough), CycleTotals(*totals[:, nodes]))
        trusted = trusted_run((errors <= TOLERANCE) & valid[nodes])
        if trusted.sum() > cover * fine.points:
            first, errors = int(nodes[trusted][0]), errors[trusted] + TRUNCATION_ERROR
            return AgeWindow(fine, first, totals, errors, cdfs, settled=complete and count < problem.cap)
        coarse, coarse_totals = fine, totals


@dataclass
class AgeCosts:
    """The loss rate at any age. From `converges_below` on, it is that of staying broken."""

    problem: AgeProblem
    converges_below: float = math.inf
    windows: list[AgeWindow] = field(default_factory=list)

    def add_window(self, top: float, may_be_narrow: bool = False) -> AgeWindow:
        self.windows.append(compute_window(self.problem, top, may_be_narrow))
        return self.windows[-1]

    def window_at(self, age: float, may_be_narrow: bool = False) -> AgeWindow:
        covering = (window for window in self.windows if window.low <= age <= window.lattice.top)
        return next(covering, None) or self.add_window(age, may_be_narrow)

    def totals_at(self, age: float) -> CycleTotals:
        return CycleTotals(*(float(total[0]) for total in self.window_at(age).at(np.array([age]))))

    def loss_at(self, age: float) -> float:
        return float(self.problem.loss(self.totals_at(age)))

    def losses(self, ages: Array) -> tuple[Array, float]:
        """The loss rates, and the largest error estimate among them."""
        losses, error = np.full(ages.size, float(self.problem.system.downtime_loss_rate)), 0.0
        wanted = ages < self.converges_below
        while wanted.any():
            window = self.window_at(float(ages[wanted].max()), may_be_narrow=True)
            inside = wanted & (ages >= window.low) & (ages <= window.lattice.top)
            losses[inside] = self.problem.loss(window.at(ages[inside]))
            error = max(error, float(window.error_at(ages[inside]).max()))
            wanted &= ~inside
        return losses, error
