"""The two classic policies that are solved as arrays across assets: age and minimal repair."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from wearline.cautions import policies
from wearline.cautions.fits import SOME_NEVER_FAIL
from wearline.limits import Limits
from wearline.operations.batch.columns import columns_of_requests
from wearline.operations.declaration import Policy, curve_times
from wearline.operations.policies.classic_schema import (
    AGE_EXAMPLES,
    MINIMAL_REPAIR_EXAMPLES,
    AgeRequest,
    MinimalRepairRequest,
)
from wearline.operations.shared import wording
from wearline.operations.shared.answers import TimeAnswer, time_points
from wearline.solver.age import AgeReplacement, age_optima, solve_age
from wearline.solver.compound import modes_of
from wearline.solver.fleets import solve_in_groups, stack
from wearline.solver.minimal_repair import minimal_repair_optima, solve_minimal_repair
from wearline.solver.numerics import Values
from wearline.solver.results import NEAR_OPTIMAL, Solution
from wearline.solver.single_hazard import FleetOptima

_STEEP_DISCOUNT = policies.STEEP_DISCOUNT.found()
_AT_AGE = wording.Actions("Replace at age ", ", or at failure if sooner", "Run to failure")
_CHUNK = 2000
_NULL = np.array(None)


def _decisions(optima: FleetOptima, actions: wording.Actions) -> list[dict[str, Any]]:
    """Straight from the arrays, since a `Solution` per asset would cost more than solving it."""
    shares = 1 - optima.cost_rate / optima.limit_cost_rate
    summaries = wording.with_plans(actions, optima.time, optima.cost_rate, shares)
    lengths, lows, highs = optima.details()
    limits, highs = (np.where(np.isinf(column), _NULL, column) for column in (optima.limit_cost_rate, highs))
    columns = (
        column.tolist() for column in (optima.time, optima.cost_rate, shares, limits, lengths, lows, highs)
    )
    return [
        {
            "id": None,
            "status": "optimal",
            "optimum": {
                "n": None,
                "time": time,
                "cost_rate": cost,
                "availability": None,
                "cycle_length": length,
                "n_range": None,
                "time_range": {"low": low, "high": high},
            },
            "limit_cost_rate": limit,
            "summary": summary,
            "warnings": (wording.SMALL_SAVING,) if share < NEAR_OPTIMAL else (),
        }
        if time > 0
        else wording.age_decision(
            Solution("never_replace", None, math.inf if limit is None else limit), actions
        )
        for time, cost, share, limit, length, low, high, summary in zip(*columns, summaries, strict=True)
    ]


def _decide_age(columns: AgeRequest) -> list[dict[str, Any]] | None:
    problem = columns.to_solver()
    is_mixed = 0 < np.count_nonzero(problem.discount_rate) < len(problem.discount_rate)
    return None if is_mixed else _age_decisions(problem)


def _age_decisions(problem: AgeReplacement) -> list[dict[str, Any]]:
    decisions = _decisions(age_optima(problem), _AT_AGE)
    for row in np.flatnonzero(_is_steep(problem)):
        decisions[row]["warnings"] = [*decisions[row]["warnings"], _STEEP_DISCOUNT]
    for row in np.flatnonzero(_is_free_in_the_end(problem)):
        decisions[row]["warnings"] = [*decisions[row]["warnings"], SOME_NEVER_FAIL.found()]
    return decisions


def _decide_age_fleet(requests: Sequence[AgeRequest], limits: Limits) -> list[dict[str, Any]]:
    return solve_in_groups(
        requests,
        lambda request: (request.lifetime.family, request.discount_rate > 0),
        lambda alike: _age_decisions(stack([request.to_solver() for request in alike])),
        _CHUNK,
    )


def _run_age(request: AgeRequest, limits: Limits) -> TimeAnswer:
    problem = request.to_solver()
    solution = solve_age(problem, curve_times(request.curve, limits))
    decision = wording.age_decision(solution, _AT_AGE)
    if _is_steep(problem):
        decision["warnings"].append(_STEEP_DISCOUNT)
    if _is_free_in_the_end(problem):
        decision["warnings"].append(SOME_NEVER_FAIL.found())
    return TimeAnswer(**decision, curve=time_points(solution.curve))


def _is_steep(problem: AgeReplacement) -> Values:
    life = sum(share * mode.mean_time for share, mode in modes_of(problem.lifetime))
    return problem.discount_rate * life > math.log(100)


def _is_free_in_the_end(problem: AgeReplacement) -> Values:
    return (problem.discount_rate == 0) & np.isinf(problem.lifetime.mean_time)


def _decide_minimal_repair(columns: MinimalRepairRequest) -> list[dict[str, Any]]:
    return _decisions(minimal_repair_optima(columns.to_solver()), wording.REPAIR_UNTIL)


def _decide_minimal_repair_fleet(
    requests: Sequence[MinimalRepairRequest], limits: Limits
) -> list[dict[str, Any]]:
    return solve_in_groups(
        requests,
        lambda request: request.failures.family,
        lambda alike: _decide_minimal_repair(columns_of_requests(alike)),
        _CHUNK,
    )


def _run_minimal_repair(request: MinimalRepairRequest, limits: Limits) -> TimeAnswer:
    solution = solve_minimal_repair(request.to_solver(), curve_times(request.curve, limits))
    return TimeAnswer(
        **wording.age_decision(solution, wording.REPAIR_UNTIL), curve=time_points(solution.curve)
    )


AGE = Policy(
    name="age",
    operation_id="solve_age",
    title="Replace at age T or at failure",
    description="For a part that is replaced, not repaired, and that costs more when it fails in service. "
    "Optionally discounted.",
    request=AgeRequest,
    answer=TimeAnswer,
    run=_run_age,
    examples=AGE_EXAMPLES,
    heavy=False,
    decide_fleet=_decide_age_fleet,
    decide_columns=_decide_age,
    batch_limit=100_000,
)

MINIMAL_REPAIR = Policy(
    name="minimal-repair",
    operation_id="solve_minimal_repair",
    title="Replace every T, with minimal repairs",
    description="For a machine whose repairs get it running again but leave it as old as it was.",
    request=MinimalRepairRequest,
    answer=TimeAnswer,
    run=_run_minimal_repair,
    examples=MINIMAL_REPAIR_EXAMPLES,
    heavy=False,
    decide_fleet=_decide_minimal_repair_fleet,
    decide_columns=_decide_minimal_repair,
    batch_limit=100_000,
)
