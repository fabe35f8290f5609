"""`wearline advise FILE --replacement-cost NUMBER`."""

import argparse

from wearline.cli import log_command
from wearline.cli.exits import Exit
from wearline.cli.page import Page
from wearline.operations.advice.columns import asset_columns
from wearline.operations.advice.request_schema import AdviceFields
from wearline.operations.advice.run import ADVICE
from wearline.operations.advice.schema import AdviceAnswer
from wearline.tables.sheets import pick

_STYLES = {"replace_now": "bold red", "replace_at_next_failure": "yellow", "not_enough_data": "dim"}
_SHOWN = (
    "Asset",
    "Group",
    "Action",
    "Due",
    "Age",
    "Failures",
    "Next year's cost",
    "Repair limit",
    "Quote gains",
    "Notes",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    log_command.add_arguments(parser, ADVICE, "costs", AdviceFields)


def run(options: argparse.Namespace) -> Exit:
    return log_command.run(options, ADVICE, _add_assets)


def _add_assets(page: Page, answer: AdviceAnswer, whole: bool) -> None:
    assets = answer.assets[: None if whole else log_command.MOST_ASSETS]
    columns = pick(asset_columns(assets, answer.time_unit), *_SHOWN)
    page.typed_table(columns, [_STYLES.get(asset.action, "") for asset in assets])
    log_command.say_how_many(page, len(assets), len(answer.assets))
