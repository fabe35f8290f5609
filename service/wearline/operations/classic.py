"""The classic policies: age, block, minimal repair and imperfect repair."""

from collections.abc import Sequence
from typing import Any

from wearline.limits import Limits
from wearline.operations import wording
from wearline.operations.declaration import Policy, curve_times, one_by_one
from wearline.schemas import classic as schemas
from wearline.schemas.answers import TimeAnswer, decision_fields, time_points
from wearline.schemas.base import Caution
from wearline.solver.age import AgeReplacement, solve_age, solve_age_fleet
from wearline.solver.block import solve_block
from wearline.solver.imperfect_repair import SIGNIFICANT_ERRORS, solve_imperfect_repair
from wearline.solver.minimal_repair import solve_minimal_repair, solve_minimal_repair_fleet
from wearline.solver.results import Solution

_STEEP_DISCOUNT = Caution(
    code="steep_discount",
    message="Money loses over 99% of its value within one mean life. Is discount_rate per the same unit of "
    "time as the lifetime?",
)
_LOG_OF_A_HUNDRED = 4.605


def _age_decision(problem: AgeReplacement, solution: Solution) -> dict[str, Any]:
    summary = wording.age_summary(solution, "Replace at age {}, or at failure if sooner", "Run to failure")
    warnings = wording.saving_warnings(solution)
    if problem.discount_rate and problem.discount_rate * problem.lifetime.mean_time > _LOG_OF_A_HUNDRED:
        warnings.append(_STEEP_DISCOUNT)
    return decision_fields(solution, summary, warnings)


def _run_age(request: schemas.AgeRequest, limits: Limits) -> TimeAnswer:
    problem = request.to_solver()
    solution = solve_age(problem, curve_times(request.curve, limits))
    return TimeAnswer(**_age_decision(problem, solution), curve=time_points(solution.curve))


def _decide_age_fleet(requests: Sequence[schemas.AgeRequest], limits: Limits) -> list[dict[str, Any]]:
    problems = [request.to_solver() for request in requests]
    return list(map(_age_decision, problems, solve_age_fleet(problems)))


def _repair_decision(solution: Solution) -> dict[str, Any]:
    summary = wording.age_summary(solution, "Replace at age {} and repair until then", "Keep repairing")
    return decision_fields(solution, summary, wording.saving_warnings(solution))


def _run_minimal_repair(request: schemas.MinimalRepairRequest, limits: Limits) -> TimeAnswer:
    solution = solve_minimal_repair(request.to_solver(), curve_times(request.curve, limits))
    return TimeAnswer(**_repair_decision(solution), curve=time_points(solution.curve))


def _decide_minimal_repair_fleet(
    requests: Sequence[schemas.MinimalRepairRequest], limits: Limits
) -> list[dict[str, Any]]:
    return list(map(_repair_decision, solve_minimal_repair_fleet([one.to_solver() for one in requests])))


def _block(request: schemas.BlockRequest, limits: Limits, times: list[float] | None) -> dict[str, Any]:
    solution = solve_block(request.to_solver(), times, work_factor=limits.work_factor)
    summary = wording.age_summary(
        solution, "Replace at intervals of {} and at each failure", "Run to failure"
    )
    fields = decision_fields(solution, summary, wording.saving_warnings(solution))
    return fields | {"relative_error": solution.relative_error, "curve": time_points(solution.curve)}


def _imperfect_repair(
    request: schemas.ImperfectRepairRequest, limits: Limits, times: list[float] | None
) -> dict[str, Any]:
    problem = request.to_solver()
    solution = solve_imperfect_repair(problem, times, seed=request.seed, work_factor=limits.work_factor)
    fields = _repair_decision(solution)
    if problem.is_simulated:
        error = 100 * (solution.relative_error or 0.0)
        message = (
            f"Kijima II is simulated, with a standard error of {error:.2g}% in the cost rate. A saving under "
            f"{SIGNIFICANT_ERRORS} standard errors counts as none. Any age in time_range will do."
        )
        fields["warnings"].append(Caution(code="simulated", message=message))
    return fields | {"relative_error": solution.relative_error, "curve": time_points(solution.curve)}


AGE = Policy(
    name="age",
    operation_id="solve_age",
    title="Replace at age T or at failure",
    description="For a part that is replaced, not repaired, and that costs more when it fails in service. "
    "Optionally discounted.",
    request=schemas.AgeRequest,
    answer=TimeAnswer,
    run=_run_age,
    examples=schemas.AGE_EXAMPLES,
    heavy=False,
    decide_fleet=_decide_age_fleet,
    batch_limit=100_000,
)

BLOCK = Policy(
    name="block",
    operation_id="solve_block",
    title="Replace every T and at failure",
    description="For parts that are changed on a fixed schedule, whatever their age, and when they fail.",
    request=schemas.BlockRequest,
    answer=schemas.EstimatedAnswer,
    run=lambda request, limits: schemas.EstimatedAnswer(
        **_block(request, limits, curve_times(request.curve, limits))
    ),
    examples=schemas.BLOCK_EXAMPLES,
    decision=schemas.EstimatedDecision,
    decide_fleet=one_by_one(lambda request, limits: _block(request, limits, [])),
    batch_limit=500,
)

MINIMAL_REPAIR = Policy(
    name="minimal-repair",
    operation_id="solve_minimal_repair",
    title="Replace every T, with minimal repairs",
    description="For a machine whose repairs get it running again but leave it as old as it was.",
    request=schemas.MinimalRepairRequest,
    answer=TimeAnswer,
    run=_run_minimal_repair,
    examples=schemas.MINIMAL_REPAIR_EXAMPLES,
    heavy=False,
    decide_fleet=_decide_minimal_repair_fleet,
    batch_limit=100_000,
)

IMPERFECT_REPAIR = Policy(
    name="imperfect-repair",
    operation_id="solve_imperfect_repair",
    title="Replace every T, with imperfect repairs",
    description="For a machine whose repairs take back part of its age (Kijima's virtual age). Type I is "
    "solved from its integral equation; type II is simulated and reports its standard error.",
    request=schemas.ImperfectRepairRequest,
    answer=schemas.EstimatedAnswer,
    run=lambda request, limits: schemas.EstimatedAnswer(
        **_imperfect_repair(request, limits, curve_times(request.curve, limits))
    ),
    examples=schemas.IMPERFECT_REPAIR_EXAMPLES,
    decision=schemas.EstimatedDecision,
    decide_fleet=one_by_one(lambda request, limits: _imperfect_repair(request, limits, [])),
    batch_limit=100,
)

POLICIES: tuple[Policy[Any, Any], ...] = (AGE, BLOCK, MINIMAL_REPAIR, IMPERFECT_REPAIR)
