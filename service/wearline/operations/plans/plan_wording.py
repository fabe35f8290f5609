"""A plan in sentences."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np

from wearline.economics.decisions import NOW, REPAIR
from wearline.operations.advice.phrases import named, roughly, some, to_its_bounds
from wearline.operations.advice.summaries import quotes_summary
from wearline.operations.advice.trust import failures_within, outcome, predicted, unless_serious, window
from wearline.operations.shared.wording import figure
from wearline.planning.back_test import Trial
from wearline.planning.plan import Plan
from wearline.solver.numerics import Mask
from wearline.text import counted

ALTERNATIVES = {
    "plan": "This plan",
    "replace_nothing": "Replace nothing",
    "oldest_first": "Oldest first",
    "no_budget_limit": "No budget limit",
}
_OUTCOMES = {"held": "held", "near_miss": "narrowly missed", "missed": "missed"}


def ids_of(plan: Plan, marked: Mask) -> list[str]:
    """In the plan's order. `marked` is by asset of the log."""
    rows = plan.planner.decision.in_service.asset[plan.order]
    return named(plan.planner.decision.fleet.watch.log.assets.id, rows[marked[rows]])


def year_start(as_of: datetime, years: int) -> datetime:
    """An anniversary. That of 29 February is the 28th."""
    return as_of.replace(
        year=as_of.year + years, day=min(as_of.day, 28) if years and as_of.month == 2 else as_of.day
    )


def plan_reasons(plan: Plan) -> Iterator[tuple[int, str]]:
    """Where the plan parts from the advice: the asset's place among those in service, and why."""
    own, years, outlook = plan.planner.decision.in_service, plan.goal.years, plan.planner.outlook
    first, unlimited = (
        np.where(one.replaced.any(axis=1), one.replaced.argmax(axis=1), years)[own.asset]
        for one in (plan.chosen, plan.unlimited)
    )
    for_failures = plan.goal.counts_failures & (first < np.minimum(own.due - 1, years))
    waits = (first > np.maximum(unlimited, own.due)) & (own.due < years)
    for at in np.flatnonzero(for_failures).tolist():
        kept, new = outlook.kept.failures[own.asset[at], first[at]], outlook.new.failures[own.asset[at], 0]
        yield (
            at,
            f"It goes in year {first[at] + 1} to prevent failures: {kept:.2g} a year, against {new:.2g} "
            "for its successor. On cost alone:",
        )
    for at in np.flatnonzero(waits).tolist():
        yield (
            at,
            "The budget puts it off "
            f"{f'until year {first[at] + 1}' if first[at] < years else 'past this plan'}. With money "
            "enough:",
        )


def _nothing_due(plan: Plan) -> str:
    decision, years = plan.planner.decision, counted(plan.goal.years, "year")
    if plan.goal.counts_failures:
        is_met = plan.goal.max_failures is not None and not plan.target_missed.any()
        return (
            "Replace nothing: "
            f"{'the target needs no replacement' if is_met else 'no successor would fail less'}."
        )
    if any(group.model.signs for group in decision.groups) or np.isfinite(decision.in_service.due).any():
        return f"Replace nothing: at these costs no asset in use falls due within {years}."
    if not any(group.group.p_values for group in decision.groups):
        return "Replace nothing yet: the log has too few failures to tell whether anything wears."
    return (
        "Replace nothing: the log shows no evidence of wear, and no asset would repay its successor in time."
    )


def _action(plan: Plan, as_of: datetime) -> str:
    chosen, years, own = plan.chosen, counted(plan.goal.years, "year"), plan.planner.decision.by_asset
    if not plan.unlimited.replaced.any() and not chosen.replaced.any():
        return _nothing_due(plan)
    if not chosen.replaced.any():
        due = counted(int(plan.unlimited.replaced.any(axis=1).sum()), "asset")
        return (
            f"Replace nothing: the budget pays for none of the {due} "
            f"{'that would fail less if replaced' if plan.goal.counts_failures else f'due within {years}'}."
        )
    first = int(chosen.replaced.any(axis=0).argmax())
    going, total = chosen.replaced[:, first], int(chosen.replaced.sum())
    what = f"{counted(int(going.sum()), 'asset')} ({some(ids_of(plan, going))})"
    when = (
        f"Replace nothing until {year_start(as_of, first):%B %Y}, and then {what}"
        if first
        else f"Replace {what} now"
    )
    rest = f"; {total:,} in all over {years}, for {figure(chosen.capital.sum())}"
    sentence = f"{when}, for {figure(chosen.capital[first])}{rest if total > going.sum() else ''}."
    if (
        early := len(ids_of(plan, chosen.replaced[:, 0] & (own.action >= REPAIR)))
    ) and not plan.goal.counts_failures:
        sentence += (
            f" Of the first, {early:,} {'is' if early == 1 else 'are'} not due yet, but the next chance is "
            "a year off."
        )
    if late := len(ids_of(plan, ~chosen.replaced[:, 0] & (own.action == NOW))):
        sentence += f" Another {late:,} {'is' if late == 1 else 'are'} due now, and must wait."
    return sentence


def _worth(plan: Plan, codes: set[str]) -> Iterator[str]:
    chosen, saving, extra = plan.chosen, predicted(plan.forecast.saving), plan.chosen.extra_costs.sum()
    if plan.goal.counts_failures and chosen.replaced.any():
        prevented, by_age = (
            roughly((plan.nothing.failures - one.failures).sum()) for one in (chosen, plan.oldest_first)
        )
        yield (
            f"That prevents about {prevented} failures, where oldest first would prevent {by_age} with the "
            "same money."
        )
    if chosen.replaced.any() and plan.planner.decision.fleet.watch.log.has_log:
        sign = -1 if saving["mean"] < 0 else 1
        mean, *ends = to_its_bounds(
            sign * saving["mean"], *sorted((sign * saving["low"], sign * saving["high"]))
        )
        proviso = ", if wear goes on as it has" * bool(
            codes & {"saving_beyond_the_data", "plan_beyond_the_data"}
        )
        worth = f"costs about {mean} more than" if sign < 0 else f"saves about {mean} against"
        yield (
            f"{'It' if plan.goal.counts_failures else 'That'} {worth} replacing nothing (90% interval: "
            f"{' to '.join(ends)}){proviso}."
        )
    # Less than this would not show in the saving's digits.
    if extra > 1e-2 * abs(saving["mean"]) and not plan.goal.counts_failures:
        yield (
            "With no limit on the budget, a plan would save "
            f"{roughly(extra)}{' more' * bool(chosen.replaced.any())}."
        )


def _expectation(plan: Plan, trial: Trial | None, last_year: dict[str, Any] | None, codes: set[str]) -> str:
    first = failures_within(predicted(plan.forecast.yearly["failures"], 0), when=" next year")
    before = f", against {last_year['failures']:,} last year" if last_year else ""
    if "stale_log" in codes:
        before = ", if nothing has changed since the log ended"
    scope = "; the forecast leaves out retired assets" * ("retired_not_planned" in codes)
    scope += "; that is for the fleet as it will be, newcomers included" * ("fleet_turns_over" in codes)
    tested = (
        f"In a back-test on the log's last {window(trial)}, the forecast {_OUTCOMES[outcome(trial)]}"
        if trial
        else "The log is too short to test that"
    )
    tested += " for failures, but missed their cost" * ("back_test_missed_cost" in codes)
    return f"Expect {first}{before}{scope}. {tested}."


def plan_summary(plan: Plan, trial: Trial | None, advised: dict[str, Any]) -> str:
    codes = {warning.code for warning in advised["warnings"]}
    sentences = [_action(plan, advised["as_of"]), *_worth(plan, codes)]
    if plan.planner.decision.fleet.watch.log.has_log:
        sentences.append(_expectation(plan, trial, advised["last_year"], codes))
    return quotes_summary(plan.planner.decision) + " ".join(sentences) + unless_serious(advised["warnings"])
