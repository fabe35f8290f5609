"""The warnings that a plan adds to those of its advice."""

from wearline.cautions.kind import WarningKind

TARGET_MISSED = WarningKind(
    "target_missed",
    "serious",
    "No plan that was found meets max_failures in {years}. This is the closest, and expects {failures} "
    "against {target} in the worst.",
    "{what_to_do}",
)
SERVICE_LIVES_MISSED = WarningKind(
    "service_lives_missed",
    "serious",
    "The `budget` keeps these past their service life: {which}.",
    "Raise it, or lengthen their lives.",
)
PLAN_BEYOND_THE_DATA = WarningKind(
    "plan_beyond_the_data",
    "check",
    "From year {year} the plan runs far past what has been seen: {share} of its failures fall at ages or "
    "failure counts over {times} times any in the log, where the forecast only carries on a trend.",
    "Rely on the earlier years only, and plan fewer `years`.",
)
SAVING_BEYOND_THE_DATA = WarningKind(
    "saving_beyond_the_data",
    "check",
    "Replacing nothing would take the assets to ages or failure counts over {times} times any in the log. "
    "So its cost, and the saving, only carry on a trend. The plan's own years are firmer.",
)
BUDGET_TOO_SMALL = WarningKind(
    "budget_too_small",
    "check",
    "The `budget` leaves {how_many} due but not replaced when the plan ends, a backlog of {backlog}: "
    "{which}.",
)
LIFE_TOO_SHORT_FOR_PLAN = WarningKind(
    "life_too_short_for_plan",
    "check",
    "The best life ({lives}) is too short for a plan that replaces only at the start of a year.",
    "Go by the advice's rule and dates, which cost less, and take the plan as a rough budget.",
)
PARTS_ON_FIXED_DATES = WarningKind(
    "parts_on_fixed_dates",
    "note",
    "Parts replaced at failure are in the repair cost, not the budget. The plan keeps its dates even for "
    "a part that has failed meanwhile, where the advice's rule counts each part's age anew, and costs "
    "less.",
)
PLAN_HAS_MORE_FAILURES = WarningKind(
    "plan_has_more_failures",
    "note",
    "The plan has more failures than replacing nothing ({planned} against {kept}): by this log, a new asset "
    "fails more often than those that go. Its failures cost less.",
)
