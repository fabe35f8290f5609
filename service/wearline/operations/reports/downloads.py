"""A reliability report as tables to download, and as a workbook to hand on."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields
from typing import Any

from wearline.operations.reports.schema import (
    AssetReliability,
    BoundedFigure,
    GroupReliability,
    MonthReliability,
    ParetoEntry,
    PeriodFigures,
    ReportAnswer,
)
from wearline.tables.sheets import Column, Paragraph, SheetTable, Worksheet, pick

Rows = Iterator[Sequence[object]]
_BOUNDED = ("mtbf", "mttr", "availability")
_MOST_ON_SUMMARY = 10
PARETO_TITLES = {"assets": "Asset", "components": "Component", "causes": "Cause"}
UNNAMED = "(not given)"
_TERMS = (
    "A failure is one outage: orders that overlap count once. Planned work is no failure, and no downtime.",
    "Uptime is the time in service less the downtime after failures. It is calendar time, not running time.",
    "MTBF is uptime over failures. MTTR is the mean time from a failure until the asset ran again.",
    "Availability is uptime over uptime plus downtime.",
    "Low and high are 90% bounds. An asset that never failed has only a lower bound on its MTBF.",
    "Trend is by Laplace's test at the 5% level, so about one steady asset in twenty shows one by chance.",
)


def _names(row: type[Any]) -> list[str]:
    return [field.name for field in fields(row)]


def _flat_rows(answer: ReportAnswer, row: type[Any], entries: Sequence[Any]) -> Rows:
    paths = [
        (name, end) for name in _names(row) for end in (_names(BoundedFigure) if name in _BOUNDED else [""])
    ]
    yield [*(f"{name}.{end}".rstrip(".") for name, end in paths), "time_unit"]
    for entry in entries:
        cells = (
            getattr(getattr(entry, name), end, None) if end else getattr(entry, name) for name, end in paths
        )
        yield [*(str(cell).lower() if isinstance(cell, bool) else cell for cell in cells), answer.time_unit]


def _pareto_rows(answer: ReportAnswer) -> Rows:
    yield ["list", *_names(ParetoEntry)]
    for name, entries in answer.pareto:
        yield from ([name, *astuple(entry)] for entry in entries)


def _unused_rows(answer: ReportAnswer) -> Rows:
    report, overlaps = answer.report, "It overlaps another order, and is part of that outage."
    merged = [(one.row, "merged", one.into_row, overlaps, "merged") for one in report.merged]
    skipped = [(row, one.reason, None, one.message, one.cause) for one in report.skipped for row in one.rows]
    yield "row", "outcome", "into_row", "message", "cause"
    yield from sorted([*merged, *skipped], key=lambda row: row[0])


TABLES = {
    "assets": lambda answer: _flat_rows(answer, AssetReliability, answer.assets),
    "groups": lambda answer: _flat_rows(answer, GroupReliability, answer.groups),
    "months": lambda answer: _flat_rows(answer, MonthReliability, answer.months),
    "pareto": _pareto_rows,
    "rows": _unused_rows,
}


def figure_columns(entries: Sequence[PeriodFigures], unit: str) -> list[Column]:
    def bounded(
        name: str, title: str, unit: str, factor: float = 1, decimals: int | None = None
    ) -> Iterator[Column]:
        for end, header in (("estimate", title), ("low", f"{title} low"), ("high", f"{title} high")):
            cells = [getattr(getattr(entry, name), end, None) for entry in entries]
            yield Column(f"{header} ({unit})", "number", [cell and cell * factor for cell in cells], decimals)

    safe = [getattr(entry, "safe_to_act", None) for entry in entries]
    return [
        Column("Failures", "count", [entry.failures for entry in entries]),
        *bounded("mtbf", "MTBF", unit),
        *bounded("mttr", "MTTR", unit),
        *bounded("availability", "Availability", "%", 100, decimals=2),
        Column("Trend", "name", [getattr(entry, "trend", None) for entry in entries]),
        Column(f"Uptime ({unit})", "number", [entry.uptime for entry in entries]),
        Column(f"Downtime ({unit})", "number", [entry.downtime for entry in entries]),
        Column("Repair cost", "money", [entry.repair_cost for entry in entries]),
        Column("Planned cost", "money", [entry.planned_cost for entry in entries]),
        Column("Safe to act", "name", [None if one is None else "yes" if one else "no" for one in safe]),
    ]


def asset_columns(assets: Sequence[AssetReliability], unit: str) -> list[Column]:
    return [
        Column("Asset", "name", [asset.id for asset in assets]),
        Column("Group", "name", [asset.group for asset in assets]),
        *figure_columns(assets, unit),
    ]


def group_columns(answer: ReportAnswer, most: int | None = None) -> list[Column]:
    """The groups with the most failures, if there are several, and then the fleet."""
    groups = sorted(answer.groups, key=lambda group: -group.failures)[:most] if len(answer.groups) > 1 else []
    return [
        Column("Group", "name", [*(group.group or UNNAMED for group in groups), "All assets"]),
        Column("Assets", "count", [*(group.assets for group in groups), len(answer.assets)]),
        *figure_columns([*groups, answer.fleet], answer.time_unit),
    ]


def pareto_columns(answer: ReportAnswer, name: str, most: int | None = None) -> list[Column]:
    entries: list[ParetoEntry] = getattr(answer.pareto, name)[:most]
    return [
        Column(PARETO_TITLES[name], "name", [entry.name or UNNAMED for entry in entries]),
        Column("Failures", "count", [entry.failures for entry in entries]),
        Column("Share", "percent", [entry.failures / answer.fleet.failures for entry in entries]),
        Column(f"Downtime ({answer.time_unit})", "number", [entry.downtime for entry in entries]),
        Column("Cost", "money", [entry.cost for entry in entries]),
    ]


def _summary(answer: ReportAnswer) -> Iterator[Paragraph | SheetTable]:
    yield Paragraph("Reliability report", "title")
    yield Paragraph(answer.summary, "lead")
    serious = (one.message for one in answer.warnings if one.severity == "serious")
    yield from (Paragraph(f"Serious: {message}", "serious") for message in serious)
    shown = "Group", "Assets", "Failures", "MTBF", "MTBF low", "MTBF high", "MTTR", "Availability", "Trend"
    yield SheetTable(pick(group_columns(answer, _MOST_ON_SUMMARY), *shown), has_total=len(answer.groups) > 1)
    for name, entries in answer.pareto:
        if entries:
            yield Paragraph(f"Most failures, by {PARETO_TITLES[name].lower()}", "heading")
            yield SheetTable(pareto_columns(answer, name, _MOST_ON_SUMMARY))
    if checks := [Paragraph(one.message) for one in answer.warnings if one.severity == "check"]:
        yield from (Paragraph("Worth a look", "heading"), *checks)


def _definitions(answer: ReportAnswer) -> Iterator[Paragraph]:
    report = answer.report
    yield Paragraph("What the words mean", "heading")
    yield from map(Paragraph, _TERMS)
    yield Paragraph("What was read", "heading")
    yield Paragraph(
        f"Rows: {report.rows_used:,} used, {report.rows_merged:,} merged, {report.rows_skipped:,} skipped"
    )
    yield Paragraph("Columns: " + ", ".join(f"{name} = {header}" for name, header in report.columns.items()))
    yield from (Paragraph(one.message, "quiet") for one in answer.warnings if one.severity == "note")


def report_sheets(request: object, answer: ReportAnswer) -> list[Worksheet]:
    months = Column("Month", "name", [month.month for month in answer.months])
    return [
        Worksheet("Summary", list(_summary(answer))),
        Worksheet("Assets", [SheetTable(asset_columns(answer.assets, answer.time_unit))]),
        Worksheet("Groups", [SheetTable(group_columns(answer))]),
        Worksheet("Months", [SheetTable([months, *figure_columns(answer.months, answer.time_unit)])]),
        *(
            Worksheet(name.capitalize(), [SheetTable(pareto_columns(answer, name))])
            for name in ("components", "causes")
            if getattr(answer.pareto, name)
        ),
        Worksheet("Definitions", list(_definitions(answer))),
    ]
