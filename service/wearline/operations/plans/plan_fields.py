"""A plan's figures as the fields of its answer."""

from datetime import datetime
from typing import Any

import numpy as np

from wearline.operations.advice.phrases import named
from wearline.operations.advice.trust import predicted
from wearline.operations.plans.plan_wording import plan_reasons, year_start
from wearline.operations.plans.schedule import years_of_replacement
from wearline.planning.failure_targets import FewestFailures
from wearline.planning.plan import Course, Plan
from wearline.solver.numerics import Array


def _priced(course: Course) -> dict[str, Any]:
    return {
        "replacements": int(course.replaced.sum()),
        "capital": course.capital.sum(),
        "running_cost": course.running_cost.sum(),
        "failures": course.failures.sum(),
        "extra_cost": course.extra_costs.sum(),
        "saving": course.savings.sum(),
    }


def _years(plan: Plan, as_of: datetime) -> dict[str, Any]:
    chosen, budget, forecast = plan.chosen, plan.goal.budget, plan.forecast
    sums: dict[str, Array] = {
        "replacements": chosen.replaced.sum(axis=0),
        # Prices such as 0.1 and 0.2 add up to a little more than a budget of 0.3.
        "capital": chosen.capital if budget is None else np.minimum(chosen.capital, budget),
        "capital_without_budget": plan.unlimited.capital,
        "resale_income": chosen.resale_income,
        "running_cost": chosen.running_cost,
    }
    years = [
        {"year": at + 1, "starts_at": year_start(as_of, at), "budget": None if budget is None else budget[at]}
        | {name: column[at].item() for name, column in sums.items()}
        | {name: predicted(ranges, at) for name, ranges in forecast.yearly.items()}
        for at in range(plan.goal.years)
    ]
    total = {name: column.sum().item() for name, column in sums.items()}
    total |= {name: predicted(ranges) for name, ranges in forecast.total.items()}
    return {"years": years, "total": total, "saving": chosen.savings.sum()}


def _assets(plan: Plan, advised: list[dict[str, Any]]) -> list[dict[str, Any]]:
    rows = plan.planner.decision.in_service.asset
    columns: dict[str, list[Any]] = {
        "replace_in": years_of_replacement(plan.chosen.replaced[rows]),
        "replace_in_without_budget": years_of_replacement(plan.unlimited.replaced[rows]),
        "saving": plan.chosen.savings[rows].tolist(),
        "extra_cost": plan.chosen.extra_costs[rows].tolist(),
    }
    assets = [
        asset | dict(zip(columns, own, strict=True))
        for asset, *own in zip(advised, *columns.values(), strict=True)
    ]
    for at, more in plan_reasons(plan):
        assets[at]["reason"] = f"{more} {assets[at]['reason']}"
    return [assets[at] for at in plan.order.tolist()]


def scenario_fields(name: str, plan: Plan) -> dict[str, Any]:
    log, replaced = plan.planner.decision.fleet.watch.log, plan.chosen.replaced
    going = np.flatnonzero(replaced.any(axis=1))
    going = going[np.argsort(replaced[going].argmax(axis=1), kind="stable")]
    assets = zip(named(log.assets.id, going), years_of_replacement(replaced[going]), strict=True)
    return {
        "name": name,
        **_years(plan, log.as_of),
        "target_met": None if plan.goal.max_failures is None else not plan.target_missed.any(),
        "assets": [{"id": one, "replace_in": years} for one, years in assets],
    }


def plan_fields(plan: Plan, advised: dict[str, Any]) -> dict[str, Any]:
    """The fields of a `PlanAnswer` that are not words. `advised` has the advice's."""
    courses = {
        "plan": plan.chosen,
        "replace_nothing": plan.nothing,
        "oldest_first": plan.oldest_first,
        "no_budget_limit": plan.unlimited,
    }
    saving, extra, found = predicted(plan.forecast.saving), plan.chosen.extra_costs.sum(), plan.schedule
    sureness = {"low": saving["low"], "high": saving["high"], "probability": plan.forecast.saving_probability}
    failures = plan.chosen.failures.sum()
    return {
        **_years(plan, advised["as_of"]),
        "assets": _assets(plan, advised["assets"]),
        "saving_range": sureness if plan.chosen.replaced.any() else None,
        "extra_cost": extra,
        "lower_bound": min(found.lower_bound, extra) if found else 0.0,
        "proved_best": found is None or found.is_proved_best,
        "failures_bound": None
        if plan.goal.objective != "fewest_failures"
        else failures
        - (
            plan.planner.scale * (found.failures.sum() - found.failures_bound)
            if isinstance(found, FewestFailures)
            else 0
        ),
        "alternatives": [
            {"name": name, "yearly_costs": course.yearly_costs.tolist(), **_priced(course)}
            for name, course in courses.items()
        ],
        "budget_curve": [{"budget": money, **_priced(course)} for money, course in plan.curve],
    }
