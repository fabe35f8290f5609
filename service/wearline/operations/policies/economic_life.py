"""The economic-life policy."""

from collections.abc import Iterator
from typing import Any

from wearline.cautions import policies
from wearline.cautions.kind import Caution, by_severity
from wearline.operations.declaration import Policy, one_by_one
from wearline.operations.policies.economic_life_schema import (
    EXAMPLES,
    EconomicLifeAnswer,
    EconomicLifeDecision,
    EconomicLifeRequest,
)
from wearline.operations.shared.answers import decision_fields
from wearline.operations.shared.wording import figure
from wearline.solver.economic_life import EconomicLifeSolution, solve_economic_life
from wearline.text import counted


def _decision(request: EconomicLifeRequest, solution: EconomicLifeSolution) -> dict[str, Any]:
    fields = decision_fields(solution, _summary(request, solution), by_severity(_warnings(request, solution)))
    kept = solution.defender
    return fields | {
        "defender": kept and {"keep_periods": kept.keep_periods, "repair_limit": kept.repair_limit}
    }


def _answer(request: EconomicLifeRequest) -> EconomicLifeAnswer:
    solution = solve_economic_life(request.to_solver())
    fields = _decision(request, solution)
    assert solution.curve is not None
    if kept := solution.defender:
        fields["defender"]["curve"] = _points(marginal_cost=kept.marginal_costs, saving=kept.savings)
    curve = _points(cost_rate=solution.curve.cost_rate, marginal_cost=solution.marginal_costs)
    return EconomicLifeAnswer(**fields, curve=curve)


def _points(**columns: Any) -> list[Any]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [{"time": time, **dict(zip(columns, row, strict=True))} for time, row in enumerate(rows, 1)]


def _life(solution: EconomicLifeSolution) -> int:
    assert solution.optimum is not None
    return int(solution.optimum.time or 0)


def _summary(request: EconomicLifeRequest, solution: EconomicLifeSolution) -> str:
    assert solution.optimum is not None
    cost, life = solution.optimum.cost_rate, counted(_life(solution), "period")
    rate = f"an equivalent {'cost' if cost >= 0 else 'net income'} of {figure(abs(cost))} per period"
    if _life(solution) == len(request.running_costs):
        life += " or more"
    if (kept := solution.defender) is None:
        return f"Replace after {life}, for {rate}."
    new = f"a new one is best kept {life}, for {rate}"
    if not kept.keep_periods:
        return f"Replace the unit in service now: {new}."
    more, limit = counted(kept.keep_periods, "more period"), figure(kept.repair_limit)
    return f"Keep the unit in service {more}, unless it needs a repair dearer than {limit}; {new}."


def _warnings(request: EconomicLifeRequest, solution: EconomicLifeSolution) -> Iterator[Caution]:
    if _life(solution) == len(request.running_costs):
        yield policies.BEYOND_THE_DATA.found(unit="A new unit", table="running_costs")
    if max(request.resale_values or [0]) > request.replacement_cost:
        yield policies.RESALE_ABOVE_PRICE.found()
    if not (request.defender and solution.defender):
        return
    if solution.defender.keep_periods == len(request.defender.running_costs):
        yield policies.BEYOND_THE_DATA.found(unit="The unit in service", table="defender.running_costs")
    if request.defender.value > 0 and request.defender.resale_values is None:
        yield policies.NO_RESALE_VALUES.found()


POLICY = Policy(
    name="economic-life",
    operation_id="solve_economic_life",
    title="Economic life, from costs by age",
    description="The life with the least equivalent cost per period, from tables of running costs and resale "
    "values. With a `defender`, also how long to keep the unit in service, and the dearest repair "
    "that it is worth.",
    request=EconomicLifeRequest,
    answer=EconomicLifeAnswer,
    run=lambda request, limits: _answer(request),
    examples=EXAMPLES,
    heavy=False,
    chart="economic_life.draw_economic_life",
    decision=EconomicLifeDecision,
    decide_fleet=one_by_one(
        lambda request, limits: _decision(request, solve_economic_life(request.to_solver()))
    ),
    batch_limit=20_000,
)
