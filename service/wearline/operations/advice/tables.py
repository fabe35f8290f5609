"""Advice as tables to download."""

from collections.abc import Iterator

from wearline.operations.advice.schema import AdviceAnswer, AssetAdvice

_MERGED = "It overlaps another order, and is part of that outage."


def asset_rows(answer: AdviceAnswer, *planned: str) -> Iterator[list[object]]:
    """`planned` are a plan's own columns. New ones go last, for programs that read by position."""
    fields = answer.model_dump(mode="json", include={"assets", "time_unit", "as_of"})
    assets, names = fields.pop("assets"), list(AssetAdvice.model_fields)
    names[names.index("history") : names.index("history") + 1] = planned
    names[names.index("age") : names.index("age")] = fields
    names[names.index("replace_by_interval") : names.index("repair_limit")] = (
        "replace_by_earliest",
        "replace_by_latest",
    )
    names[names.index("quote") :] = "quote_worth_it", "quote_margin"
    yield list(names)
    for asset in assets:
        earliest, latest = asset["replace_by_interval"] or (None, None)
        quote = {f"quote_{name}": value for name, value in (asset["quote"] or {}).items()}
        cells = asset | fields | quote | {"replace_by_earliest": earliest, "replace_by_latest": latest}
        yield [cell_of(cells.get(name)) for name in names]


def cell_of(value: object) -> object:
    return (
        str(value).lower()
        if isinstance(value, bool)
        else " ".join(map(str, value))
        if isinstance(value, list)
        else value
    )


def unused_rows(answer: AdviceAnswer) -> Iterator[tuple[object, ...]]:
    """The rows of the log that were merged or skipped."""
    report = answer.report
    merged = [(one.row, "merged", one.into_row, _MERGED, "merged") for one in report.merged]
    skipped = [(row, one.reason, None, one.message, one.cause) for one in report.skipped for row in one.rows]
    yield "row", "outcome", "into_row", "message", "cause"
    yield from sorted([*merged, *skipped], key=lambda row: row[0])
