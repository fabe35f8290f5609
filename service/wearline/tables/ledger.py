"""Collects what happened to each row, and everything that the caller should know about the reading."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from wearline.tables.cells import Positions

Severity = Literal["serious", "check", "note"]
_ROWS_NAMED = 5
# Those that the readers in this package raise.
_WARNINGS: dict[str, tuple[Severity, str]] = {
    "rows_unusable": ("check", "Rows could not be used. The list of skipped rows gives the reasons."),
    "mixed_time_zones": (
        "check",
        "Some times carry a UTC offset and others do not; those were read as UTC. Set `time_zone` if they "
        "are local.",
    ),
    "serial_dates": (
        "check",
        "Plain numbers were read as spreadsheet dates (45292 is 1 January 2024). If they are meter "
        "readings, the result is wrong: send dates.",
    ),
}


class Skip(NamedTuple):
    """One cause for leaving a row out."""

    message: str
    unusable: bool = False  # the row should have counted, so `rows_unusable` warns of it
    reason: str = ""  # the broader name that the answer files it under; by default the cause's own


class ReadingWarning(NamedTuple):
    code: str
    message: str
    severity: Severity
    remedy: Mapping[str, object] | None = None


class SkippedRows(NamedTuple):
    reason: str
    cause: str
    message: str
    rows: tuple[int, ...]


class MergedRow(NamedTuple):
    row: int
    into_row: int


class Ledger:
    """Rows are given by their numbers: one, or an array of them."""

    def __init__(self, skips: Mapping[str, Skip], warnings: Mapping[str, tuple[Severity, str]]) -> None:
        self.used = 0
        self._skips, self._meanings = skips, {**_WARNINGS, **warnings}
        self._merged: list[MergedRow] = []
        self._skipped: dict[str, list[int]] = defaultdict(list)
        self._warned: dict[str, list[Positions]] = {}
        self._remedies: dict[str, Mapping[str, object] | None] = {}

    def merge(self, rows: Positions, into_rows: Positions) -> None:
        order = np.argsort(rows)
        self._merged += map(MergedRow, rows[order].tolist(), into_rows[order].tolist())

    def skip(self, cause: str, rows: ArrayLike) -> None:
        if np.size(rows):
            self._skipped[cause] += np.atleast_1d(rows).tolist()
            if self._skips[cause].unusable:
                self.warn("rows_unusable", rows)

    def warn(
        self,
        code: str,
        rows: ArrayLike | None = None,
        *,
        message: str = "",
        severity: Severity | None = None,
        send: Mapping[str, object] | None = None,
    ) -> None:
        """One warning per code, however often it is raised. An empty array of rows raises none.

        A code that the ledger was not given needs a `message`, and is a `check` by default.
        """
        if rows is not None and not np.size(rows):
            return
        self._warned.setdefault(code, []).append(np.atleast_1d([] if rows is None else rows).astype(np.intp))
        self._remedies[code] = send
        usual_severity, usual_message = self._meanings.get(code, ("check", ""))
        self._meanings[code] = severity or usual_severity, message or usual_message

    @property
    def unusable(self) -> int:
        """How many rows were skipped although they should have counted."""
        return sum(len(rows) for cause, rows in self._skipped.items() if self._skips[cause].unusable)

    def merged(self) -> tuple[MergedRow, ...]:
        return tuple(self._merged)

    def skipped(self) -> tuple[SkippedRows, ...]:
        return tuple(
            SkippedRows(skip.reason or cause, cause, skip.message, tuple(sorted(self._skipped[cause])))
            for cause, skip in self._skips.items()
            if cause in self._skipped
        )

    def warnings(self) -> tuple[ReadingWarning, ...]:
        warnings = (
            ReadingWarning(
                code, message + _rows_named(np.unique(np.concatenate(rows))), severity, self._remedies[code]
            )
            for code, rows in self._warned.items()
            for severity, message in [self._meanings[code]]
        )
        return most_serious_first(warnings)


def most_serious_first(warnings: Iterable[ReadingWarning]) -> tuple[ReadingWarning, ...]:
    return tuple(sorted(warnings, key=lambda warning: get_args(Severity).index(warning.severity)))


def _rows_named(rows: Positions) -> str:
    more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
    named = ", ".join(map(str, rows[:_ROWS_NAMED]))
    return f" Row{'s' if len(rows) > 1 else ''} {named}{more}." if named else ""
