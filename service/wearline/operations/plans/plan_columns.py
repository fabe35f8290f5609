"""A plan as columns for people, which the workbook and the command line both choose from."""

from collections.abc import Sequence

from wearline.operations.advice.columns import asset_columns, column, times
from wearline.operations.plans.plan_schema import PlanAnswer, PlannedAsset, PlanTotal, Priced
from wearline.operations.plans.plan_wording import ALTERNATIVES
from wearline.operations.shared.answers import Predicted
from wearline.tables.sheets import Column, Kind


def _estimates(header: str, kind: Kind, estimates: Sequence[Predicted]) -> list[Column]:
    shown = estimates if any(one.high for one in estimates) else []
    of_ends: Kind = "count" if kind == "number" else kind
    ends = (column(f"{header}, {end}", of_ends, shown, end) for end in ("low", "high"))
    return [column(header, kind, shown, "mean"), *ends] if shown else []


def _years(years: list[int]) -> str | None:
    return ", ".join(map(str, years)) or None


def planned_columns(assets: Sequence[PlannedAsset], answer: PlanAnswer) -> list[Column]:
    name, group, *advised = asset_columns(assets, answer.time_unit)
    firsts = [
        answer.years[one.replace_in[0] - 1].starts_at.date() if one.replace_in else None for one in assets
    ]
    is_limited = answer.years[0].budget is not None
    return [
        name,
        group,
        Column("Replace on", "date", firsts),
        Column("Plan years", "name", [_years(one.replace_in) for one in assets]),
        Column(
            "With no limit", "name", [_years(one.replace_in_without_budget * is_limited) for one in assets]
        ),
        Column("Saves", "money", [one.saving if one.replace_in else None for one in assets]),
        *advised,
    ]


def year_columns(answer: PlanAnswer) -> list[Column]:
    """The last row is the total."""
    years, rows = answer.years, list[PlanTotal]([*answer.years, answer.total])
    budgets = [year.budget for year in years if year.budget is not None]
    return [
        Column("Year", "year", [*(year.year for year in years), "Total"]),
        Column("From", "date", [*(year.starts_at.date() for year in years), None]),
        Column("Budget", "money", [*budgets, sum(budgets)] if budgets else []),
        column("Replaced", "count", rows, "replacements"),
        column("Capital", "money", rows, "capital"),
        column("Resale", "money", rows if answer.total.resale_income else [], "resale_income"),
        *_estimates("Failures", "number", [row.failures for row in rows]),
        *_estimates("Repair cost", "money", [row.repair_cost for row in rows]),
        times("Downtime", [row.downtime.mean or None for row in rows], answer.time_unit),
        column("Running cost", "money", rows, "running_cost"),
    ]


def _priced(rows: Sequence[Priced]) -> list[Column]:
    return [
        column("Replaced", "count", rows, "replacements"),
        column("Capital", "money", rows, "capital"),
        column("Running cost", "money", rows, "running_cost"),
        column("Failures", "number", rows, "failures"),
        column("Saves", "money", rows, "saving"),
    ]


def alternative_columns(answer: PlanAnswer) -> list[Column]:
    """With no budget, oldest first and no limit are the plan itself."""
    plan, nothing, *others = answer.alternatives
    ways = [
        plan,
        nothing,
        *(
            one
            for one in others
            if answer.years[0].budget is not None or one.yearly_costs != plan.yearly_costs
        ),
    ]
    return [Column("Way", "name", [ALTERNATIVES[one.name] for one in ways]), *_priced(ways)]


def budget_columns(answer: PlanAnswer) -> list[Column]:
    return [column("Budget a year", "money", answer.budget_curve, "budget"), *_priced(answer.budget_curve)]


def scenario_columns(answer: PlanAnswer) -> list[Column]:
    plans, totals = (answer, *answer.scenarios), [answer.total, *(one.total for one in answer.scenarios)]
    return [
        Column(
            "Scenario",
            "name",
            [
                ALTERNATIVES["plan"],
                *(one.name + " (misses its target)" * (one.target_met is False) for one in answer.scenarios),
            ],
        ),
        column("Replaced", "count", totals, "replacements"),
        column("Capital", "money", totals, "capital"),
        column("Running cost", "money", totals, "running_cost"),
        Column("Failures", "number", [total.failures.mean for total in totals]),
        column("Saves", "money", plans, "saving"),
    ]
