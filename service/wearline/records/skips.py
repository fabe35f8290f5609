"""Why a row is left out."""

from collections.abc import Mapping

from wearline.records.options import ReadingOptions
from wearline.tables.ledger import Ledger, Skip

SKIPS = {
    "preventive": Skip("Preventive work is not a failure."),
    "cancelled": Skip("The order was cancelled or deleted."),
    "other_type": Skip("The order's type is not known as a repair or a replacement."),
    "not_a_breakdown": Skip("The breakdown flag is not set."),
    "replacement_not_done": Skip("The replacement is not finished."),
    "after_as_of": Skip("The order starts after `as_of`."),
    "no_asset": Skip("The row names no asset.", unusable=True),
    "no_failure_time": Skip("The row has no time of failure.", unusable=True),
    "unreadable_time": Skip("The time of failure is not a date that can be read.", unusable=True),
    "too_many_cells": Skip(
        "The row has more cells than the header, so they may have shifted.", unusable=True
    ),
    "part_replaced": Skip("The order replaces one component, not the asset.", reason="preventive"),
    "not_a_stop": Skip("The row is a warning or a notice, not a stop.", reason="not_a_breakdown"),
    "before_log_start": Skip("The order starts before `log_start`.", reason="after_as_of"),
    "before_coverage": Skip("The order starts before the log is complete.", reason="after_as_of"),
    "repeated_order": Skip("A newer file or sheet has the same order.", reason="cancelled"),
    "not_data": Skip("The row is a group's heading, or continues the one above.", reason="no_asset"),
    "placeholder_asset": Skip("The id stands for an unknown asset.", reason="no_asset"),
}
REGISTER_SKIPS = {
    "no_asset": SKIPS["no_asset"],
    "not_data": SKIPS["not_data"],
    "too_many_cells": SKIPS["too_many_cells"],
    "after_as_of": Skip("The asset was installed after `as_of`."),
    "repeated_asset": Skip("Another row describes the same asset.", reason="no_asset"),
}


def ledger_for(options: ReadingOptions, skips: Mapping[str, Skip] = SKIPS) -> Ledger:
    return Ledger(skips, {name: getattr(options, name) for name in ("columns", "register_columns", "trust")})
