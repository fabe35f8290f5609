"""The interval between tests for a hidden failure."""

import math
from typing import Any

from wearline.cautions import fits as cautions
from wearline.limits import Limits
from wearline.operations.declaration import Policy, curve_times, one_by_one
from wearline.operations.policies.failure_finding_schema import (
    EXAMPLES,
    FailureFindingAnswer,
    FailureFindingRequest,
)
from wearline.operations.shared.answers import decision_fields, time_points
from wearline.operations.shared.wording import figure, rate, share
from wearline.solver.failure_finding import FindingSolution, solve_failure_finding


def _rounded_down(interval: float) -> str:
    """So that the interval in the sentence meets the target too."""
    step = min(10.0 ** (math.floor(math.log10(interval)) - 3), 1.0)
    return figure(math.floor(interval / step * (1 + 1e-12)) * step)


def _decision(request: FailureFindingRequest, found: FindingSolution) -> dict[str, Any]:
    solution, optimum = found.solution, found.solution.optimum
    if optimum is None or optimum.time is None or optimum.availability is None:
        summary = f"No test pays: leaving the unit failed is cheapest, at {rate(solution.limit_cost_rate)}."
        return decision_fields(solution, summary, [cautions.NO_TEST_PAYS.found()])
    interval = _rounded_down(optimum.time) if request.target_availability else figure(optimum.time)
    cost = f" and {rate(optimum.cost_rate)}" if optimum.cost_rate else ""
    summary = (
        f"Test at intervals of {interval} and renew a unit found failed, for an availability of "
        f"{share(optimum.availability)}{cost}."
    )
    misses = found.shorter_misses
    warnings = [cautions.SHORTER_INTERVAL_MISSES.found(interval=figure(misses))] if misses else []
    return decision_fields(solution, summary, warnings)


def _run(request: FailureFindingRequest, limits: Limits) -> FailureFindingAnswer:
    found = solve_failure_finding(
        request.to_solver(), curve_times(request.curve, limits), work_factor=limits.work_factor
    )
    points = zip(time_points(found.solution.curve), found.availability.tolist(), strict=True)
    curve = [point | {"availability": availability} for point, availability in points]
    return FailureFindingAnswer(**_decision(request, found), curve=curve)


POLICY = Policy(
    name="failure-finding",
    operation_id="solve_failure_finding",
    title="Test every T for a hidden failure",
    description="For a relief valve, an alarm or a standby unit, whose failure shows only when it is tested. "
    "Gives the longest interval that meets a target for availability, or the cheapest.",
    request=FailureFindingRequest,
    answer=FailureFindingAnswer,
    run=_run,
    examples=EXAMPLES,
    chart="failure_finding.draw_failure_finding",
    decide_fleet=one_by_one(
        lambda request, limits: _decision(
            request, solve_failure_finding(request.to_solver(), [], work_factor=limits.work_factor)
        )
    ),
    batch_limit=500,
)
