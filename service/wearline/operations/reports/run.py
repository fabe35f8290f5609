"""From work orders to a reliability report: as JSON, or from the bytes of a file."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from datetime import time
from itertools import repeat
from typing import Any, TypeVar

import numpy as np

from wearline.cautions.kind import by_severity
from wearline.errors import InputError
from wearline.limits import Limits
from wearline.operations.advice.reading import FILES, read_files, read_rows
from wearline.operations.advice.reading_schema import WorkOrderReport
from wearline.operations.declaration import Operation, Progress, Upload, quiet
from wearline.operations.reports import downloads, wording
from wearline.operations.reports.examples import PUMP_ORDERS
from wearline.operations.reports.schema import (
    AssetReliability,
    BoundedFigure,
    GroupReliability,
    MonthReliability,
    ParetoEntry,
    ParetoLists,
    ReliabilityFigures,
    ReportAnswer,
    ReportRequest,
    ReportUploadFields,
)
from wearline.operations.shared.collector import collector_paused
from wearline.records import Histories
from wearline.reliability.bounds import Estimates
from wearline.reliability.figures import Figures, Ranking, reliability
from wearline.reliability.period import Period
from wearline.solver.numerics import Array
from wearline.tables.clock import find_zone
from wearline.tables.timestamps import datetime_of, instant_of

# By a trend of 0, 1 or −1.
_DIRECTIONS = np.array(["steady", "worse", "better"], dtype=object)
_Row = TypeVar("_Row")


def _cells(values: Array, known: bool = True) -> Iterable[float | None]:
    if not known:
        return repeat(None)
    finite = np.isfinite(values)
    return (values if finite.all() else np.where(finite, values, np.array(None))).tolist()  # type: ignore[no-any-return]


def _bounded(figure: Estimates) -> list[BoundedFigure | None]:
    rows = np.fromiter(map(BoundedFigure, *map(_cells, (figure.estimate, figure.low, figure.high))), object)
    rows[np.isnan(figure.estimate) & np.isnan(figure.low)] = None
    return rows.tolist()  # type: ignore[no-any-return]


def _rows(row: type[_Row], **columns: Iterable[Any]) -> list[_Row]:
    return list(map(row, *(columns[field.name] for field in fields(row))))  # type: ignore[arg-type]


def _figure_columns(figures: Figures, period: Period) -> dict[str, Iterable[Any]]:
    totals = figures.totals
    return {
        "failures": totals.failures.astype(int).tolist(),
        "uptime": totals.uptime.tolist(),
        "downtime": _cells(totals.downtime, period.has_durations),
        "repair_cost": _cells(totals.repair_cost, period.has_costs),
        "planned_cost": _cells(totals.planned_cost, period.has_costs),
        "mtbf": _bounded(figures.mtbf),
        "mttr": _bounded(figures.mttr),
        "availability": _bounded(figures.availability),
    }


def _pareto_rows(ranking: Ranking, period: Period) -> list[ParetoEntry]:
    return _rows(
        ParetoEntry,
        name=ranking.name,
        failures=ranking.failures.astype(int).tolist(),
        downtime=_cells(ranking.downtime, period.has_durations),
        cost=_cells(ranking.cost, period.has_costs),
    )


def _start(log: Histories, given: float | None, pointer: str) -> float:
    if not log.has_log:
        raise InputError(pointer, "A report needs work orders. A register alone shows no failures.")
    start, end = log.starts_at if given is None else max(given, log.starts_at), log.as_of.timestamp()
    if given is not None and given >= end:
        raise InputError("/since", f"It lies at or after the end of the log, {log.as_of:%Y-%m-%d %H:%M}.")
    if start >= end:
        message = (
            "The log starts and ends at one moment. Give log_start and as_of, the period that it covers."
        )
        raise InputError("/log_start", message)
    return start


@collector_paused()
def _report(log: Histories, request: ReportRequest | ReportUploadFields, pointer: str) -> ReportAnswer:
    zone = find_zone(request.time_zone)
    start = _start(log, instant_of(request.since, zone, time.min) if request.since else None, pointer)
    found, reading = reliability(log, start, zone), WorkOrderReport.of(log.report)
    warnings = by_severity([*wording.warnings(log, found, zone), *reading.warnings])
    serious = [one for one in warnings if one.severity == "serious"]
    ids, groups = log.assets.id, log.assets.group
    doubted = {name for one in serious for name in one.assets or ids}
    is_safe = [name not in doubted for name in ids]
    doubted_groups = {group for group, safe in zip(groups, is_safe, strict=True) if not safe}

    def rows(row: type[_Row], figures: Figures, **own: Iterable[Any]) -> list[_Row]:
        trend = _DIRECTIONS[figures.scatter.trend].tolist()
        return _rows(row, **own, **_figure_columns(figures, found.period), trend=trend)

    return ReportAnswer(
        summary=wording.summary(log, found, zone, warnings),
        safe_to_act=not serious,
        warnings=warnings,
        time_unit=log.time_unit,
        since=datetime_of(start),
        as_of=log.as_of,
        fleet=rows(ReliabilityFigures, found.fleet, safe_to_act=[not serious])[0],
        groups=rows(
            GroupReliability,
            found.groups,
            group=found.group_names,
            assets=found.group_sizes.tolist(),
            safe_to_act=[name not in doubted_groups for name in found.group_names],
        ),
        assets=rows(AssetReliability, found.assets, id=ids, group=groups, safe_to_act=is_safe),
        pareto=ParetoLists(**{name: _pareto_rows(one, found.period) for name, one in found.rankings.items()}),
        months=rows(MonthReliability, found.months, month=found.month_names),
        report=reading,
    )


def report_from_file(
    files: Mapping[str, bytes], form: ReportUploadFields, limits: Limits, progress: Progress = quiet
) -> ReportAnswer:
    progress("Reading the work orders", 0.0)
    return _report(read_files(files, form, limits), form, "/file")


REPORT = Operation(
    name="reports",
    operation_id="report_reliability",
    title="MTBF, MTTR and availability, from work orders",
    description="What a log shows, with 90% bounds: for the fleet, each group, each asset and each month, "
    "with the trend and Pareto lists. It needs no price, so it is also a quick way to see how a log is read.",
    request=ReportRequest,
    answer=ReportAnswer,
    run=lambda request, limits: _report(read_rows(request, limits), request, "/work_orders"),
    examples=(PUMP_ORDERS,),
    chart="reports.draw_report",
    tables=downloads.TABLES,
    workbook=downloads.report_sheets,
    upload=Upload(
        operation_id="report_reliability_from_file",
        title="MTBF, MTTR and availability, from an exported file",
        description="The same as /v1/reports, for a CSV, TSV or XLSX export. Times are in hours unless "
        "`time_unit` says otherwise.",
        form_name="ReportUpload",
        files=FILES | {"file": "The work orders: CSV, TSV or XLSX."},
        fields=ReportUploadFields,
        run=report_from_file,
    ),
)
