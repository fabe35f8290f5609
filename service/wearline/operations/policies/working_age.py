"""The working-age and age-or-count policies."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from wearline.cautions import policies
from wearline.cautions.kind import Caution
from wearline.errors import InputError
from wearline.limits import Limits
from wearline.operations.declaration import Outcome, Policy, curve_times, one_by_one
from wearline.operations.policies import working_age_schema as schemas
from wearline.operations.policies.working_age_schema import AgeOrCountRequest, WorkingAgeRequest
from wearline.operations.shared import wording
from wearline.operations.shared.answers import decision_fields, finite, optimum_fields, time_points
from wearline.solver.results import NEAR_OPTIMAL, Optimum, Solution
from wearline.solver.working_age.policies import AgeSolution, solve_age_or_count, solve_working_age
from wearline.work import TooMuchWorkError

_Request = TypeVar("_Request", WorkingAgeRequest, AgeOrCountRequest)

_BATCH_LIMIT = 500
# Each asset of a batch gets this share of a single request's allowance of work.
_BATCH_SHARE = 0.05

_SMALL_SAVING_ON_THE_CAP = policies.SMALL_SAVING.found(
    policy="The age limit", alternative="replacing at max_failures only"
)


def _action(optimum: Optimum) -> str:
    """Such as "replace at a working age of 400, for a cost of 2 per unit of time"."""
    failure = f"failure {optimum.n or 0:,}"
    if optimum.time is None:
        when = "every failure" if optimum.n == 1 else failure
    else:
        age = f"a working age of {wording.figure(optimum.time)}"
        when = f"{age} or at {failure}, whichever comes first" if optimum.n else age
    return f"replace at {when}, for {wording.rate(optimum.cost_rate)}"


def _advice(solution: Solution) -> str:
    if solution.optimum:
        return _action(solution.optimum)
    return f"keep repairing, for {wording.rate(solution.limit_cost_rate)}"


def _lowest_rate(solution: Solution) -> float:
    return solution.optimum.cost_rate if solution.optimum else solution.limit_cost_rate


def _age_or_count_summary(solution: AgeSolution) -> str:
    if solution.optimum is None:
        limit = wording.rate(solution.limit_cost_rate)
        return f"Keep repairing: no age or failure count does better than never replacing, at {limit}."
    idle = "an age limit" if solution.optimum.time is None else "a failure count"
    both = solution.optimum.time and solution.optimum.n
    return _action(solution.optimum).capitalize() + ("." if both else f"; {idle} would add nothing.")


def _working_age_summary(request: WorkingAgeRequest, solution: AgeSolution) -> str:
    if solution.optimum:
        return f"{_action(solution.optimum).capitalize()}."
    if solution.status == "diverges":
        infinite = "cost" if math.isinf(solution.limit_cost_rate) else "time"
        instead = solution.alternative or solution.failure_count
        return (
            f"No age limit works alone, because the expected repair {infinite} before any age is infinite: "
            f"{_advice(instead) if instead else 'set max_failures'}."
        )
    if request.max_failures:
        cap_alone = Optimum(solution.limit_cost_rate, request.max_failures)
        return f"No age limit does better than max_failures alone: {_action(cap_alone)}."
    limit = wording.rate(solution.limit_cost_rate)
    if (counting := solution.failure_count) and counting.optimum:
        return (
            f"No age limit does better than never replacing, but counting failures does: {_advice(counting)}."
        )
    return f"Keep repairing: no age limit does better than never replacing, at {limit}."


def _warnings(request: _Request, solution: AgeSolution) -> list[Caution]:
    warnings, counting = wording.system_warnings(request, solution), solution.failure_count
    if counting and wording.DOWNTIME_IS_CHEAPEST not in wording.system_warnings(request, counting):
        warnings = [warning for warning in warnings if warning != wording.DOWNTIME_IS_CHEAPEST]
    if isinstance(request, WorkingAgeRequest) and request.max_failures:
        warnings = [_SMALL_SAVING_ON_THE_CAP if one == wording.SMALL_SAVING else one for one in warnings]
    if counting and solution.status != "diverges":
        loss = _lowest_rate(solution) + request.reward_rate
        if (
            _lowest_rate(solution) - _lowest_rate(counting)
            > NEAR_OPTIMAL * abs(loss) + 1e-12 * request.reward_rate
        ):
            warnings.append(policies.COUNTING_IS_CHEAPER.found(advice=_advice(counting)))
    return warnings


def _shared_fields(request: _Request, solution: AgeSolution, summary: str) -> dict[str, Any]:
    counting = solution.failure_count
    return {
        **decision_fields(solution, summary, _warnings(request, solution)),
        "relative_error": solution.relative_error,
        "failure_count": counting
        and {
            "status": counting.status,
            "optimum": optimum_fields(counting.optimum),
            "limit_cost_rate": finite(counting.limit_cost_rate),
        },
    }


def _working_age(
    request: WorkingAgeRequest, times: Sequence[float] | None, work_factor: float
) -> dict[str, Any]:
    solution = solve_working_age(
        request.to_solver(),
        max_failures=request.max_failures,
        failure_replacement_cost=request.failure_replacement_cost,
        times=times,
        work_factor=work_factor,
    )
    alternative = solution.alternative
    fields = _shared_fields(request, solution, _working_age_summary(request, solution))
    fields["converges_below"] = finite(solution.converges_below)
    fields["alternative"] = alternative and _shared_fields(
        request, alternative, _age_or_count_summary(alternative)
    )
    return _with_curve(fields, solution, times)


def _age_or_count(
    request: AgeOrCountRequest, times: Sequence[float] | None, work_factor: float
) -> dict[str, Any]:
    solution = solve_age_or_count(
        request.to_solver(),
        failure_replacement_cost=request.failure_replacement_cost,
        times=times,
        work_factor=work_factor,
    )
    return _with_curve(_shared_fields(request, solution, _age_or_count_summary(solution)), solution, times)


def _with_curve(
    fields: dict[str, Any], solution: AgeSolution, times: Sequence[float] | None
) -> dict[str, Any]:
    if times is not None and not times:
        return fields
    curve = time_points(solution.curve)
    return {
        **fields,
        "curve": curve,
        "warnings": fields["warnings"] + ([] if curve else [policies.CURVE_OMITTED.found()]),
    }


def _fleet(
    solve: Callable[[_Request, Sequence[float], float], dict[str, Any]],
) -> Callable[[Sequence[_Request], Limits], list[Outcome]]:
    def decide(request: _Request, limits: Limits) -> dict[str, Any]:
        try:
            return solve(request, (), _BATCH_SHARE * limits.work_factor)
        except TooMuchWorkError as error:
            message = "This asset needs more work than a batch allows. Send it as a single request."
            raise InputError(error.pointer, message) from error

    return one_by_one(decide)


def _run_working_age(request: WorkingAgeRequest, limits: Limits) -> schemas.WorkingAgeAnswer:
    return schemas.WorkingAgeAnswer(
        **_working_age(request, curve_times(request.curve, limits), limits.work_factor)
    )


def _run_age_or_count(request: AgeOrCountRequest, limits: Limits) -> schemas.AgeOrCountAnswer:
    return schemas.AgeOrCountAnswer(
        **_age_or_count(request, curve_times(request.curve, limits), limits.work_factor)
    )


WORKING_AGE = Policy(
    name="working-age",
    operation_id="solve_working_age",
    title="Replace at working age T",
    description="For a machine that each repair leaves a little worse, replaced by its hour meter. "
    "Finds the working age at which to replace it, with or without a cap on failures, and compares that with "
    "counting failures. Where no age limit can work alone, it says so and gives a policy that does.",
    request=WorkingAgeRequest,
    answer=schemas.WorkingAgeAnswer,
    run=_run_working_age,
    examples=(schemas.LENGTHENING_REPAIRS, schemas.LAM_DIVERGES, schemas.LAM_CAPPED, schemas.RAMUDU_POLICY_T),
    decision=schemas.WorkingAgeDecision,
    decide_fleet=_fleet(_working_age),
    batch_limit=_BATCH_LIMIT,
)

AGE_OR_COUNT = Policy(
    name="age-or-count",
    operation_id="solve_age_or_count",
    title="Replace at working age T or failure N",
    description="Finds the best pair of a working age and a failure count, whichever comes first. "
    "The pair beats counting alone only when a planned replacement is cheaper than one at a failure.",
    request=AgeOrCountRequest,
    answer=schemas.AgeOrCountAnswer,
    run=_run_age_or_count,
    examples=(schemas.PLANNED_IS_CHEAPER, schemas.COUNTING_IS_ENOUGH),
    decision=schemas.AgeOrCountDecision,
    decide_fleet=_fleet(_age_or_count),
    batch_limit=_BATCH_LIMIT,
)

POLICIES: tuple[Policy[Any, Any], ...] = (WORKING_AGE, AGE_OR_COUNT)
