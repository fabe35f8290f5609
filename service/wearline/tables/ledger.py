"""Collects what happened to each row, and everything that the caller should know about the reading."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wearline.cautions.kind import Caution, Severity, WarningKind, by_severity
from wearline.cautions.reading import ROWS_UNUSABLE
from wearline.tables.cells import Positions

_ROWS_NAMED = 5


class Skip(NamedTuple):
    """One cause for leaving a row out."""

    message: str
    unusable: bool = False  # the row should have counted, so `rows_unusable` warns of it
    reason: str = ""  # the broader name that the answer files it under; by default the cause's own


class SkipRecord(NamedTuple):
    reason: str
    cause: str
    message: str
    rows: tuple[int, ...]


class Merge(NamedTuple):
    row: int
    into_row: int


class Ledger:
    """Rows are given by their numbers: one, or an array of them."""

    def __init__(
        self, skips: Mapping[str, Skip] | None = None, given: Mapping[str, Any] | None = None
    ) -> None:
        """`given` has the caller's lists and objects, to which a remedy must add."""
        self.used = 0
        self._skips, self._given = skips or {}, given or {}
        self._merged: list[Merge] = []
        self._skipped: dict[str, list[int]] = defaultdict(list)
        self._warned: dict[str, Caution] = {}
        self._warned_rows: dict[str, list[Positions]] = defaultdict(list)

    def merge(self, rows: Positions, into_rows: Positions) -> None:
        order = np.argsort(rows)
        self._merged += map(Merge, rows[order].tolist(), into_rows[order].tolist())

    def skip(self, cause: str, rows: ArrayLike) -> None:
        if np.size(rows):
            self._skipped[cause] += np.atleast_1d(rows).tolist()
            if self._skips[cause].unusable:
                self.warn(ROWS_UNUSABLE, rows)

    def warn(
        self,
        kind: WarningKind,
        rows: ArrayLike | None = None,
        *,
        severity: Severity | None = None,
        assets: Iterable[str] = (),
        send: Mapping[str, Any] | None = None,
        **facts: object,
    ) -> None:
        """One warning per kind, however often it is raised. An empty array of rows raises none."""
        if rows is not None and not np.size(rows):
            return
        whole = send and {name: _added(self._given.get(name), value) for name, value in send.items()}
        self._warned[kind.code] = kind.found(severity=severity, assets=assets, send=whole, **facts)
        self._warned_rows[kind.code].append(np.atleast_1d([] if rows is None else rows).astype(np.intp))

    @property
    def unusable(self) -> int:
        """How many rows were skipped although they should have counted."""
        return sum(len(rows) for cause, rows in self._skipped.items() if self._skips[cause].unusable)

    def merged(self) -> tuple[Merge, ...]:
        return tuple(self._merged)

    def skipped(self) -> tuple[SkipRecord, ...]:
        return tuple(
            SkipRecord(skip.reason or cause, cause, skip.message, tuple(sorted(self._skipped[cause])))
            for cause, skip in self._skips.items()
            if cause in self._skipped
        )

    def warnings(
        self,
        assets_of: Callable[[Positions], Sequence[str]] = lambda _: (),
        row_name: Callable[[int], str] = str,
    ) -> tuple[Caution, ...]:
        """A warning about some rows concerns their assets. A serious one concerns every asset."""
        found = []
        for code, one in self._warned.items():
            if len(rows := np.unique(np.concatenate(self._warned_rows[code]))):
                more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
                named = f"Row{'s' * (len(rows) > 1)} {', '.join(map(row_name, rows[:_ROWS_NAMED]))}{more}."
                assets = one.assets if one.assets or one.severity == "serious" else list(assets_of(rows))
                one = one.model_copy(update={"message": f"{one.message} {named}", "assets": assets})
            found.append(one)
        return tuple(by_severity(found))


def _added(given: Any, value: Any) -> Any:
    if not given:
        return value
    return {**given, **value} if isinstance(value, dict) else list(dict.fromkeys([*given, *value]))
