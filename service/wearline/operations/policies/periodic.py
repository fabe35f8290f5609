"""The two classic policies that rest on a renewal function: block and imperfect repair."""

from typing import Any

from wearline.cautions import policies
from wearline.limits import Limits
from wearline.operations.declaration import Policy, curve_times, one_by_one
from wearline.operations.policies import classic_schema as schemas
from wearline.operations.shared import wording
from wearline.operations.shared.answers import time_points
from wearline.solver.block import solve_block
from wearline.solver.imperfect_repair import SIGNIFICANT_ERRORS, solve_imperfect_repair

_AT_INTERVALS = wording.Actions("Replace at intervals of ", " and at each failure", "Run to failure")


def _block(request: schemas.BlockRequest, limits: Limits, times: list[float] | None) -> dict[str, Any]:
    solution = solve_block(request.to_solver(), times, work_factor=limits.work_factor)
    fields = wording.age_decision(solution, _AT_INTERVALS)
    return fields | {"relative_error": solution.relative_error, "curve": time_points(solution.curve)}


def _imperfect_repair(
    request: schemas.ImperfectRepairRequest, limits: Limits, times: list[float] | None
) -> dict[str, Any]:
    problem = request.to_solver()
    solution = solve_imperfect_repair(problem, times, seed=request.seed, work_factor=limits.work_factor)
    fields = wording.age_decision(solution, wording.REPAIR_UNTIL)
    if problem.is_simulated:
        error = 100 * (solution.relative_error or 0.0)
        fields["warnings"].append(policies.SIMULATED.found(error=f"{error:.2g}%", errors=SIGNIFICANT_ERRORS))
    return fields | {"relative_error": solution.relative_error, "curve": time_points(solution.curve)}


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
