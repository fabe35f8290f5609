"""The warnings of a forecast. With `life_data` it also carries those of the fit."""

from wearline.cautions.kind import WarningKind

IMPLAUSIBLE_AGE = WarningKind(
    "implausible_age",
    "serious",
    "Fewer than one unit in a million reaches the age of {names} under its lifetime, so it is forecast to "
    "fail almost at once.",
    "Check that age and lifetime are in the same unit.",
)
COSTS_MISSING = WarningKind(
    "costs_missing",
    "serious",
    "The cost is too low: failure_cost or planned_cost is missing, and taken as 0, for {names}.",
)
SHARED_STOCK = WarningKind(
    "shared_stock",
    "check",
    "The rows have different lifetimes, but the stock is one pool for all of them.",
    "If they need different spares, forecast each kind on its own.",
)
APPROXIMATE = WarningKind(
    "approximate",
    "check",
    "A lifetime is too widely scattered for the finest time grid, so its means may be out by {error} or "
    "more.",
)
OVERDUE = WarningKind(
    "overdue", "note", "Replaced at once, as due or overdue, and counted in period 1: {units} ({names})."
)
DUE_TOGETHER = WarningKind(
    "due_together",
    "note",
    "pool_stock is for the long run, when replacements have spread out. The units of {names} will come due "
    "together for several cycles yet.",
    "Order for those dates apart from the pool.",
)
