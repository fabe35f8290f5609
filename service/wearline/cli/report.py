"""`wearline report FILE`."""

import argparse

from wearline.cli import log_command
from wearline.cli.exits import Exit
from wearline.cli.page import Page
from wearline.operations.reports.downloads import asset_columns, group_columns, pareto_columns
from wearline.operations.reports.run import REPORT
from wearline.operations.reports.schema import ReportAnswer, ReportFields
from wearline.tables.sheets import pick

_FIGURES = "Failures", "MTBF", "MTBF low", "MTBF high", "MTTR", "Availability", "Trend", "Repair cost"
_MOST_ROWS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    log_command.add_arguments(parser, REPORT, "the period", ReportFields)


def run(options: argparse.Namespace) -> Exit:
    return log_command.run(options, REPORT, _add_figures)


def _add_figures(page: Page, answer: ReportAnswer, whole: bool) -> None:
    most = None if whole else _MOST_ROWS
    page.typed_table(pick(group_columns(answer, most), "Group", "Assets", *_FIGURES))
    assets = sorted(answer.assets, key=lambda asset: -asset.failures)[:most]
    page.typed_table(pick(asset_columns(assets, answer.time_unit), "Asset", *_FIGURES))
    log_command.say_how_many(page, len(assets), len(answer.assets))
    for name in ("components", "causes"):
        if getattr(answer.pareto, name):
            page.typed_table(pareto_columns(answer, name, most))
