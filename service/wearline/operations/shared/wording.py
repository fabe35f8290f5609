"""The phrases and warnings that the policies' answers share."""

import math
from typing import Any, NamedTuple

import numpy as np

from wearline.cautions import policies
from wearline.cautions.kind import Caution
from wearline.operations.shared.answers import decision_fields
from wearline.operations.shared.processes import DeterioratingSystemRequest, PartialProductProcess
from wearline.solver.numerics import Values
from wearline.solver.results import LEAST_SAVING, NEAR_OPTIMAL, Solution

# Made once, since a batch may need them for each of 100,000 assets.
SMALL_SAVING = policies.SMALL_SAVING.found(policy="The best policy", alternative="never replacing")
DOWNTIME_IS_CHEAPEST = policies.DOWNTIME_IS_CHEAPEST.found()
AS_PUBLISHED = policies.AS_PUBLISHED.found()


def figure(value: float) -> str:
    """Four significant digits, without an exponent for everyday sizes."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def share(value: float) -> str:
    """A percentage, with two digits of what it lacks of 100%."""
    decimals = min(max(1, -1 - math.floor(math.log10(1 - value))), 9) if value < 1 else 0
    return f"{round(100 * value, decimals):.12g}%"


def rate(cost_rate: float) -> str:
    if cost_rate < 0:
        return f"a net income of {figure(-cost_rate)} per unit of time"
    return f"a cost of {figure(cost_rate)} per unit of time"


class Actions(NamedTuple):
    """What to do, as the words before and after the best age; and what to do if there is none."""

    before: str
    after: str
    unplanned: str


_SAVINGS = ["", *(f", {percent}% less than with no plan" for percent in range(1, 100))]
REPAIR_UNTIL = Actions("Replace at age ", " and repair until then", "Keep repairing")


def with_plans(actions: Actions, times: Values, cost_rates: Values, saved_shares: Values) -> list[str]:
    """A sentence for each optimum of a fleet, from arrays."""
    before, after, _ = actions
    savings = np.where(saved_shares < 0.99, np.round(saved_shares * 100), 0).astype(int)
    return [
        f"{before}{time}{after}, for a cost of {cost_rate} per unit of time{_SAVINGS[percent]}."
        for time, cost_rate, percent in zip(
            _figures(times), _figures(cost_rates), savings.tolist(), strict=True
        )
    ]


def _figures(values: Values) -> list[str]:
    """`figure` for an array of positive values, without a call for each."""
    return [f"{round(value):,}" if 1000 <= value < 1e12 else f"{value:.4g}" for value in values.tolist()]


def without_plan(actions: Actions, limit_cost_rate: float) -> str:
    return f"{actions.unplanned}: no planned replacement does better, at {rate(limit_cost_rate)}."


def age_decision(solution: Solution, actions: Actions) -> dict[str, Any]:
    """The decision of any policy that has an age to choose and no reward."""
    optimum, limit = solution.optimum, solution.limit_cost_rate
    if optimum is None or optimum.time is None:
        return decision_fields(solution, without_plan(actions, limit), [])
    figures = np.array([[optimum.time], [optimum.cost_rate], [1 - optimum.cost_rate / limit]])
    (summary,) = with_plans(actions, *figures)
    return decision_fields(solution, summary, saving_warnings(solution))


def saving(solution: Solution, reward_rate: float = 0.0) -> float | None:
    """The share of cost rate + reward rate that the optimum saves against never replacing."""
    if solution.optimum is None or math.isinf(solution.limit_cost_rate):
        return None
    limit_loss_rate = solution.limit_cost_rate + reward_rate
    # A loss rate 16 digits smaller than the reward has been rounded away.
    return (
        (solution.limit_cost_rate - solution.optimum.cost_rate) / limit_loss_rate if limit_loss_rate else 0.0
    )


def saving_warnings(solution: Solution, reward_rate: float = 0.0) -> list[Caution]:
    share = saving(solution, reward_rate)
    return [SMALL_SAVING] if share is not None and share < NEAR_OPTIMAL else []


def system_warnings(request: DeterioratingSystemRequest, solution: Solution) -> list[Caution]:
    """The warnings for any policy on a deteriorating system."""
    warnings = saving_warnings(solution, request.reward_rate)
    lowest = solution.optimum.cost_rate if solution.optimum else solution.limit_cost_rate
    margin = LEAST_SAVING * (request.repair_cost_rate + request.reward_rate)
    if request.repair and solution.status != "diverges" and lowest >= request.repair_cost_rate - margin:
        warnings.append(DOWNTIME_IS_CHEAPEST)
    for process in (request.working, request.repair):
        if type(process) is PartialProductProcess and process.as_published:
            return [*warnings, AS_PUBLISHED]
    return warnings
