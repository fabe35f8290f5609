"""Advice as columns for people, which the workbook and the command line both choose from."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from wearline.operations.advice.phrases import duration, durations, unit_for
from wearline.operations.advice.schema import AdviceAnswer, AssetAdvice, GroupAdvice
from wearline.operations.advice.trust_schema import BackTest
from wearline.tables.clock import SECONDS_PER, TimeUnit
from wearline.tables.sheets import Column, Kind


def column(header: str, kind: Kind, rows: Iterable[Any], field: str) -> Column:
    cells = [getattr(row, field) for row in rows]
    return Column(header, kind, list(map(_day, cells)) if kind == "date" else cells)


def times(header: str, cells: Sequence[float | None], unit: TimeUnit) -> Column:
    """In a unit that suits the middle one."""
    known, years = sorted(cell for cell in cells if cell), SECONDS_PER[unit] / SECONDS_PER["years"]
    name, per_year = unit_for(known[len(known) // 2] * years if known else 1)
    return Column(f"{header} ({name})", "number", [cell and cell * years * per_year for cell in cells])


def _day(moment: datetime | None) -> date | None:
    return moment.date() if moment else None


def _words(code: str | None) -> str | None:
    return code and code.replace("_", " ")


def _notes(asset: AssetAdvice) -> str | None:
    return ", ".join(note for note in ("down", "silent") if getattr(asset, note)) or None


def asset_columns(assets: Sequence[AssetAdvice], unit: TimeUnit) -> list[Column]:
    ends = [asset.replace_by_interval if asset.replace_by else None for asset in assets]
    return [
        column("Asset", "name", assets, "id"),
        column("Group", "name", assets, "group"),
        Column("Action", "name", [_words(asset.action) for asset in assets]),
        column("Due", "date", assets, "replace_by"),
        Column("Earliest", "date", [pair and _day(pair[0]) for pair in ends]),
        Column("Latest", "date", [pair and (_day(pair[1]) or "never") for pair in ends]),
        column("Chance it is due", "percent", assets, "replace_probability"),
        times("Age", [asset.age for asset in assets], unit),
        column("Failures", "count", assets, "failures"),
        column("Spent", "money", assets, "spent"),
        column("Size", "number", assets, "size"),
        column("Last year's failures", "count", assets, "last_year_failures"),
        column("Next year's failures", "number", assets, "yearly_failures"),
        column("Last year's repairs", "money", assets, "last_year_cost"),
        column("Next year's cost", "money", assets, "yearly_cost"),
        column("Successor's yearly cost", "money", assets, "yearly_cost_if_replaced"),
        column("Repair limit", "money", assets, "repair_limit"),
        column("Price", "money", assets, "replacement_cost"),
        column("Break-even price", "money", assets, "break_even_price"),
        Column("Quote gains", "money", [asset.quote.margin if asset.quote else None for asset in assets]),
        Column("Safe to act", "name", ["yes" if asset.safe_to_act else "NO" for asset in assets]),
        Column("Notes", "name", list(map(_notes, assets))),
        column("Reason", "prose", assets, "reason"),
    ]


def cut_columns(test: BackTest) -> list[Column]:
    kinds: dict[str, tuple[str, Kind]] = {
        "failures": ("Failures", "count"),
        "repair_cost": ("Repair cost", "money"),
    }
    labels = {"forecast": "forecast", "rival": "time before", "actual": "actual"}
    figures = (
        column(f"{name}, {label}", kind, rows, field)
        for quantity, (name, kind) in kinds.items()
        for rows in [[getattr(cut, quantity) for cut in test.cuts]]
        if any(row.actual for row in rows)
        for field, label in labels.items()
    )
    return [column("From", "date", test.cuts, "cut_at"), column("To", "date", test.cuts, "ends_at"), *figures]


def _rule(group: GroupAdvice, unit: TimeUnit) -> tuple[str | None, str | None]:
    """When to replace a typical asset, and the interval for that."""
    optimum, years = group.optimum, SECONDS_PER[unit] / SECONDS_PER["years"]
    if optimum and optimum.time and group.time_interval:
        life, (low, high) = optimum.time * years, group.time_interval
        return duration(life), durations(life, low * years, high and high * years)
    if optimum and group.n_interval:
        fewest, most = group.n_interval
        return f"failure {optimum.n:,}", f"{fewest:,} to {'never' if most is None else f'{most:,}'}"
    return None, None


def group_columns(answer: AdviceAnswer) -> list[Column]:
    groups = answer.groups
    rules, intervals = zip(*(_rule(group, answer.time_unit) for group in groups), strict=True)
    return [
        Column("Group", "name", [group.group or ("(none)" if len(groups) > 1 else None) for group in groups]),
        Column("Status", "name", [_words(group.status) for group in groups]),
        column("Assets", "count", groups, "asset_count"),
        column("Failures", "count", groups, "failures"),
        Column("Wears by", "name", [_words(group.basis) for group in groups]),
        Column("Replace at", "name", rules),
        Column("90% interval", "name", intervals),
        Column("Price", "money", [group.costs.replacement_cost for group in groups]),
        Column("Mean repair", "money", [group.costs.cost_per_repair for group in groups]),
    ]
