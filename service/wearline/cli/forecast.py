"""`wearline forecast FILE`."""

import argparse

from wearline.charts.phrases import span
from wearline.cli import json_command
from wearline.cli.exits import Exit
from wearline.cli.page import Page, PrintedColumn
from wearline.operations.plans.forecast import FORECAST
from wearline.operations.plans.forecast_schema import ForecastAnswer, ForecastRequest


def add_arguments(parser: argparse.ArgumentParser) -> None:
    json_command.add_arguments(parser, csv="the periods")


def run(options: argparse.Namespace) -> Exit:
    return json_command.run(options, FORECAST, _page)


def _page(request: ForecastRequest, answer: ForecastAnswer) -> Page:
    page, rows = Page(), [*answer.periods, answer.total]
    page.say(answer.summary, style="bold")
    page.warn(answer.warnings)
    columns = [PrintedColumn("Period", [*(one.period for one in answer.periods), "Total"])]
    for name in ("failures", "planned", "cost"):
        if name == "failures" or getattr(answer.total, name).mean:
            figures = [getattr(row, name) for row in rows]
            means = [one.mean if name == "cost" else f"{one.mean:,.2f}" for one in figures]
            ranges = [span(one.low, one.high) for one in figures]
            columns += [PrintedColumn(name.capitalize(), means), PrintedColumn("90% range", ranges)]
    page.table(columns, [*[""] * len(answer.periods), "bold"])
    chance = answer.stock_service_level
    page.facts(
        {
            "Expected demand in the lead time": answer.lead_time_demand,
            "Spares to hold": answer.stock,
            "Chance that they last": chance and f"{chance:.2%}",
            "Standing pool, reordered one for one": answer.pool_stock,
            "Demands that it meets at once": answer.fill_rate and f"{answer.fill_rate:.2%}",
        }
    )
    return page
