"""`wearline plan FILE --replacement-cost NUMBER`."""

import argparse

from wearline.cli import log_command
from wearline.cli.exits import Exit
from wearline.cli.page import Page
from wearline.operations.plans.plan import PLAN
from wearline.operations.plans.plan_columns import (
    alternative_columns,
    budget_columns,
    planned_columns,
    scenario_columns,
    year_columns,
)
from wearline.operations.plans.plan_request import PlanFields
from wearline.operations.plans.plan_schema import PlanAnswer
from wearline.tables.sheets import pick

_ASSETS = (
    "Asset",
    "Group",
    "Replace on",
    "Plan years",
    "Age",
    "Next year's cost",
    "Repair limit",
    "Price",
    "Saves",
)
_YEARS = (
    "Year",
    "From",
    "Budget",
    "Replaced",
    "Capital",
    "Failures",
    "Failures, low",
    "Failures, high",
    "Running cost",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    log_command.add_arguments(parser, PLAN, "costs and budget", PlanFields)


def run(options: argparse.Namespace) -> Exit:
    return log_command.run(options, PLAN, _add_plan)


def _add_plan(page: Page, answer: PlanAnswer, whole: bool) -> None:
    going = [asset for asset in answer.assets if asset.replace_in][: log_command.MOST_ASSETS]
    if assets := answer.assets if whole else going:
        styles = ["bold" if asset.replace_in[:1] == [1] else "" for asset in assets]
        page.typed_table(pick(planned_columns(assets, answer), *_ASSETS), styles)
        log_command.say_how_many(page, len(assets), len(answer.assets))
    page.typed_table(pick(year_columns(answer), *_YEARS), [*[""] * len(answer.years), "bold"])
    if answer.budget_curve:
        page.typed_table(alternative_columns(answer))
        page.typed_table(budget_columns(answer))
    if answer.scenarios:
        page.typed_table(scenario_columns(answer))
    if answer.report.rows_read:
        page.say(answer.back_test.summary)
