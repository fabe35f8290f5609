"""A plan and its back-test in sentences."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from wearline.cautions.kind import Caution
from wearline.operations.advice.phrases import amount, duration, past_moments
from wearline.operations.shared.wording import figure
from wearline.planning.back_test import FEWEST_FAILURES, Trial
from wearline.planning.plan import Plan
from wearline.solver.numerics import Array, Mask
from wearline.text import counted, listing

ALTERNATIVES = {
    "plan": "This plan",
    "replace_nothing": "Replace nothing",
    "oldest_first": "Oldest first",
    "no_budget_limit": "No budget limit",
}
_MOST_NAMED = 5


def named(plan: Plan, marked: Mask) -> str:
    advice, rows = plan.fleet.advice, np.flatnonzero(marked)
    places = zip(advice.assets.group[rows].tolist(), advice.assets.position[rows].tolist(), strict=True)
    return listing((advice.groups[group].seen.log.assets.id[at] for group, at in places), _MOST_NAMED)


def year_start(as_of: datetime, years: int) -> datetime:
    """An anniversary. That of 29 February is the 28th."""
    return as_of.replace(
        year=as_of.year + years, day=min(as_of.day, 28) if years and as_of.month == 2 else as_of.day
    )


def _count(value: float) -> str:
    return amount(value) if value >= 100 else f"{value:.0f}" if value >= 10 else f"{value:.2g}"


def _within(mean: float, low: float, high: float) -> str:
    return f"{_count(mean)} failures (90% interval: {_count(low)} to {_count(high)})"


def _nothing_due(plan: Plan) -> str:
    groups, years = plan.fleet.advice.groups, counted(plan.fleet.years, "year")
    if not any(group.evidence for group in groups):
        return "Replace nothing yet: the log has too few failures to tell whether anything wears."
    if not any(group.wears for group in groups):
        return "Replace nothing: the log shows no evidence of wear."
    return f"Replace nothing: there is wear, but at these costs no asset in use falls due within {years}."


def _action(plan: Plan, as_of: datetime) -> str:
    chosen, years = plan.chosen, counted(plan.fleet.years, "year")
    if not plan.unlimited.replaced.any():
        return _nothing_due(plan)
    if not chosen.replaced.any():
        due = counted(int(plan.unlimited.replaced.any(axis=1).sum()), "asset")
        return f"Replace nothing: the budget pays for none of the {due} due within {years}."
    first = int(chosen.replaced.any(axis=0).argmax())
    going, total = chosen.replaced[:, first], int(chosen.replaced.sum())
    what = f"{counted(int(going.sum()), 'asset')} ({named(plan, going)})"
    day = year_start(as_of, first)
    when = f"Replace nothing until {day:%B %Y}, and then {what}" if first else f"Replace {what} now"
    rest = f"; {total:,} in all over {years}, for {figure(chosen.capital.sum())}"
    return f"{when}, for {figure(chosen.capital[first])}{rest if total > going.sum() else ''}."


def _gain(value: Array) -> str:
    return amount(float(value)) if value >= 0 else f"a loss of {amount(-float(value))}"


def _worth(plan: Plan, warnings: Sequence[Caution]) -> str:
    saving, extra = plan.saving, plan.chosen.extra_costs.sum()
    sentences = []
    if plan.chosen.replaced.any():
        is_far = any(one.code in ("saving_beyond_the_data", "plan_beyond_the_data") for one in warnings)
        proviso = ", if wear goes on as it has" if is_far else ""
        sentences.append(
            f"That saves about {_gain(saving.mean)} against replacing nothing (90% interval: "
            f"{_gain(saving.low)} to {_gain(saving.high)}){proviso}."
        )
    # Less than this would not show in the saving's three digits.
    if extra > 1e-3 * saving.mean:
        more = " more" if sentences else ""
        sentences.append(f"With no limit on the budget, a plan would save {amount(extra)}{more}.")
    return " ".join(sentences)


def plan_summary(plan: Plan, trial: Trial | None, warnings: Sequence[Caution], as_of: datetime) -> str:
    total = plan.total
    failures = _within(total.mean[0], total.low[0], total.high[0])
    if trial is None:
        tested = "the log is too short to test that"
    else:
        outcome = "held" if trial.held else "missed" if trial.missed else "narrowly missed"
        tested = f"in a back-test on the log's last {_length(trial)}, the forecast of failures {outcome}"
    scope = ", not counting retired assets" * any(one.code == "retired_not_planned" for one in warnings)
    sentences = [
        _action(plan, as_of),
        _worth(plan, warnings),
        f"Expect {failures} in {counted(plan.fleet.years, 'year')}{scope}; {tested}.",
    ]
    if serious := sum(warning.severity == "serious" for warning in warnings):
        sentences.append(f"This may be wrong: settle the {counted(serious, 'serious warning')} first.")
    return " ".join(filter(None, sentences))


def _length(trial: Trial) -> str:
    return "year" if trial.edges[0] == -1 else duration(-trial.edges[0])


def back_test_summary(trial: Trial | None, as_of: datetime) -> str:
    if trial is None:
        return (
            f"The log is too short for a back-test, which needs {FEWEST_FAILURES} failures, spread so that "
            "the earlier two thirds can be fitted by themselves. The forecast is untested."
        )
    cut, total = past_moments(as_of, trial.edges)[0], trial.total
    sentence = (
        f"Fitted to the log up to {cut:%Y-%m-%d}, the method forecast "
        f"{_within(float(total.mean), float(total.low), float(total.high))} on "
        f"{counted(trial.assets, 'asset')} in the next {_length(trial)}. There were "
        f"{trial.actual.sum():,.0f}."
    )
    if trial.worst is None:
        return sentence
    assets, failures, size = trial.worst
    sized = "" if size is None else f", with {size:.0%} of the size,"
    return (
        f"{sentence} The {assets:.0%} of them that it ranked worst{sized} had {failures:.0%} of the failures."
    )
