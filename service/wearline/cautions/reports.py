"""The warnings of a reliability report, beside those of reading its log."""

from wearline.cautions.kind import WarningKind

_COUNTED = "That time counts as running without a failure, so the MTBF may be too high."

STALE_LOG = WarningKind(
    "stale_log",
    "serious",
    "The log has no order after {last}, for far longer than its own pace explains. " + _COUNTED,
    "If the export ends there, set as_of to that date.",
)
HOLE_IN_LOG = WarningKind(
    "hole_in_log",
    "check",
    "No asset failed between {before} and {after}. " + _COUNTED,
    "If orders are missing, or the site was shut, set `since` to the later date.",
)
SILENT_ASSETS = WarningKind(
    "silent_assets",
    "check",
    "Quiet for far longer than usual, and perhaps out of service: {names}. " + _COUNTED,
    "Name those that are gone in retired_assets. If all still run, add silent_assets to `trust`.",
)
LATE_FIRST_ORDER = WarningKind(
    "late_first_order",
    "check",
    "Without an order for far longer than usual at first, and perhaps not yet in service: {names}. "
    + _COUNTED,
    "Give their installed_at, or set `since` to a date by which all were in service.",
)
ONLY_ASSETS_WITH_ORDERS = WarningKind(
    "only_assets_with_orders",
    "check",
    "There is no register, so assets without an order are missing, and {few} of these failed only once. "
    "The MTBF of the fleet and its groups is then too low.",
    "Send the register, with the assets that never failed.",
)
DURATIONS_MISSING = WarningKind(
    "durations_missing",
    "check",
    "{finding}",
    "If a column holds the end or the downtime, name it in `columns`.",
)
FAILURES_WITHOUT_COST = WarningKind(
    "failures_without_cost",
    "check",
    "{missing} of {failures} have no cost in the log, so repair_cost is too low.",
)
DOWN_AT_THE_END = WarningKind(
    "down_at_the_end",
    "check",
    "Orders that are still open make up {share} of the downtime: {names}. They count as down until as_of, "
    "and are no part of the MTTR.",
    "If they are only waiting to be closed, give them their end.",
)
FAILURES_BUNCH = WarningKind(
    "failures_bunch",
    "note",
    "Failures come in bunches: their count varies {dispersion} times as much as by chance, and the bounds "
    "are wider for it.",
)
