"""The warnings of policies, their batches, and simulations."""

from wearline.cautions.kind import WarningKind

SMALL_SAVING = WarningKind(
    "small_saving",
    "check",
    "{policy} saves less than 1% against {alternative}, so other concerns may well decide.",
)
DOWNTIME_IS_CHEAPEST = WarningKind(
    "downtime_is_cheapest",
    "check",
    "Staying broken costs no more than any policy, so a cost of downtime is probably missing.",
    "Check reward_rate and repair_cost_rate.",
)
AS_PUBLISHED = WarningKind(
    "as_published",
    "check",
    "as_published is on: this repeats a slip in the paper's tables.",
    "Turn it off for a real decision.",
)
COUNTING_IS_CHEAPER = WarningKind(
    "counting_is_cheaper", "check", "Counting failures alone is more than 1% cheaper: {advice}."
)
CURVE_OMITTED = WarningKind(
    "curve_omitted",
    "check",
    "A cycle holds too many failures to draw the curve cheaply.",
    "Ask for ages in curve.times.",
)
STEEP_DISCOUNT = WarningKind(
    "steep_discount",
    "check",
    "Money loses over 99% of its value within one mean life.",
    "Is discount_rate per the same unit of time as the lifetime?",
)
SIMULATED = WarningKind(
    "simulated",
    "check",
    "Kijima II is simulated, with a standard error of {error} in the cost rate. A saving under {errors} "
    "standard errors counts as none.",
    "Any age in time_range will do.",
)

# Economic life
BEYOND_THE_DATA = WarningKind(
    "beyond_the_data",
    "serious",
    "{unit} is worth keeping to the end of its table, so it may be worth keeping longer, and a dearer "
    "repair.",
    "Extend {table}.",
)
RESALE_ABOVE_PRICE = WarningKind(
    "resale_above_price",
    "check",
    "A resale value is above the price of a new unit.",
    "Check that both are in the same money.",
)
NO_RESALE_VALUES = WarningKind(
    "no_resale_values",
    "check",
    "The unit in service has a value now but no resale values, so it is taken to lose all of it in one "
    "period. That favours replacing it now.",
    "Give defender.resale_values.",
)

# Simulations. The solver words each `detail`, since its own callers get that with no service.
RARE_EVENT = WarningKind("rare_event", "check", "The simulation may have missed rare events.", "{detail}")
FEW_CYCLES_DOMINATE = WarningKind(
    "few_cycles_dominate", "check", "The simulation has not settled.", "{detail}"
)
INFINITE_VARIANCE = WarningKind("infinite_variance", "check", "No number of cycles is enough.", "{detail}")
