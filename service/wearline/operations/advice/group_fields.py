"""A group's policy and evidence as the fields of an answer."""

import math
from typing import Any

import numpy as np

from wearline.economics.decisions import GroupDecision
from wearline.estimation.trend import Trend
from wearline.models.by_count import LEVEL
from wearline.models.fleet import FleetModel, GroupModel
from wearline.operations.advice.count_fields import count_fields
from wearline.operations.advice.schema import CostSource
from wearline.operations.fits.fields import number


def mean_repair(fleet: FleetModel, decision: GroupDecision) -> tuple[float, CostSource]:
    given, means = decision.prices.typical.cost_per_repair, fleet.by_age.cost.cells.scale
    assert means is not None
    logged = float(means[decision.group.times.group])
    return (logged, "work_orders" if logged else "none") if given is None else (given, "request")


def _wear(group: GroupModel) -> dict[str, Any]:
    def test(trend: Trend | None) -> dict[str, Any] | None:
        if trend is None:
            return None
        direction = (
            "none" if trend.p_value > LEVEL else "shortening" if trend.statistic > 0 else "lengthening"
        )
        return {"statistic": trend.statistic, "p_value": trend.p_value, "direction": direction}

    return {
        "found": bool(group.model.signs),
        "p_value": group.p_value,
        "tests": len(group.p_values),
        "signs": group.model.signs,
        "working_times": test(group.times.working_trend),
        "repair_times": test(group.times.repair_trend),
    }


def _policy(fleet: FleetModel, decision: GroupDecision) -> dict[str, Any]:
    """In the log's unit of time, and net of the reward, as a policy's answer is."""
    policy, model, per_year = decision.policy, decision.model, fleet.watch.time_units_per_year
    fields: dict[str, Any] = dict.fromkeys(
        ("optimum", "n_interval", "time_interval", "limit_cost_rate", "oldest_age")
    )
    fields |= {"time_curve": [], "observed_costs": []}
    if policy is None:
        return fields
    reward, by_failure, is_part = (
        decision.prices.typical.reward_rate,
        model.typical.by_failure,
        bool(model.renewals),
    )

    def times(pair: tuple[float, float | None] | None) -> tuple[float, float | None] | None:
        return pair and (pair[0] * per_year, pair[1] and pair[1] * per_year)

    fields |= {"n_interval": policy.failures_interval, "time_interval": times(policy.years_interval)}
    if life := policy.life:
        length, ends = life.years * per_year, ("low", "high")
        cycle = length + decision.prices.typical.replacement_time
        fields["optimum"] = {
            "n": life.failures,
            "time": None if by_failure else length,
            "cost_rate": life.yearly_cost / per_year - reward,
            "availability": max(length - life.downtime, 0) / cycle if by_failure else None,
            "cycle_length": None if is_part else cycle,
            "n_range": dict(zip(ends, life.near_failures, strict=True)) if by_failure else None,
            "time_range": None if by_failure else dict(zip(ends, times(life.near_years) or (), strict=True)),
            "meter": model.meter_per_year and model.meter_per_year * life.years,
        }
    if by_failure:
        return fields
    points = np.array(
        [policy.ages * per_year, policy.yearly_costs / per_year - reward, policy.running_costs / per_year]
    ).T.tolist()
    fields["time_curve"] = [
        {"time": time, "cost_rate": number(rate), "running_cost": None if is_part else number(running)}
        for time, rate, running in points
    ]
    fields["oldest_age"] = model.oldest * per_year
    if is_part:
        return fields | {"limit_cost_rate": number(policy.yearly_cost_if_kept / per_year - reward)}
    ages, totals = fleet.by_age.observed(decision.group.times.group)
    # The curve that these are drawn over holds any planned work, so they must too.
    planned = np.interp(
        ages, model.typical.ends[0], (model.typical.totals.planned_cost / model.typical.served)[0]
    )
    costs = (decision.prices.of_typical().running_cost(totals, 1.0)[0] + planned) / per_year
    return fields | {
        "observed_costs": [
            {"time": age * per_year, "running_cost": cost} for age, cost in zip(ages, costs, strict=True)
        ]
    }


def group_fields(fleet: FleetModel, decision: GroupDecision, seed: int) -> dict[str, Any]:
    """All but the words and the warnings."""
    group, model, (repair, source) = decision.group, decision.model, mean_repair(fleet, decision)
    costs = fleet.by_age.cost.today.curves[group.times.group]
    return {
        "group": group.name,
        "status": decision.status,
        "basis": model.basis if model.signs or model.renewals else None,
        "asset_count": int((~fleet.watch.log.assets.retired[group.assets]).sum()),
        "failures": group.failures,
        "most_failures": group.times.most_failures,
        "wear": _wear(group) if group.p_values else None,
        "costs": vars(decision.prices.typical) | {"cost_per_repair": repair},
        "cost_per_repair_source": source,
        "cost_drift": number(math.expm1(min(costs.drift, 700)))
        if costs and costs.tells_age_from_calendar
        else None,
        **_policy(fleet, decision),
        **count_fields(decision, repair, seed),
    }
