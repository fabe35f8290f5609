"""From work orders and a budget to a plan: as JSON, or from the bytes of a file."""

from collections.abc import Mapping

import numpy as np

from wearline.advice.fleet import work_for
from wearline.cautions.kind import by_severity
from wearline.limits import Limits
from wearline.operations.advice.reading import FILES, read_files, read_rows
from wearline.operations.advice.run import advice_fields, advice_on
from wearline.operations.declaration import Operation, Progress, Upload, quiet
from wearline.operations.plans.plan_examples import VANS
from wearline.operations.plans.plan_fields import plan_fields
from wearline.operations.plans.plan_schema import PlanAnswer, PlanFields, PlanRequest, PlanUploadFields
from wearline.operations.plans.plan_tables import TABLES
from wearline.operations.plans.plan_warnings import plan_warnings
from wearline.operations.plans.plan_wording import plan_summary
from wearline.operations.plans.plan_workbook import plan_sheets
from wearline.planning.back_test import back_test
from wearline.planning.plan import check_size, make_plan
from wearline.records.arrays import Histories

# The shares of the whole at which the advice, and then the plan, are done.
_ADVISED, _PLANNED = 0.3, 0.75


def _between(progress: Progress, start: float, end: float) -> Progress:
    return lambda step, share: progress(step, start + (end - start) * share)


def _plan(
    histories: Histories, request: PlanFields, limits: Limits, pointer: str, progress: Progress = quiet
) -> PlanAnswer:
    years, factor = request.horizon, limits.work_factor
    check_size(histories, years, factor)
    advice = advice_on(
        histories, request, work_for(histories, factor, pointer), _between(progress, 0, _ADVISED)
    )
    advised = advice_fields(histories, advice)
    budget = None if request.budget is None else np.broadcast_to(request.budget, years)
    planning, testing = _between(progress, _ADVISED, _PLANNED), _between(progress, _PLANNED, 1)
    plan = make_plan(advice, years, budget, seed=request.seed, work_factor=factor, progress=planning)
    work = work_for(histories, factor, pointer)
    trial = back_test(advice, request.seed, work, lambda share: testing("Back-testing", share))
    warnings = by_severity([*plan_warnings(plan, trial), *advised["warnings"]])
    words = {"summary": plan_summary(plan, trial, warnings, histories.as_of), "warnings": warnings}
    return PlanAnswer.model_validate(advised | plan_fields(plan, trial, advised) | words)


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
    examples=(VANS,),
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
