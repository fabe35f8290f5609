"""The warnings of advice, which a plan carries too."""

from wearline.cautions.kind import WarningKind

# The log as a whole
STALE_LOG = WarningKind(
    "stale_log",
    "serious",
    "The log has {none} failure after {last}. The {pause} from then to as_of are not counted as free of "
    "failures, but whatever happened in them is unknown.",
    "Send a newer export, or set as_of to that date.",
)
HOLE_IN_LOG = WarningKind(
    "hole_in_log",
    "check",
    "No asset failed between {start} and {end}. That counts as running without a fault.",
    "If orders are missing, or the site was shut, add them, or set log_start to the later date.",
)
INSTALL_DATE_DOUBTFUL = WarningKind(
    "install_date_doubtful",
    "check",
    "{how_many} share the install date {day}, and so are over twice as old as any other.",
    "If it stands for an unknown date, it hides wear: correct it, or leave it empty.",
)
DOMINANT_COST = WarningKind(
    "dominant_cost",
    "check",
    "Far dearer than any other repair, and so left out as mistyped: {repairs}.",
    "Correct it; if it bought a new asset, name its type in replacement_codes. If such repairs are real, "
    "give cost_per_repair.",
)
SILENT_ASSETS = WarningKind(
    "silent_assets",
    "check",
    "Quiet for far longer than usual, and so taken to be out of service: {which}. Next to nothing is "
    "forecast for them.",
    "{what_to_do}",
)
FLEET_TURNS_OVER = WarningKind(
    "fleet_turns_over",
    "note",
    "Assets keep appearing that the log had not shown before. So a plan's years are for the fleet as it will "
    "be, newcomers and all, and not the sum of the assets listed.",
    "A register would settle which assets there are.",
)
RETIRED_NOT_PLANNED = WarningKind(
    "retired_not_planned",
    "check",
    "Retired assets had {retired} of the {failures} in the log's last {years} years. The forecast is for the "
    "assets in service, so it leaves their share out.",
    "If some of them still run, or their successors are not listed, expect more.",
)
BACK_TEST_MISSED = WarningKind(
    "back_test_missed",
    "serious",
    "The latest back-test forecast {forecast} failures, and there were {actual}. The fit has since seen "
    "them, but may be too {way} as well.",
    "Look for a change in the fleet, its use or its record keeping; if there was one, set log_start to "
    "after it.",
)
BACK_TEST_NEAR_MISS = WarningKind(
    "back_test_near_miss",
    "check",
    "The latest back-test forecast {forecast} failures, and there were {actual}. That is just outside its "
    "90% interval, as one sound forecast in ten is.",
)
BACK_TEST_MISSED_COST = WarningKind(
    "back_test_missed_cost",
    "check",
    "The latest back-test forecast repairs of {forecast}, and they cost {actual}. Savings may be as far out.",
    "Look at the dearest orders of that time.",
)
BACK_TEST_TOO_SHORT = WarningKind(
    "back_test_too_short",
    "check",
    "The log is too short for a back-test, so the forecast is untested.",
    "Send a longer one.",
)

# Ages and the calendar
MAY_START_IN_MID_LIFE = WarningKind(
    "may_start_in_mid_life",
    "check",
    "The log does not show {how_many} as new, so {effect}.",
    "Install dates, in the log or in a register, settle it.",
)
SERVICE_LIFE_UNUSED = WarningKind(
    "service_life_unused",
    "serious",
    "A service life means nothing without an age, and {which} have none.",
    "Give their install dates.",
)
FAILURES_WITHOUT_AGES = WarningKind(
    "failures_without_ages",
    "check",
    "{unused} of {failures} say nothing of the rate, since their units are gone and the time in service "
    "is unknown.",
    "Dates of installation and retirement would bring them in.",
)
METER_NOT_USED = WarningKind(
    "meter_not_used",
    "check",
    "The meters do not show how fast most assets are used, so wear by use was not tried.",
    "That needs two readings of each, or one and an install date.",
)
NO_YOUNG_ASSETS = WarningKind(
    "no_young_assets",
    "check",
    "No asset was seen younger than {age}, so what a new one would cost is extrapolated. The intervals "
    "are wider for it.",
)
ONLY_SURVIVORS = WarningKind(
    "only_survivors",
    "note",
    "No asset in this log was ever replaced or retired. If the export leaves out those that were, the old "
    "ones look better than they are, and the life too long.",
)
AGE_OR_INFLATION = WarningKind(
    "age_or_inflation",
    "check",
    "Too few assets differ in age to tell wear from rising prices, so the rise in repair costs was taken "
    "as wear.",
    "Give yearly_inflation, even if it is 0.",
)
AGE_OR_CALENDAR = WarningKind(
    "age_or_calendar",
    "check",
    "Too few assets differ in age to tell wear from a change over the years, such as harder use or fuller "
    "records. The rise was taken as wear.",
)
FAILURES_DRIFT = WarningKind(
    "failures_drift",
    "note",
    "At any one age, {what} have {way} over the years. That is not taken as wear, and forecasts hold "
    "today's level.",
)
WEAR_UNPROVEN = WarningKind(
    "wear_unproven",
    "check",
    "Assets look worse as time goes on. But the calendar explains that as well, or a forecast with wear did "
    "no better on the log's later periods than one without. So none is forecast.",
    "Install dates, or a longer log, may settle it.",
)
PLANNED_CHANGES_UNKNOWN = WarningKind(
    "planned_changes_unknown",
    "serious",
    "Preventive orders were left out. If some of them changed a part, its lives look longer and less "
    "regular than they are.",
    "Name their types in replacement_codes, or remove the others from the log.",
)

# Costs
REPAIRS_ARE_FREE = WarningKind(
    "repairs_are_free",
    "check",
    "With this log and these costs a repair costs nothing, so replacing cannot pay.",
    "Give {fields}.",
)
DOWNTIME_IS_FREE = WarningKind(
    "downtime_is_free",
    "check",
    "Downtime costs nothing here, so long repairs count for nothing.",
    "Give reward_rate or repair_cost_rate.",
)
NO_REPAIR_DURATIONS = WarningKind(
    "no_repair_durations",
    "note",
    "The log has no repair durations, so repairs are taken to need no time, and repair_cost_rate and lost "
    "reward add nothing to them.",
    "If a column holds the end or the downtime, name it in `columns`; otherwise put the cost of downtime "
    "into cost_per_repair.",
)
ZERO_REPAIR_TIMES = WarningKind(
    "zero_repair_times",
    "note",
    "{zeros} of {repairs} took no time, by the log. They count as 0 in the mean, so downtime is "
    "understated if they were only short or not recorded.",
)
COSTS_MAY_OVERLAP = WarningKind(
    "costs_may_overlap",
    "check",
    "Each repair is charged the log's cost ({cost} on average) and repair_cost_rate on top.",
    "If the logged costs include labour, it is counted twice: give cost_per_repair, or a rate of 0.",
)
MOSTLY_ZERO_COSTS = WarningKind(
    "mostly_zero_costs",
    "check",
    "{zeros} of {failures} cost 0, which lowers the mean repair cost to {cost}.",
    "If 0 means that none was booked, assets are kept too long: empty those cells, or give cost_per_repair.",
)
FEW_COSTS = WarningKind(
    "few_costs",
    "check",
    "The mean repair cost ({cost}) comes from only {costed} of {failures}.",
    "Give cost_per_repair if those are not typical.",
)
PLANNED_COST_LEFT_OUT = WarningKind(
    "planned_cost_left_out",
    "check",
    "Planned work is {share} of what the log spent, and is in no running cost here.",
    "If new assets would need less of it, set count_planned_work.",
)
REPAIR_COSTS_RISE = WarningKind(
    "repair_costs_rise", "note", "Repairs get dearer as assets wear, and the advice allows for it."
)
ONE_PRICE_FOR_ALL_SIZES = WarningKind(
    "one_price_for_all_sizes",
    "check",
    "Assets of every size have the same replacement cost, which makes the large ones look due first.",
    "Give replacement_cost_per_size, or each its own replacement_cost in the register.",
)
ONE_SET_OF_COSTS = WarningKind(
    "one_set_of_costs",
    "check",
    "Every group has the same replacement cost and rates.",
    "If they differ, give group_costs.",
)
REPLACING_IS_CHEAPER = WarningKind(
    "replacing_is_cheaper",
    "check",
    "Even without wear, these cost less to replace than a typical repair: {which}.",
    "Check their prices; if they are right, replace those when they fail.",
)
INFLATION_NOT_GIVEN = WarningKind(
    "inflation_not_given",
    "check",
    "Repair costs have risen with the years, but yearly_interest is taken as a real rate.",
    "If it includes inflation, give yearly_inflation.",
)
RESALE_TOO_HIGH = WarningKind(
    "resale_too_high",
    "serious",
    "With so little loss of value, trading in every few months pays.",
    "Check yearly_depreciation, which also has to cover the cost of selling.",
)

# What the advice rests on
BAD_ACTORS = WarningKind(
    "bad_actors",
    "check",
    "These are due only because they have cost far more than their like: {which}.{short_log}",
    "If the fault is in the duty and not in the machine, a new one will do no better: look before you buy.",
)
BEYOND_THE_DATA = WarningKind(
    "beyond_the_data",
    "check",
    "The optimum lies far beyond the {reached} that any asset has reached, so it rests on the trend going "
    "on.",
    "Ask again when they are older.",
)
FEW_FAILURES = WarningKind("few_failures", "check", "With only {failures} to learn from, {effect}.")
SINGLE_ASSET = WarningKind(
    "single_asset",
    "check",
    "One history cannot tell wear from a change in use or in record keeping, nor show that a new asset "
    "would do better.",
)
ASSETS_DIFFER = WarningKind(
    "assets_differ",
    "note",
    "These assets differ from each other by more than chance. The fit allows for it: see cost_index.",
    "If they are of different kinds or duties, give each kind its own group.",
)
FAILURES_CLUSTER = WarningKind(
    "failures_cluster",
    "note",
    "Failures come in bunches, as with repeat visits for one fault. The evidence of wear and the "
    "intervals allow for it.",
)
IMPROVING = WarningKind("improving", "note", "{how}. That is no wear, and calls for no replacement.")
AGE_FITS_BETTER = WarningKind(
    "age_fits_better",
    "note",
    "A {model} model, in which age drives the failures and not their count, fits clearly better (by "
    "{advantage} in AICc). {result}",
    "See age_policy.",
)
