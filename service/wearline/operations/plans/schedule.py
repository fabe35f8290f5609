"""The schedule of replacements under a budget, from tables of costs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from wearline.cautions import schedules
from wearline.cautions.kind import Caution, by_severity
from wearline.errors import TooLargeError
from wearline.limits import Limits
from wearline.operations.declaration import Operation
from wearline.operations.plans.schedule_schema import (
    EXAMPLES,
    ScheduleAnswer,
    ScheduledAsset,
    ScheduleRequest,
    ScheduleYear,
)
from wearline.operations.shared.wording import figure
from wearline.planning.cost_tables import TabledFleet, fleet_from_tables, tabling_work
from wearline.planning.schedule import PROMISED_GAP, Schedule, Scheduler, scheduling_work
from wearline.solver.numerics import Mask
from wearline.text import counted, listing
from wearline.work import Work


def make_schedule(request: ScheduleRequest, limits: Limits) -> ScheduleAnswer:
    assets, years = request.assets, len(request.budget)
    _check_size(request, limits)
    fleet = fleet_from_tables(
        ages=[asset.age for asset in assets],
        prices=[asset.replacement_cost for asset in assets],
        running_costs=[asset.running_costs for asset in assets],
        resale_values=[asset.resale_values for asset in assets],
        years=years,
        interest_rate=request.interest_rate,
    )
    scheduler = Scheduler(fleet.costs)
    unlimited = scheduler.solve(None)
    schedule = scheduler.solve(np.array(request.budget), work_factor=limits.work_factor)
    by_year = {
        "year": range(1, years + 1),
        "budget": request.budget,
        "capital": schedule.capital.tolist(),
        "replacements": schedule.replaced.sum(axis=0).tolist(),
        "resale_income": fleet.costs.resale_income(schedule.replaced).sum(axis=0).tolist(),
        "running_cost": fleet.costs.running_costs(schedule.replaced).sum(axis=0).tolist(),
        "capital_without_budget": unlimited.capital.tolist(),
    }
    by_asset = {
        "id": [asset.id for asset in assets],
        "replace_in": years_of_replacement(schedule.replaced),
        "replace_in_without_budget": years_of_replacement(unlimited.replaced),
        "economic_life": fleet.economic_lives.tolist(),
        "extra_cost": schedule.extra_costs.tolist(),
    }
    return ScheduleAnswer.model_validate(
        {
            "summary": _summary(schedule, unlimited),
            "warnings": by_severity(_warnings(request, fleet, schedule, unlimited)),
            "extra_cost": schedule.extra_cost,
            "lower_bound": schedule.lower_bound,
            "proved_best": schedule.is_proved_best,
            "saving": schedule.saving,
            **{
                name: [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
                for name, table in (("years", by_year), ("assets", by_asset))
            },
        }
    )


def years_of_replacement(replaced: Mask) -> list[list[int]]:
    return [[year for year, is_due in enumerate(row, 1) if is_due] for row in replaced.tolist()]


def gap_warnings(schedule: Schedule) -> Iterator[Caution]:
    if (gap := schedule.extra_cost - schedule.lower_bound) > PROMISED_GAP * schedule.lower_bound:
        yield schedules.NOT_PROVED_BEST.found(gap=figure(gap))


def _check_size(request: ScheduleRequest, limits: Limits) -> None:
    if (assets := len(request.assets)) > limits.max_rows:
        raise TooLargeError(
            "/assets", f"A schedule takes at most {limits.max_rows:,} assets (WEARLINE_MAX_ROWS)"
        )
    longest = max(len(asset.running_costs) for asset in request.assets)
    Work(limits.work_factor, "/assets").require(
        tabling_work(assets, longest) + scheduling_work(assets, len(request.budget)),
        "Plan fewer years, or split the fleet and its budget.",
    )


def _summary(schedule: Schedule, unlimited: Schedule) -> str:
    years = counted(len(schedule.capital), "year")
    if not unlimited.replaced.any():
        return f"Replace nothing: no asset comes due within {years}."
    shortfall = f"With no limit on the budget, the present cost would be {figure(schedule.extra_cost)} lower."
    if not schedule.replaced.any():
        return f"The budget pays for none of the replacements that are due within {years}. {shortfall}"
    total = f"{counted(int(schedule.replaced.sum()), 'replacement')} in {years}"
    if now := int(schedule.replaced[:, 0].sum()):
        action = f"Replace {counted(now, 'asset')} now, for {figure(schedule.capital[0])}"
    else:
        action = f"Replace nothing until year {schedule.replaced.any(axis=0).argmax() + 1}"
    return (
        f"{action}. The plan has {total}, for {figure(schedule.capital.sum())}, and saves "
        f"{figure(schedule.saving)} in present value against replacing nothing. "
        f"{shortfall if schedule.extra_cost > 0 else 'More money would save nothing.'}"
    )


def _warnings(
    request: ScheduleRequest, fleet: TabledFleet, schedule: Schedule, unlimited: Schedule
) -> Iterator[Caution]:
    def about(marked: Mask) -> dict[str, Any]:
        names = [request.assets[at].id for at in np.flatnonzero(marked)]
        return {"assets": names, "which": f"{counted(len(names), 'asset')} ({listing(names, 5)})"}

    too_dear = unlimited.replaced.any(axis=1) & (fleet.costs.price > max(request.budget))
    if max(request.budget) > 0 and too_dear.any():
        price = figure(fleet.costs.price[too_dear].max())
        yield schedules.DEARER_THAN_ANY_BUDGET.found(price=price, **about(too_dear))
    if (outrun := fleet.outruns_table(schedule.replaced)).any():
        yield schedules.BEYOND_THE_DATA.found(span="The schedule runs", **about(outrun))
    if (unsettled := (fleet.economic_lives == fleet.table_years) & ~outrun).any():
        span = "The economic life may run"
        yield schedules.BEYOND_THE_DATA.found(severity="check", span=span, **about(unsettled))
    yield from gap_warnings(schedule)


def _asset_rows(answer: ScheduleAnswer) -> Iterator[list[object]]:
    yield [*ScheduledAsset.model_fields]
    for asset in answer.assets:
        yield [" ".join(map(str, cell)) if isinstance(cell, list) else cell for _, cell in asset]


def _year_rows(answer: ScheduleAnswer) -> Iterator[list[object]]:
    yield [*ScheduleYear.model_fields]
    yield from ([cell for _, cell in year] for year in answer.years)


SCHEDULE = Operation(
    name="schedules",
    operation_id="schedule_replacements",
    title="Schedule replacements within a budget",
    description="Which assets to replace in which year, at the least present cost, with no year over its "
    "budget. An asset may be replaced more than once. `lower_bound` shows how near that is to the best.",
    request=ScheduleRequest,
    answer=ScheduleAnswer,
    run=make_schedule,
    examples=EXAMPLES,
    chart="schedules.draw_schedule",
    tables={"assets": _asset_rows, "years": _year_rows},
)
