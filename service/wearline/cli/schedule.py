"""`wearline schedule FILE`."""

import argparse

from wearline.cli import json_command
from wearline.cli.exits import Exit
from wearline.cli.page import Page, PrintedColumn
from wearline.operations.plans.schedule import SCHEDULE
from wearline.operations.plans.schedule_schema import ScheduleAnswer, ScheduleRequest

_MOST_ASSETS = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    json_command.add_arguments(parser, csv="each asset's years")


def run(options: argparse.Namespace) -> Exit:
    return json_command.run(options, SCHEDULE, _page)


def _page(request: ScheduleRequest, answer: ScheduleAnswer) -> Page:
    page, years = Page(), answer.years
    page.say(answer.summary, style="bold")
    page.warn(answer.warnings)
    page.facts(
        {"Extra cost of the budget": answer.extra_cost, "No schedule has less than": answer.lower_bound}
    )
    page.table(
        [
            PrintedColumn("Year", [year.year for year in years]),
            PrintedColumn("Budget", [year.budget for year in years]),
            PrintedColumn("Spent", [year.capital for year in years]),
            PrintedColumn("Replacements", [year.replacements for year in years]),
            PrintedColumn("Running cost", [year.running_cost for year in years]),
            PrintedColumn("Spent with no limit", [year.capital_without_budget for year in years]),
        ]
    )
    assets = sorted(answer.assets, key=lambda asset: asset.replace_in[:1] or [len(years) + 1])[:_MOST_ASSETS]
    page.table(
        [
            PrintedColumn("Asset", [asset.id for asset in assets], numeric=False),
            PrintedColumn("Replace in year", [_years(asset.replace_in) for asset in assets], numeric=False),
            PrintedColumn(
                "With no limit", [_years(asset.replace_in_without_budget) for asset in assets], numeric=False
            ),
            PrintedColumn("Economic life", [asset.economic_life for asset in assets]),
            PrintedColumn("Extra cost", [asset.extra_cost for asset in assets]),
        ]
    )
    if len(assets) < len(answer.assets):
        page.say(
            f"The first {len(assets)} of {len(answer.assets):,} assets; --csv has them all.", style="dim"
        )
    return page


def _years(years: list[int]) -> str:
    return ", ".join(map(str, years)) or "keep"
