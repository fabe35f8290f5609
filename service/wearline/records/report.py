"""The account of how a log was read."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from wearline.cautions.kind import Caution
from wearline.tables.ledger import Merge, SkipRecord
from wearline.tables.table import Part

SkipReason = Literal[
    "preventive",
    "cancelled",
    "other_type",
    "not_a_breakdown",
    "replacement_not_done",
    "after_as_of",
    "no_asset",
    "no_failure_time",
    "unreadable_time",
    "too_many_cells",
]
OrderKind = Literal["corrective", "replacement", "preventive", "other"]


@dataclass(frozen=True, slots=True)
class TypeReading:
    code: str
    read_as: OrderKind
    rows: int


@dataclass(frozen=True)
class RegisterReading:
    headers: tuple[str, ...]
    columns: Mapping[str, str]
    rows_read: int
    rows_used: int
    skipped: tuple[SkipRecord, ...]
    only_in_log: tuple[str, ...]
    only_in_register: tuple[str, ...]


@dataclass(frozen=True)
class ReadingReport:
    """rows_read = rows_used + rows_merged + rows_skipped."""

    headers: tuple[str, ...]
    columns: Mapping[str, str]  # field -> header
    cost_columns: tuple[str, ...]
    rows_read: int
    rows_used: int
    merged: tuple[Merge, ...]
    skipped: tuple[SkipRecord, ...]
    order_types: tuple[TypeReading, ...]
    warnings: tuple[Caution, ...]
    log_start: datetime
    thins_out_after: date | None
    asset_register: RegisterReading | None
    date_order: str | None = None
    downtime_unit: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    layout: str | None = None
    parts: tuple[Part, ...] = ()

    @property
    def rows_merged(self) -> int:
        return len(self.merged)

    @property
    def rows_skipped(self) -> int:
        return sum(len(skipped.rows) for skipped in self.skipped)
