"""Policy T (Lam 1988; Ramudu), alone, under a cap on failures, or with the best cap."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wearline.errors import InputError
from wearline.solver.failure_count import solve_failure_count_fleet
from wearline.solver.numerics import Array, saturating
from wearline.solver.results import Curve, Optimum, Solution, Status
from wearline.solver.system import DeterioratingSystem, limit_loss_rate
from wearline.solver.working_age.age import AgeSearch
from wearline.solver.working_age.any_count import AnyCountSearch, count_range
from wearline.solver.working_age.convergence import converges_below, wears_out
from wearline.solver.working_age.problem import AgeProblem
from wearline.solver.working_age.search import Candidate
from wearline.solver.working_age.stages import Stages
from wearline.work import TooMuchWorkError, Work

# Without its own ages, a curve is only there to look at: it is dropped rather than take more work than this.
_SHARE_OF_STANDARD_WORK = 0.5
_DEFAULT_CURVE_WORK = 1e9
# An age limit alone is as good as the best cap when the two differ by less than this share.
_CAP_IS_IDLE = 1e-10


@dataclass(frozen=True, slots=True, kw_only=True)
class AgeSolution(Solution):
    """A solution with an age limit, and what it is compared with.

    `failure_count` is the best plain policy N, paying for each replacement at the price of a failure; it is
    None if that N is too large to state. `converges_below` is the age from which a cycle without a cap has
    an infinite expected cost or length. `alternative` is the best age-or-count policy if the status is
    "diverges", unless that takes too much work to find.
    """

    failure_count: Solution | None
    converges_below: float = math.inf
    alternative: "AgeSolution | None" = None


@saturating
def solve_working_age(
    system: DeterioratingSystem,
    *,
    max_failures: int | None = None,
    failure_replacement_cost: float | None = None,
    times: Sequence[float] | None = None,
    work_factor: float = 1.0,
) -> AgeSolution:
    """The globally best working age T, with the cost rates at `times` or over a range that shows the minimum.

    A cycle also ends at failure `max_failures`, and then pays `failure_replacement_cost`. With a cap, the
    limit is the cost rate of that cap alone. Pass `times=()` for no curve. `work_factor` multiplies the
    allowance of work, past which an InputError is raised.
    """
    problem = _problem(system, max_failures or math.inf, failure_replacement_cost, work_factor)
    counting = _failure_count(problem)
    critical_age = math.inf if max_failures else converges_below(system)
    if critical_age == 0:
        return _divergent(problem, counting, times)
    search = AgeSearch(problem, _limit(problem), critical_age)
    best = search.run()
    optimum = search.optimum(best) if best else None
    curve, error = _curve(search, optimum, times)
    status: Status = "optimal" if optimum else "never_replace"
    limit = search.limit - system.reward_rate
    return AgeSolution(
        status, optimum, limit, curve, error, failure_count=counting, converges_below=critical_age
    )


@saturating
def solve_age_or_count(
    system: DeterioratingSystem,
    *,
    failure_replacement_cost: float | None = None,
    times: Sequence[float] | None = None,
    work_factor: float = 1.0,
) -> AgeSolution:
    """The globally best pair of age T and failure count N. The curve is over T, at the best N.

    The optimum has no time if counting alone is best, and no count if an age limit alone is.
    """
    problem = _problem(system, math.inf, failure_replacement_cost, work_factor)
    return _age_or_count(problem, _failure_count(problem), times)


def _problem(
    system: DeterioratingSystem, cap: float, failure_replacement_cost: float | None, work_factor: float
) -> AgeProblem:
    if failure_replacement_cost is None:
        failure_replacement_cost = system.replacement_cost
    return AgeProblem(
        system,
        cap,
        failure_replacement_cost,
        Stages(system.working),
        Work(_SHARE_OF_STANDARD_WORK * work_factor, "/working"),
    )


def _failure_count(problem: AgeProblem) -> Solution | None:
    (solution,) = solve_failure_count_fleet([problem.counting_only])
    return None if isinstance(solution, InputError) else solution


def _limit(problem: AgeProblem) -> float:
    """The loss rate without an age limit."""
    if math.isinf(problem.cap):
        return limit_loss_rate(problem.counting_only)
    model = replace(problem.bounds.model, system=problem.counting_only)
    return float(model.at(np.full((1, 1), float(problem.cap))).loss[0, 0])


def _divergent_rate(system: DeterioratingSystem) -> float:
    """The cost rate at every age, when the series diverges: the late repairs outweigh all else."""
    loss = limit_loss_rate(system) if wears_out(system.working) else system.downtime_loss_rate
    return float(loss - system.reward_rate)


def _flat_curve(problem: AgeProblem, times: Sequence[float] | None) -> Curve:
    if times is None:
        top = 2 * problem.bounds.typical_cycle(40)[1]
        times = np.linspace(top / 50, top, 50).tolist()
    return Curve(np.array(times, dtype=float), np.full(len(times), _divergent_rate(problem.system)))


def _divergent(problem: AgeProblem, counting: Solution | None, times: Sequence[float] | None) -> AgeSolution:
    try:
        alternative = _age_or_count(problem, counting, ())
    except InputError:
        alternative = None
    limit, curve = _divergent_rate(problem.system), _flat_curve(problem, times)
    return AgeSolution(
        "diverges",
        None,
        limit,
        curve,
        0.0,
        failure_count=counting,
        converges_below=0.0,
        alternative=alternative,
    )


def _age_or_count(
    problem: AgeProblem, counting: Solution | None, times: Sequence[float] | None
) -> AgeSolution:
    if counting is None:
        raise InputError(
            "/working",
            "The cost is still falling after 10^15 failures, so the best policy cannot be stated. "
            "In practice: keep repairing. Check the rates of wear and the replacement cost.",
        )
    optimum, critical_age = counting.optimum, converges_below(problem.system)
    if optimum and optimum.n:
        capped = replace(problem, cap=optimum.n)
        search = AgeSearch(capped, _limit(capped))
    else:
        search = AgeSearch(problem, _limit(problem), critical_age)

    # An age limit is a random N that gives up working time, so it can only win by a cheaper replacement.
    if problem.surcharge > 0 and problem.system.repair is None and problem.system.cost_per_repair == 0:
        # Repairs are free, so any cap only does harm.
        optimum = search.optimum(best) if (best := search.run()) else optimum
    elif problem.surcharge > 0 and (best := AnyCountSearch(problem, search.limit).run()):
        search, optimum = _describe(problem, best, critical_age)
    if optimum is None and critical_age == 0:
        curve, error = _flat_curve(problem, times), 0.0
    else:
        curve, error = _curve(search, optimum, times)
    status: Status = "optimal" if optimum else "never_replace"
    return AgeSolution(
        status,
        optimum,
        counting.limit_cost_rate,
        curve,
        error,
        failure_count=counting,
        converges_below=critical_age,
    )


def _describe(problem: AgeProblem, best: Candidate, critical_age: float) -> tuple[AgeSearch, Optimum]:
    """The best pair at full precision, with its ranges; without its cap if that makes no difference."""
    n_range = count_range(problem, best, converges=best.age < critical_age)
    search = AgeSearch(problem, _limit(problem), critical_age)
    if n_range[1] is not None or search.costs.loss_at(best.age) > best.loss * (1 + _CAP_IS_IDLE):
        capped = replace(problem, cap=best.count)
        search = AgeSearch(capped, _limit(capped))
    search.start_at(best.age)
    return search, replace(search.optimum(best), n_range=n_range)


def _curve(search: AgeSearch, optimum: Optimum | None, times: Sequence[float] | None) -> tuple[Curve, float]:
    """The curve, and the largest error estimate of any cost rate in it or in the optimum."""
    problem = search.problem
    error = search.costs.losses(np.array([optimum.time]))[1] if optimum and optimum.time else 0.0
    ages: Array
    if times is None:
        problem.allowance.cut_to(_DEFAULT_CURVE_WORK)
        try:
            ages = search.ages_to_show(optimum)
            losses, curve_error = search.costs.losses(ages)
        except TooMuchWorkError:
            ages, losses, curve_error = np.empty(0), np.empty(0), 0.0
    else:
        ages = np.array(times, dtype=float)
        try:
            losses, curve_error = search.costs.losses(ages)
        except TooMuchWorkError as refusal:
            raise TooMuchWorkError(
                "/curve/times", "The cause: the curve reaches too far. Ask for fewer or younger ages."
            ) from refusal
    return Curve(ages, losses - problem.system.reward_rate), max(error, curve_error)
