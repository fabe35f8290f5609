"""Advice as a workbook to hand on: summary, assets, years and assumptions."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from wearline.cautions.kind import Caution
from wearline.operations.advice.columns import asset_columns, cut_columns, group_columns
from wearline.operations.advice.reading_schema import ReadingFields
from wearline.operations.advice.request_schema import AdviceFields
from wearline.operations.advice.schema import AdviceAnswer
from wearline.operations.advice.trust import last_year_in_words
from wearline.tables.sheets import Column, Paragraph, SheetTable, Worksheet, pick
from wearline.text import counted

MOST_ON_SUMMARY = 20
_YEARS_AHEAD = 10
Blocks = Iterator[Paragraph | SheetTable]


def opening(title: str, answer: AdviceAnswer) -> Blocks:
    yield Paragraph(title, "title")
    yield Paragraph(
        f"As of {answer.as_of:%Y-%m-%d}, for {counted(len(answer.assets), 'asset')}. Money is at today's "
        "prices.",
        "quiet",
    )
    yield Paragraph(answer.summary, "lead")
    yield Paragraph(
        "Safe to act: yes." if answer.safe_to_act else "Safe to act: NO.",
        "quiet" if answer.safe_to_act else "serious",
    )
    if answer.last_year:
        yield Paragraph(last_year_in_words(answer.last_year))
    yield from (
        Paragraph(f"Serious: {one.message}", "serious")
        for one in answer.warnings
        if one.severity == "serious"
    )


def warnings_of(warnings: Sequence[Caution], severity: str, heading: str) -> Blocks:
    if found := [Paragraph(one.message) for one in warnings if one.severity == severity]:
        yield from (Paragraph(heading, "heading"), *found)


def back_test_blocks(answer: AdviceAnswer) -> Blocks:
    yield Paragraph("How the method did on this log", "heading")
    yield Paragraph(answer.back_test.summary)
    if answer.back_test.cuts:
        yield SheetTable(cut_columns(answer.back_test))


def more_assets(count: int) -> Blocks:
    if count > MOST_ON_SUMMARY:
        yield Paragraph(f"The sheet Assets has the other {count - MOST_ON_SUMMARY:,}.", "quiet")


def _summary(answer: AdviceAnswer) -> Blocks:
    yield from opening("Repair or replace", answer)
    if due := [asset for asset in answer.assets if asset.replace_by]:
        columns = asset_columns(due[:MOST_ON_SUMMARY], answer.time_unit)
        yield Paragraph("First to go", "heading")
        yield SheetTable(
            pick(columns, "Asset", "Action", "Due", "Age", "Next year's cost", "Repair limit", "Price")
        )
        yield from more_assets(len(due))
    yield from warnings_of(answer.warnings, "check", "Worth a look")


def _years(answer: AdviceAnswer) -> Blocks:
    failures, costs, prices = Counter[int](), dict[int, float](), defaultdict[int, list[float]](list)
    for asset in answer.assets:
        for past in asset.history:
            failures[past["year"]] += past["failures"]
            if past["cost"] is not None:
                costs[past["year"]] = costs.get(past["year"], 0) + past["cost"]
        if asset.replace_by:
            prices[asset.replace_by.year].append(asset.replacement_cost)
    ahead = range(answer.as_of.year, answer.as_of.year + _YEARS_AHEAD + 1)
    yield Paragraph("Falling due, by calendar year", "heading")
    yield SheetTable(
        [
            Column("Year", "year", ahead),
            Column("Assets", "count", [len(prices[year]) for year in ahead]),
            Column("Their price", "money", [sum(prices[year]) for year in ahead]),
        ]
    )
    yield Paragraph(
        "Each asset counts once, and no budget applies. A plan also counts its successors.", "quiet"
    )
    before = range(min(failures, default=ahead[0]), ahead[0] + 1)
    yield Paragraph("The log of the assets in service", "heading")
    yield SheetTable(
        [
            Column("Year", "year", before),
            Column("Failures", "count", [failures[year] for year in before]),
            Column("Cost as booked", "money", [costs.get(year) for year in before]),
        ]
    )
    yield from back_test_blocks(answer)


def _given(request: AdviceFields, answer: AdviceAnswer) -> dict[str, object]:
    def share(value: float | None, otherwise: str) -> str:
        return otherwise if value is None else f"{100 * value:.4g}% a year"

    unit, report = answer.time_unit.removesuffix("s"), answer.report
    options = request.model_dump(include=set(ReadingFields.model_fields), exclude_defaults=True, mode="json")
    return {
        "Price of a replacement": request.replacement_cost,
        "Price per unit of size": request.replacement_cost_per_size,
        "Least price of a job": request.min_replacement_cost or None,
        "Years to repay a price where nothing wears": request.payback_years,
        "Planned work": "counted" if request.count_planned_work else "not counted",
        "Cost of a repair": "from the log" if request.cost_per_repair is None else request.cost_per_repair,
        f"Lost per {unit} down": request.reward_rate,
        f"Cost per {unit} of repair": request.repair_cost_rate,
        f"{unit.capitalize()}s to replace": request.replacement_time,
        f"Cost per {unit} of replacing": request.replacement_cost_rate,
        "Interest": share(request.yearly_interest, ""),
        "Inflation": share(request.yearly_inflation, "from the log, if it shows any"),
        "Loss of resale value": share(request.yearly_depreciation, "no resale"),
        **{
            f"Costs of {name}": _pairs(own.model_dump(exclude_none=True))
            for name, own in request.group_costs.items()
        },
        "Log complete from": f"{report.log_start:%Y-%m-%d}",
        "Rows of the log": f"{report.rows_used:,} used, {report.rows_merged:,} merged, "
        f"{report.rows_skipped:,} skipped",
        "Columns of the log": _pairs(report.columns),
        "Columns of the register": report.asset_register and _pairs(report.asset_register.columns),
        "Options for reading": _pairs(options) or None,
        "Seed": request.seed,
    }


def _pairs(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def assumptions(request: AdviceFields, answer: AdviceAnswer, *terms: str) -> Worksheet:
    """`terms` explain the workbook's words."""
    given = {name: value for name, value in _given(request, answer).items() if value is not None}
    lines = (
        f"{name}: {value:,.10g}" if isinstance(value, int | float) else f"{name}: {value}"
        for name, value in given.items()
    )
    shared = (
        "Due is when an asset's own running cost reaches the long-run yearly cost of a replacement. Earliest "
        "and Latest are a 90% interval for that date.",
        "Repair limit is the dearest repair, with its downtime, that the asset is worth today.",
        "Successor's yearly cost includes its price. Below the break-even price, replacing now pays.",
        "Safe to act is NO where a serious warning concerns the asset.",
    )
    blocks = (
        Paragraph("What was given, and read", "heading"),
        *map(Paragraph, lines),
        Paragraph("What each group shows", "heading"),
        SheetTable(group_columns(answer)),
        Paragraph("What the words mean", "heading"),
        *map(Paragraph, (*shared, *terms)),
        *warnings_of(answer.warnings, "note", "For the record"),
    )
    return Worksheet("Assumptions", blocks)


def advice_sheets(request: AdviceFields, answer: AdviceAnswer) -> list[Worksheet]:
    return [
        Worksheet("Summary", list(_summary(answer))),
        Worksheet("Assets", [SheetTable(asset_columns(answer.assets, answer.time_unit))]),
        Worksheet("Years", list(_years(answer))),
        assumptions(request, answer),
    ]
