"""From work orders and a budget to a plan: as JSON, or from the bytes of a file."""

from collections.abc import Mapping

import numpy as np

from wearline.economics.decisions import decide, prices_of
from wearline.economics.prices import Prices
from wearline.errors import InputError
from wearline.limits import Limits
from wearline.models.watch import Watch
from wearline.operations.advice.reading import FILES, read_files, read_rows
from wearline.operations.advice.run import advice_fields, fit
from wearline.operations.declaration import Operation, Progress, Upload, quiet
from wearline.operations.plans.plan_examples import EXAMPLES
from wearline.operations.plans.plan_fields import plan_fields, scenario_fields
from wearline.operations.plans.plan_request import PlanFields, PlanRequest, PlanUploadFields
from wearline.operations.plans.plan_schema import PlanAnswer
from wearline.operations.plans.plan_tables import TABLES
from wearline.operations.plans.plan_warnings import plan_warnings
from wearline.operations.plans.plan_wording import plan_summary
from wearline.operations.plans.plan_workbook import plan_sheets
from wearline.planning.back_test import back_test
from wearline.planning.plan import Plan, Planner
from wearline.records.arrays import Histories


def _checked_prices(watch: Watch, fields: PlanFields, limits: Limits, place: str) -> list[Prices]:
    try:
        prices, by_asset = prices_of(watch, fields.terms()), np.zeros(len(watch.current))
        by_asset[np.concatenate(watch.assets_of)] = np.concatenate([own.replacement_cost for own in prices])
        fields.goal().check(watch, by_asset, limits.work_factor)
    except InputError as error:
        error.pointer = place + error.pointer
        raise
    return prices


def _plan(
    histories: Histories, request: PlanFields, limits: Limits, pointer: str, progress: Progress = quiet
) -> PlanAnswer:
    watch, variants = Watch(histories), [request, *map(request.under, request.scenarios)]
    prices = [
        _checked_prices(watch, fields, limits, f"/scenarios/{at - 1}" * (at > 0))
        for at, fields in enumerate(variants)
    ]
    fleet, plans = fit(watch, request, limits, pointer, progress, len(request.scenarios)), list[Plan]()
    progress("Scheduling", 0.7)
    for fields, own in zip(variants, prices, strict=True):
        goal, alike = (
            fields.goal(),
            [plan.planner for plan in plans if plan.planner.decision.terms == fields.terms()],
        )
        planner = next((one for one in alike if one.counts_failures == goal.counts_failures), None)
        planner = planner or Planner(
            alike[0].decision if alike else decide(fleet, own), goal.years, goal.counts_failures
        )
        plans.append(Plan(planner, goal, request.seed, limits.work_factor))
    plan, warnings = plans[0], plan_warnings(plans[0])
    progress("Back-testing", 0.85)
    trial = back_test(plan.planner.decision, request.seed)
    advised = advice_fields(plan.planner.decision, request, trial, warnings)
    progress("Forecasting", 0.9)
    scenarios = [
        scenario_fields(one.name, own) for one, own in zip(request.scenarios, plans[1:], strict=True)
    ]
    return PlanAnswer.model_validate(
        advised
        | plan_fields(plan, advised)
        | {"summary": plan_summary(plan, trial, advised), "scenarios": scenarios}
    )


def plan_from_file(
    files: Mapping[str, bytes], fields: PlanUploadFields, limits: Limits, progress: Progress = quiet
) -> PlanAnswer:
    progress("Reading the work orders", 0.0)
    return _plan(read_files(files, fields, limits), fields, limits, "/file", progress)


def _run(request: PlanRequest, limits: Limits) -> PlanAnswer:
    return _plan(read_rows(request, limits), request, limits, "/work_orders")


PLAN = Operation(
    name="plans",
    operation_id="plan_replacements",
    title="A replacement plan within a budget, from work orders",
    description="The advice of /v1/advice, and what to replace in which year with the money that there is. "
    "Forecasts failures, repair cost and downtime with 90% intervals, prices the alternatives and other "
    "budgets, and tests its own method on the later part of the log.",
    request=PlanRequest,
    answer=PlanAnswer,
    run=_run,
    examples=EXAMPLES,
    chart="plans.draw_plan",
    tables=TABLES,
    workbook=plan_sheets,
    upload=Upload(
        operation_id="plan_from_file",
        title="A replacement plan within a budget, from an exported file",
        description="The same as /v1/plans, for a CSV, TSV or XLSX export of work orders, and one of the "
        "asset register. Times and rates are in hours unless `time_unit` says otherwise.",
        form_name="PlanUpload",
        files=FILES,
        fields=PlanUploadFields,
        run=plan_from_file,
    ),
)
