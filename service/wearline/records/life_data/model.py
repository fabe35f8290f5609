"""What goes into the reading of a table of lives, and what comes out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from wearline.cautions.kind import Caution
from wearline.records.life_data.states import StateReading
from wearline.tables import DateOrder, DecimalMark, TimeUnit
from wearline.tables.cells import Flags, Numbers
from wearline.tables.ledger import SkipRecord


@dataclass(frozen=True, kw_only=True)
class LifeReadingOptions:
    columns: Mapping[str, str | None] = field(default_factory=dict)
    failed_codes: Sequence[str] = ()
    covariates: Sequence[str] = ()
    labels: Sequence[str] = ()
    time_unit: TimeUnit = "hours"
    as_of: date | None = None
    log_start: date | None = None
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class LifeReport:
    headers: tuple[str, ...]
    columns: Mapping[str, str]
    rows_read: int
    rows_used: int
    rows_skipped: int
    skipped: tuple[SkipRecord, ...]
    states: Sequence[StateReading]
    time_unit: TimeUnit | None
    date_order: DateOrder | None
    encoding: str | None
    delimiter: str | None
    sheet: str | None
    warnings: tuple[Caution, ...]


@dataclass(frozen=True)
class LifeTable:
    """The rows that were used. `after` equals `time` unless the failure lies in an interval."""

    time: Numbers
    failed: Flags
    entry: Numbers
    count: Numbers
    after: Numbers
    modes: list[str]
    covariates: dict[str, Numbers | list[str]]
    report: LifeReport
