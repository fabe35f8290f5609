"""Reading a table of lives."""

from wearline.cautions.kind import WarningKind

ALL_FAILED = WarningKind(
    "all_failed",
    "check",
    "No column gives the state, so every unit was taken to have failed. Leaving out the units that still "
    "work makes lives look too short: add them, or name the state in `columns` as `failed`.",
)
REMOVALS_ARE_FAILURES = WarningKind(
    "removals_are_failures",
    "check",
    "No column gives the state, so {removals} was taken as a failure.",
    "If some were planned, name a column that says which as `failed`, and list the rest in `failed_codes`.",
)
AS_OF_ASSUMED = WarningKind(
    "as_of_assumed",
    "check",
    "Units with no removal date were taken to have run until the latest date in the file, {day}.",
    "If the export is newer, set `as_of`, or lives look too short.",
)
COUNT_ASSUMED = WarningKind("count_assumed", "check", "Rows with no count were taken as one unit each.")
REPAIR_HISTORIES = WarningKind(
    "repair_histories",
    "serious",
    "Each {column} has several rows with rising ages, like the repairs of a machine. Those are not separate "
    "lives.",
    "Send them to /v1/fits/repairable as gaps, or to advice. If they are separate units, set `unit` to null "
    "in `columns`.",
)
