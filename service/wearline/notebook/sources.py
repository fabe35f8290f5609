"""A path, bytes or a data frame as the bytes of a file, so that all are read by the same rules."""

import csv
import io
import os
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from wearline.errors import InputError, TooLargeError
from wearline.limits import Limits


class DataFrame(Protocol):
    """Of pandas or of Polars. Neither is imported here."""

    @property
    def columns(self) -> Any: ...


Source: TypeAlias = str | os.PathLike[str] | bytes | DataFrame


def content_of(source: Source, pointer: str, limits: Limits, decimal_mark: str | None = None) -> bytes:
    """A frame's numbers are written with `decimal_mark`, which the files beside it may need."""
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).expanduser().open("rb") as file:
                content = file.read(limits.max_body_bytes + 1)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise InputError(pointer, f"Cannot read {str(source)[:200]!r}: {reason}") from error
    elif isinstance(source, bytes):
        content = source
    elif hasattr(source, "iter_columns") or hasattr(source, "reset_index"):
        content = _as_csv(source, decimal_mark or ".")
    else:
        message = (
            f"Input should be a path, bytes, or a pandas or Polars DataFrame, not {type(source).__name__}"
        )
        raise InputError(pointer, message)
    if len(content) > limits.max_body_bytes:
        raise TooLargeError(pointer, f"It is over {limits.max_body_bytes:,} bytes (WEARLINE_MAX_BODY_BYTES)")
    return content


def _as_csv(frame: Any, decimal_mark: str) -> bytes:
    columns = [[str(name), *_cells(values, decimal_mark)] for name, values in _columns(frame)]
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(zip(*columns, strict=True))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _columns(frame: Any) -> Iterator[tuple[object, list[Any]]]:
    """Each one's name and values, with None for what is missing."""
    if hasattr(frame, "iter_columns"):
        yield from ((column.name, column.to_list()) for column in frame.iter_columns())
        return
    # An index with a name holds data, such as the asset's id.
    named = [
        name for name in frame.index.names if name is not None and name not in getattr(frame, "columns", ())
    ]
    frame = frame.reset_index(named) if named else frame
    for name, column in (frame.to_frame() if frame.ndim == 1 else frame).items():
        yield name, column.astype(object).where(column.notna(), None).tolist()


def _cells(values: Sequence[Any], decimal_mark: str) -> list[str]:
    # pandas has no type for dates, and holds each as its midnight.
    are_days = all(one.time() == time() and not one.tzinfo for one in values if isinstance(one, datetime))

    def cell(value: Any) -> str:
        if isinstance(value, float):
            return _number(value).replace(".", decimal_mark)
        if isinstance(value, datetime):
            return value.date().isoformat() if are_days else value.isoformat(sep=" ")
        if isinstance(value, timedelta):
            return f"{_number(value.total_seconds()).replace('.', decimal_mark)} s"
        return "" if value is None else str(value)

    return list(map(cell, values))


def _number(value: float) -> str:
    if value != value:
        return ""
    # pandas turns whole numbers, such as ids, into floats as soon as one is missing.
    text = str(int(value)) if value.is_integer() else repr(float(value))
    # In a file, 1.125 might be a thousand and more.
    return f"{text}0" if len(text.partition(".")[2]) == 3 and "e" not in text else text
