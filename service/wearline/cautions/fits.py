"""The warnings of fits, and of the policies that take a fit's lifetimes."""

from wearline.cautions.kind import WarningKind

NO_FIT = WarningKind("no_fit", "serious", "Nothing that was tried gave a fit.", "See `rejected`.")
FEW_FAILURES = WarningKind(
    "few_failures", "check", "With only {failures}, the ranking and the parameters are rough."
)
CLOSE_RANKING = WarningKind(
    "close_ranking",
    "check",
    "The best two fits are within 2 of each other in score, so the data do not choose between them.",
    "Try both in the policy before acting.",
)

# Lifetimes
LACK_OF_FIT = WarningKind(
    "lack_of_fit",
    "check",
    "No single family that was tried describes these data: {finding}. Percentiles and policies from the "
    "{family} fit may be far out.",
    "{advice}",
)
NO_INTERIOR_MAXIMUM = WarningKind(
    "no_interior_maximum", "check", "The likelihood of `{model}` has no interior maximum.", "{why}"
)
LOWER_BOUND = WarningKind(
    "lower_bound",
    "check",
    "No unit has failed, so the scale, the mean and every percentile are lower bounds at {level} "
    "confidence, not estimates. A policy from them replaces early.",
)
BEYOND_THE_DATA = WarningKind(
    "beyond_the_data",
    "check",
    "The mean life of {mean} rests on the choice of family more than on the data: the oldest unit seen is "
    "{oldest}.",
    "Use percentiles up to that age instead.",
)
TIMES_TOO_ALIKE = WarningKind(
    "times_too_alike",
    "serious",
    "The failure ages are so alike that the Weibull shape was held at its limit, {shape}.",
    "If they were rounded or found at an inspection, give each its `after`.",
)
SHAPE_UNKNOWN = WarningKind(
    "shape_unknown",
    "check",
    "These data cannot show whether units wear out: the {family} family assumes the answer, and so do its "
    "bounds.",
    "If like parts have a known Weibull shape, give it as `shape`.",
)
ROUGH_BOUNDS = WarningKind(
    "rough_bounds",
    "check",
    "The bounds are Wald's, which are too narrow on few failures: better ones were out of reach.",
)
MODE_MISSING = WarningKind(
    "mode_missing",
    "check",
    "{failures} without a mode: censored in every mode's fit, which makes those lives look longer.",
    'To fit them as well, give them a mode such as "unknown".',
)
OUTSIDE_THE_COVARIATES = WarningKind(
    "outside_the_covariates",
    "check",
    "`at` lies outside the data for {names}: the fit assumes that the effect goes on unchanged.",
)
TEXT_READ_AS_NUMBERS = WarningKind(
    "text_read_as_numbers",
    "note",
    "The text in {names} was read as numbers.",
    "If it holds codes, put a letter before each.",
)

# Repairable systems
ASSETS_DIFFER = WarningKind(
    "assets_differ",
    "check",
    "Some assets fail more often than others, and a pooled fit takes that for wear, because only they reach "
    "high failure counts.",
    "Trust trend_tests.within_assets, or fit like assets only.",
)
ZERO_GAPS = WarningKind(
    "zero_gaps",
    "check",
    "{gaps} of 0 ({names}): each such failure was counted as part of the outage before it, or as part of "
    "the installation if it came first.",
    'If they are failures of their own, set `simultaneous` to "count".',
)
ZERO_REPAIR_TIMES = WarningKind("zero_repair_times", "check", "{times} of 0: each was read as not recorded.")

# Policies
SOME_NEVER_FAIL = WarningKind(
    "some_never_fail",
    "check",
    "Under this lifetime some units never fail. Running to failure ends with one of those in service, so "
    "its long-run cost is 0.",
    "Give a discount_rate to count the failures on the way, or a mixture if the sound units wear out too.",
)
NO_TEST_PAYS = WarningKind(
    "no_test_pays",
    "check",
    "A whole life of being failed costs no more than a test and a renewal.",
    "Check that downtime_cost_rate is per the lifetime's unit of time, or give target_availability.",
)
SHORTER_INTERVAL_MISSES = WarningKind(
    "shorter_interval_misses",
    "check",
    "This interval meets the target only because tests fall just after the usual age of failure: a shorter "
    "one, {interval}, misses it.",
    "If the lifetime is not that well known, replace the unit by age, or choose from `curve`.",
)
