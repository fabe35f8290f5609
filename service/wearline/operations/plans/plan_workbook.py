"""A plan as a workbook to hand on: summary, assets, years and assumptions."""

from wearline.operations.advice.workbook import (
    MOST_ON_SUMMARY,
    Blocks,
    assumptions,
    back_test_blocks,
    more_assets,
    opening,
    warnings_of,
)
from wearline.operations.plans.plan_columns import (
    alternative_columns,
    budget_columns,
    planned_columns,
    scenario_columns,
    year_columns,
)
from wearline.operations.plans.plan_request import PlanFields
from wearline.operations.plans.plan_schema import PlanAnswer
from wearline.tables.sheets import Paragraph, SheetTable, Worksheet, pick
from wearline.text import counted

_SAVES = (
    "Saves is the present value against replacing nothing. It counts the state that the fleet is left in, so "
    "it is not just the difference in capital and running cost."
)
_TERMS = (
    "Action and Due know no budget. The plan is in Replace on and Plan years: a replacement is made at the "
    "start of a year, and its whole price counts against that year's budget. Nothing carries over.",
    "Running cost is that of repairs and of their downtime. It does not count against the budget.",
    "Low and high are a 90% prediction interval. That of a total is narrower than the sum of its years'.",
    _SAVES,
)


def _summary(answer: PlanAnswer) -> Blocks:
    yield from opening(f"Replacement plan for {counted(len(answer.years), 'year')}", answer)
    if going := [asset for asset in answer.assets if asset.replace_in]:
        columns = planned_columns(going[:MOST_ON_SUMMARY], answer)
        yield Paragraph("First to go", "heading")
        yield SheetTable(pick(columns, "Asset", "Replace on", "Age", "Next year's cost", "Price", "Saves"))
        yield from more_assets(len(going))
    if answer.budget_curve:
        yield Paragraph("Against other ways", "heading")
        yield SheetTable(alternative_columns(answer))
        yield Paragraph(_SAVES, "quiet")
    if answer.scenarios:
        yield Paragraph("Scenarios", "heading")
        yield SheetTable(scenario_columns(answer))
    yield Paragraph("How the method did on this log", "heading")
    yield Paragraph(answer.back_test.summary)
    yield from warnings_of(answer.warnings, "check", "Worth a look")


def _years(answer: PlanAnswer) -> Blocks:
    yield Paragraph("Year by year", "heading")
    yield SheetTable(year_columns(answer), has_total=True)
    if answer.budget_curve:
        yield Paragraph("At other budgets", "heading")
        yield SheetTable(budget_columns(answer))
    yield from back_test_blocks(answer)


def plan_sheets(request: PlanFields, answer: PlanAnswer) -> list[Worksheet]:
    return [
        Worksheet("Summary", list(_summary(answer))),
        Worksheet("Assets", [SheetTable(planned_columns(answer.assets, answer))]),
        Worksheet("Years", list(_years(answer))),
        assumptions(request, answer, *_TERMS),
    ]
