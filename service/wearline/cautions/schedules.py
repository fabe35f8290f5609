"""The warnings of a schedule within a budget."""

from wearline.cautions.kind import WarningKind

NOT_PROVED_BEST = WarningKind(
    "not_proved_best",
    "note",
    "The search ended at its limit (WEARLINE_WORK_FACTOR). A cheaper schedule may exist, but none can save "
    "more than {gap} against this one.",
)
DEARER_THAN_ANY_BUDGET = WarningKind(
    "dearer_than_any_budget",
    "check",
    "No year's budget can buy a replacement that is due, for {which}.",
    "Money does not carry over, so move some into one year: the dearest needs {price}.",
)
BEYOND_THE_DATA = WarningKind(
    "beyond_the_data",
    "serious",
    "{span} past the end of the cost tables, for {which}. Costs are taken to rise no further there, which "
    "may put off a replacement too long.",
    "Extend running_costs.",
)
