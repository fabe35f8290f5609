"""Each function runs its route's upload, so it takes the same fields and gives the same figures."""

from collections.abc import Mapping
from typing import Any, TypeVar

from wearline.errors import InputError
from wearline.limits import Limits
from wearline.notebook.results import AdviceResult, FitResult, PlanResult, Presentable, ReportResult
from wearline.notebook.sources import Source, content_of
from wearline.operations.declaration import quiet
from wearline.operations.saved_case import read_saved_case
from wearline.operations.shared.problems import validate

_Result = TypeVar("_Result", bound=Presentable)


def advise(
    log: Source | None = None,
    *,
    register: Source | None = None,
    settings: Source | None = None,
    **fields: Any,
) -> AdviceResult:
    """Repair or replace each asset: `advise("orders.csv", replacement_cost=30000)`.

    `log` and `register` are each a path, bytes, or a pandas or Polars DataFrame. The keywords are the fields
    of /v1/advice/upload, and win over those in `settings`, a saved case. Raises `InputError`.
    """
    return _answer(AdviceResult, {"file": log, "register": register}, settings, fields)


def plan(
    log: Source | None = None,
    *,
    register: Source | None = None,
    settings: Source | None = None,
    **fields: Any,
) -> PlanResult:
    """Replacements within a budget: `plan("orders.csv", replacement_cost=30000, budget=60000)`.

    As `advise`, with the fields of /v1/plans/upload.
    """
    return _answer(PlanResult, {"file": log, "register": register}, settings, fields)


def report(
    log: Source, *, register: Source | None = None, settings: Source | None = None, **fields: Any
) -> ReportResult:
    """MTBF, MTTR, availability and what fails most: `report("orders.csv")`.

    As `advise`, with the fields of /v1/reports/upload.
    """
    return _answer(ReportResult, {"file": log, "register": register}, settings, fields)


def fit(lives: Source, *, settings: Source | None = None, **fields: Any) -> FitResult:
    """A lifetime distribution, from a table with a row for each unit: `fit("bearings.csv")`.

    As `advise`, with the fields of /v1/fits/lifetime/upload.
    """
    return _answer(FitResult, {"file": lives}, settings, fields)


def _answer(
    result: type[_Result],
    sources: Mapping[str, Source | None],
    settings: Source | None,
    fields: dict[str, Any],
) -> _Result:
    upload, limits = result.operation.upload, Limits()
    assert upload
    if all(source is None for source in sources.values()):
        raise InputError("/file", "Field required")
    saved = (
        {}
        if settings is None
        else read_saved_case(content_of(settings, "/settings", limits), upload.fields, limits)
    )
    question = validate(upload.fields, saved | {name: _plain(value) for name, value in fields.items()})
    files = {
        part: content_of(source, f"/{part}", limits, question.decimal_mark)  # type: ignore[attr-defined]
        for part, source in sources.items()
        if source is not None
    }
    return result.of(question, upload.run(files, question, limits, quiet))


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays, and a frame's columns, as JSON would give them."""
    if isinstance(value, Mapping):
        return {name: _plain(inner) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    to_list = getattr(value, "tolist", None) or getattr(value, "to_list", None)
    return to_list() if to_list else value
