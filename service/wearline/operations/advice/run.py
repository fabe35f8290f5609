"""From work orders to a decision per asset: as JSON, or from the bytes of a file."""

from collections.abc import Mapping
from typing import Any

from wearline.advice.fleet import FleetAdvice, advise_fleet, work_for
from wearline.cautions.kind import by_severity
from wearline.limits import Limits
from wearline.operations.advice.examples import COMPRESSOR_ORDERS
from wearline.operations.advice.fields import asset_fields, group_fields
from wearline.operations.advice.log_warnings import oddity_warnings
from wearline.operations.advice.reading import FILES, read_files, read_rows
from wearline.operations.advice.reading_schema import WorkOrderReport
from wearline.operations.advice.schema import (
    AdviceAnswer,
    AdviceFields,
    AdviceRequest,
    AdviceUploadFields,
    GroupAdvice,
)
from wearline.operations.advice.summaries import fleet_summary, group_summary
from wearline.operations.advice.tables import asset_rows, unused_rows
from wearline.operations.advice.warnings import fleet_warnings, group_warnings
from wearline.operations.advice.workbook import advice_sheets
from wearline.operations.declaration import Operation, Progress, Upload, quiet
from wearline.records.arrays import Histories
from wearline.work import Work

_READING_SHARE = 0.3


def advice_on(
    histories: Histories, request: AdviceFields, work: Work, progress: Progress = quiet
) -> FleetAdvice:
    def fitted(share: float) -> None:
        progress("Fitting", _READING_SHARE + (1 - _READING_SHARE) * share)

    return advise_fleet(histories, request.terms(), request.seed, work, fitted)


def advice_fields(histories: Histories, advice: FleetAdvice) -> dict[str, Any]:
    """The fields of an `AdviceAnswer`."""
    groups = [
        GroupAdvice(**group_fields(group), summary=group_summary(group), warnings=group_warnings(group))
        for group in advice.groups
    ]
    report = WorkOrderReport.of(histories.report)
    warnings = by_severity([*fleet_warnings(advice, groups), *oddity_warnings(histories), *report.warnings])
    return {
        "summary": fleet_summary(advice, warnings),
        "warnings": warnings,
        "yearly_saving": advice.yearly_saving,
        "time_unit": histories.time_unit,
        "as_of": histories.as_of,
        "groups": groups,
        "assets": asset_fields(advice),
        "report": report,
    }


def _advise(
    histories: Histories, request: AdviceFields, limits: Limits, pointer: str, progress: Progress = quiet
) -> AdviceAnswer:
    advice = advice_on(histories, request, work_for(histories, limits.work_factor, pointer), progress)
    return AdviceAnswer.model_validate(advice_fields(histories, advice))


def advise_from_file(
    files: Mapping[str, bytes], fields: AdviceUploadFields, limits: Limits, progress: Progress = quiet
) -> AdviceAnswer:
    progress("Reading the work orders", 0.0)
    return _advise(read_files(files, fields, limits), fields, limits, "/file", progress)


def _run(request: AdviceRequest, limits: Limits) -> AdviceAnswer:
    return _advise(read_rows(request, limits), request, limits, "/work_orders")


ADVICE = Operation(
    name="advice",
    operation_id="advise",
    title="Repair or replace, from work orders",
    description="Tests a log of work orders for wear by age, use or the count of repairs, and finds when to "
    "replace. Gives an action, a date and a repair limit for every asset, most urgent first.",
    request=AdviceRequest,
    answer=AdviceAnswer,
    run=_run,
    examples=(COMPRESSOR_ORDERS,),
    chart="advice.draw_advice",
    tables={"assets": asset_rows, "rows": unused_rows},
    workbook=advice_sheets,
    upload=Upload(
        operation_id="advise_from_file",
        title="Repair or replace, from an exported file",
        description="The same as /v1/advice, for a CSV, TSV or XLSX export from SAP PM, Maximo, Odoo, "
        "ERPNext or a spreadsheet. Times and rates are in hours unless `time_unit` says otherwise.",
        form_name="AdviceUpload",
        files=FILES,
        fields=AdviceUploadFields,
        run=advise_from_file,
    ),
)
