"""A reliability report's request and answer."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from wearline.cautions.kind import Caution
from wearline.operations.advice.reading_schema import FileReadingFields, LogFields, WorkOrderReport
from wearline.operations.shared.base import RequestModel, ResponseModel
from wearline.operations.shared.forms import Moment
from wearline.records import TimeUnit

Direction = Literal["better", "worse", "steady"]


class ReportFields(RequestModel):
    since: Moment | None = Field(
        default=None,
        description="The ISO 8601 time from which to report; a date means the start of that day. By default, "
        "and at the earliest, the log's start.",
    )


class ReportRequest(ReportFields, LogFields):
    """Work orders, and the register if there is one."""


class ReportUploadFields(ReportFields, FileReadingFields):
    """How to read the file, where it does not settle that itself."""


# Rows are plain dataclasses: with a model for each, a large fleet took longer to list than to read.
@dataclass(slots=True)
class BoundedFigure:
    """With 90% bounds: the truth is below `low` one time in twenty, and above `high` as often."""

    estimate: Annotated[
        float | None, Field(description="What the period shows; null for an MTBF with no failure.")
    ]
    low: Annotated[float | None, Field(description="The lower bound.")]
    high: Annotated[float | None, Field(description="The upper bound; null if there is none.")]


@dataclass
class PeriodFigures:
    failures: Annotated[
        int, Field(description="Outages that began in the period. Orders that overlap are one.")
    ]
    uptime: Annotated[float, Field(description="Calendar time in service, less `downtime`.")]
    downtime: Annotated[
        float | None, Field(description="Time down after failures; null if the log has no durations.")
    ]
    repair_cost: Annotated[
        float | None, Field(description="The cost of those failures; null if the log has no costs.")
    ]
    planned_cost: Annotated[float | None, Field(description="The cost of planned work; null likewise.")]
    mtbf: Annotated[
        BoundedFigure | None,
        Field(description="Mean time between failures: uptime over failures. Null if it was not in service."),
    ]
    mttr: Annotated[
        BoundedFigure | None,
        Field(description="Mean time to restore, over the finished repairs; null if none has a duration."),
    ]
    availability: Annotated[
        BoundedFigure | None,
        Field(
            description="Uptime over uptime plus downtime, 0 to 1; null if no failure's downtime is known."
        ),
    ]


@dataclass
class ReliabilityFigures(PeriodFigures):
    trend: Annotated[
        Direction,
        Field(
            description="Whether failures became rarer or commoner in the period, by Laplace's test at the "
            "5% level. `steady` also where they are too few to tell."
        ),
    ]
    safe_to_act: Annotated[bool, Field(description="False while a warning that concerns it is serious.")]


@dataclass
class _Group:
    group: Annotated[str | None, Field(description="The group's name; null for the assets that have none.")]
    assets: Annotated[int, Field(description="How many assets it has, retired ones too.")]


@dataclass
class GroupReliability(ReliabilityFigures, _Group):
    pass


@dataclass
class _Asset:
    id: Annotated[str, Field(description="The asset's id.")]
    group: Annotated[str | None, Field(description="Its group, if it has one.")]


@dataclass
class AssetReliability(ReliabilityFigures, _Asset):
    pass


@dataclass
class _Month:
    month: Annotated[
        str, Field(description="Such as 2025-03, in `time_zone`. The first and last may be partial.")
    ]


@dataclass
class MonthReliability(PeriodFigures, _Month):
    pass


@dataclass(slots=True)
class ParetoEntry:
    name: Annotated[str | None, Field(description="Null, and last, for the failures that name none.")]
    failures: Annotated[int, Field(description="Its failures in the period.")]
    downtime: Annotated[float | None, Field(description="Their downtime; null if the log has no durations.")]
    cost: Annotated[float | None, Field(description="Their cost; null if the log has no costs.")]


class ParetoLists(ResponseModel):
    """Most failures first. A list is empty if no failure names one."""

    assets: list[ParetoEntry] = Field(description="The assets that failed.")
    components: list[ParetoEntry] = Field(description="By the log's `component` column.")
    causes: list[ParetoEntry] = Field(description="By the log's `cause` column.")


class ReportAnswer(ResponseModel):
    summary: str = Field(description="The fleet's figures, and what to look at first.")
    safe_to_act: bool = Field(description="False while any warning is serious.")
    warnings: list[Caution] = Field(description="What to know before quoting a figure, most serious first.")
    time_unit: TimeUnit = Field(description="The unit of every duration.")
    since: datetime = Field(description="The period's start.")
    as_of: datetime = Field(description="The period's end.")
    fleet: ReliabilityFigures = Field(description="All assets together. Its MTBF is that of one asset.")
    groups: list[GroupReliability] = Field(description="By name.")
    assets: list[AssetReliability] = Field(description="By id.")
    pareto: ParetoLists = Field(description="What fails most.")
    months: list[MonthReliability] = Field(description="The fleet in each calendar month.")
    report: WorkOrderReport = Field(description="How the log was read.")
