"""Why a row is left out, and what the reader warns of."""

from wearline.tables.ledger import Severity, Skip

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
    "placeholder_asset": Skip("The id stands for an unknown asset.", reason="no_asset"),
}
WARNINGS: dict[str, tuple[Severity, str]] = {
    "rows_unusable": (
        "check",
        "Rows that may be failures could not be used, which lengthens the working times around them. The "
        "list of skipped rows gives the reasons.",
    ),
    "breakdown_flag_used": (
        "check",
        "Orders without the breakdown flag were left out. If your site does not keep the flag, set "
        '`columns` to {"breakdown": null}.',
    ),
    "blank_type": ("check", "Orders without a type were counted as failures."),
    "failure_time_fallback": (
        "note",
        "The time of failure is empty, so the time of the report or of the start of work was used.",
    ),
    "dates_only": (
        "note",
        "The log has dates but no times of day. An asset's orders on one day count as one failure, and "
        "repair times taken from the dates are whole days, or 0.",
    ),
    "planned_end": ("check", "Repairs end at a planned or estimated time, since the log has no actual one."),
    "unusable_end": (
        "check",
        "The end or downtime is unreadable, or lies before the start. These failures count, with an "
        "unknown repair time.",
    ),
    "missing_end": (
        "note",
        "Orders have no end, but the asset failed again later or the order is closed. These failures "
        "count, with an unknown repair time that is part of the next working time.",
    ),
    "open_with_end": (
        "check",
        "Orders are still open and end after all else in the log, so that end was taken as a forecast: "
        "the asset is down, or not replaced yet. Set `as_of` to a later time if the work is done.",
    ),
    "long_open": (
        "check",
        "Orders have been open for more than 30 days, so their assets count as down. Close them if the "
        "assets are running.",
    ),
    "downtime_unit_assumed": (
        "check",
        "The downtime column names no unit, so it was read in `time_unit`. Set `downtime_unit` if that is "
        "wrong.",
    ),
    "downtime_disagrees": (
        "check",
        "The downtime column mostly disagrees with the start and end times, which were used wherever they "
        "have a time of day. Check `downtime_unit`.",
    ),
    "unreadable_cost": ("check", "Costs that are not numbers count as unknown."),
    "negative_cost": ("note", "Credits exceed the outage's costs, so its cost counts as unknown."),
    "zero_cost": (
        "check",
        "Some failures have a cost of 0. If it was booked elsewhere, the mean repair cost is too low.",
    ),
    "mixed_currencies": (
        "serious",
        "The cost column holds more than one currency. The amounts were not converted.",
    ),
    "costs_in_thousands": (
        "check",
        "A header gives money in thousands. It was not converted, so every other cost, price and rate must "
        "be in thousands too.",
    ),
    "repeated_costs": (
        "check",
        "Rows of one asset and time mostly have the same cost, and were added up. If that is the order's "
        "total on each of its lines, send one row for each order.",
    ),
    "dominant_outages": (
        "check",
        "A few outages, far longer than the rest, make up most of the downtime, and were believed. Check "
        "them for a mistyped end, or an order that was closed late.",
    ),
    "duplicate_rows": (
        "note",
        "Rows repeat another in every cell. They were merged, and their cost counted once.",
    ),
    "unreadable_install_date": ("check", "Install dates that could not be read were ignored."),
    "installed_before_log": (
        "note",
        "Assets were installed before the log begins, so their early failures are missing and they are "
        "observed from mid-life. If the log is complete since an earlier date, set `log_start`.",
    ),
    "installed_after_failure": (
        "check",
        "An install date lies after failures of the same asset. It was taken as a replacement, which "
        "starts a new cycle.",
    ),
    "asset_spellings": (
        "note",
        "Asset ids that differ only in letter case or spacing were taken as one asset.",
    ),
    "rounded_ids": (
        "serious",
        "Asset ids such as 1.23E+11 were rounded by a spreadsheet, so different assets may have become "
        "one. Export the file again.",
    ),
    "several_groups": ("check", "An asset appears in several groups. That of its latest order was used."),
    "isolated_time": (
        "serious",
        "A time lies far outside the rest of the log and stretches the working times. Check it for a "
        "mistyped year, or set `as_of` or `log_start`.",
    ),
    "register_empty": ("check", "The register is an empty file, so none was used. Export it again."),
    "one_asset_assumed": (
        "check",
        "No column names an asset, so the log was read as that of one machine. Name the column in "
        '`columns`, or confirm with {"asset": null}.',
    ),
    "end_as_failure_time": (
        "note",
        "The log gives only when work ended, which was taken as the time of failure.",
    ),
    "part_replaced": (
        "check",
        "Replacements that name a component renew only that part, not the asset. To study parts, set "
        "`replaced_at_failure`; if they do renew the asset, name their type in `replacement_codes`.",
    ),
    "long_orders": (
        "check",
        "Orders stayed open while their assets went on failing as usual, like alarms that were never "
        "reset. Their ends count as unknown. Correct them, or add long_orders to `trust` if they were "
        "real outages.",
    ),
    "meter_slips": (
        "note",
        "Meter readings that fit neither those before nor those after them were left out as typing slips.",
    ),
    "meter_resets": (
        "note",
        "Meters restarted or jumped for good. Use across each break was estimated at the asset's usual rate.",
    ),
}
REGISTER_SKIPS = {
    "no_asset": SKIPS["no_asset"],
    "too_many_cells": SKIPS["too_many_cells"],
    "after_as_of": Skip("The asset was installed after `as_of`."),
    "repeated_asset": Skip("Another row describes the same asset.", reason="no_asset"),
}
REGISTER_WARNINGS: dict[str, tuple[Severity, str]] = {
    "unreadable_install_date": WARNINGS["unreadable_install_date"],
    "costs_in_thousands": WARNINGS["costs_in_thousands"],
    "unreadable_number": (
        "check",
        "Ages, lives, sizes, costs or rates that cannot be right count as unknown.",
    ),
    "retirement_disagrees": (
        "check",
        "Assets are marked as in use, although their date of retirement has passed. The date was believed "
        "only if one flag marks every asset as active. To choose, set `retired` or `retired_at` to null in "
        "`register_columns`.",
    ),
    "repeated_assets": ("check", "Assets are listed more than once. The row of the newest unit was used."),
}
