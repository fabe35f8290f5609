"""The advice's warnings, each as (severity, code, message)."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from wearline.advice.by_count import ByCount
from wearline.advice.fleet import FleetAdvice
from wearline.advice.group import GroupAdvice
from wearline.cautions.kind import Caution, by_severity
from wearline.operations.advice import schema
from wearline.operations.advice.log_warnings import MOST_NAMES, Warnings, cost_warnings, log_warnings
from wearline.operations.advice.phrases import duration
from wearline.operations.fits.fields import MODEL_NAMES
from wearline.operations.shared import wording
from wearline.solver.results import LEAST_SAVING
from wearline.text import counted, listing

_FEW_FAILURES = 30
_CLUSTERED = 2
# Of the oldest age seen.
_YOUNG = 0.25


def _age_warnings(group: GroupAdvice) -> Warnings:
    seen, lives, aging = group.seen, group.lives, group.aging
    if group.basis == "lifetime":
        if any(rows.reason == "preventive" for rows in seen.log.report.skipped):
            yield (
                "check" if group.status == "optimal" else "serious",
                "planned_changes_unknown",
                "Preventive orders were left out. If some of them changed a part, its lives look "
                "longer and less regular than they are. Name their types in replacement_codes, or "
                "remove the others from the log.",
            )
        return
    if len(seen.log.readings.unit) and lives.by_use is None:
        yield (
            "check",
            "meter_not_used",
            "The meters do not show how fast most assets are used, so wear by use was not tried. That "
            "needs two readings of each, or one and an install date.",
        )
    if (
        group.basis in ("age", "usage")
        and seen.unit_count == int((~seen.log.assets.retired).sum()) > 1
        and group.has_outlived_its_life
    ):
        yield (
            "note",
            "only_survivors",
            "No asset in this log was ever replaced or retired. If the export leaves out those that "
            "were, the old ones look better than they are, and the life too long.",
        )
    if seen.unknown_starts and group.basis == "failure_count":
        yield (
            "check",
            "may_start_in_mid_life",
            f"The log does not show {seen.unknown_starts:,} of {counted(seen.asset_count, 'asset')} as "
            "new, so it may start in mid-life. Failures are counted from the first one seen, and the "
            "interval and probabilities do not allow for earlier ones. If there were any, these assets are "
            "due sooner than advised, and a new one may be worth more repairs. Install dates settle it.",
        )
    elif not lives.ages_known and aging.clock.basis == "age":
        effect = "their economic life is longer than stated" if group.wears else "wear is harder to see"
        yield (
            "check",
            "may_start_in_mid_life",
            "Without install dates, age runs from each asset's first order. If the assets were not new then, "
            f"{effect}. Install dates, in the log or in a register, settle it.",
        )
    elif undated := int((~lives.dated[seen.current_units]).sum()) * (aging.clock.basis == "age"):
        message = (
            f"The install date is missing for {counted(undated, 'asset')}, which got the group's median one."
        )
        yield "note", "missing_install_dates", message
    watched = int(lives.watched[seen.log.failures.unit].sum())
    if group.basis != "failure_count" and 2 * watched < seen.failures:
        yield (
            "check",
            "failures_without_ages",
            f"{seen.failures - watched:,} of {counted(seen.failures, 'failure')} say nothing of the rate by "
            "age, since their units are gone and the time in service is unknown. Dates of installation "
            "and retirement would bring them in.",
        )
    if group.basis in ("age", "usage") and aging.youngest > _YOUNG * aging.oldest:
        yield (
            "check",
            "no_young_assets",
            f"No asset was seen younger than {duration(group.oldest * aging.youngest / aging.oldest)}, "
            "so what a new one would cost is extrapolated. The intervals are wider for it.",
        )


def _calendar_warnings(group: GroupAdvice) -> Warnings:
    rate = group.aging.rate.curve
    if "cost" in group.signs and not group.lives.cohorts_differ and group.prices.terms.inflation is None:
        yield (
            "serious" if group.may_be_inflation else "check",
            "age_or_inflation",
            "Too few assets differ in age to tell wear from rising prices, so all of the rise in "
            "repair costs was taken as wear. Give yearly_inflation, even if it is 0.",
        )
    elif group.basis in ("age", "usage") and not group.lives.cohorts_differ:
        yield (
            "note",
            "age_or_calendar",
            "Too few assets differ in age to tell wear from a change over the years, such as harder use. "
            "Apart from yearly_inflation, all of the rise was taken as wear.",
        )
    if rate and rate.drift and group.basis not in ("lifetime", "failure_count"):
        message = (
            "At any one age, failures have risen over the years. That is not taken as wear, and "
            "forecasts hold today's level."
        )
        if rate.drift < 0:
            message = (
                "At any one age, failures have fallen over the years, so older assets may just "
                "be built worse. Only what each asset shows over time counts as wear, and forecasts "
                "lie between the two readings."
            )
        yield "note", "failures_drift", message


def _money_warnings(group: GroupAdvice) -> Warnings:
    terms, costs, seen = group.prices.terms, group.aging.cost, group.seen
    optimum = group.policy.optimum if group.policy else None
    if group.basis == "failure_count" and (terms.interest or terms.depreciation is not None):
        yield (
            "check",
            "interest_not_used",
            "Wear shows in the count of repairs, and that policy uses neither yearly_interest nor resale.",
        )
    elif (
        terms.interest
        and terms.inflation is None
        and costs.curve
        and costs.curve.drift > 0
        and costs.curve.drift_is_clear
    ):
        yield (
            "check",
            "inflation_not_given",
            "Repair costs have risen with the years, but yearly_interest is taken as a real rate. If "
            "it includes inflation, give yearly_inflation.",
        )
    if (
        terms.depreciation is not None
        and group.basis in ("age", "usage")
        and optimum
        and (optimum.time or 0) < seen.units_per_year
    ):
        yield (
            "serious",
            "resale_too_high",
            "With so little loss of value, trading in every few months pays. Check "
            "yearly_depreciation, which also has to cover the cost of selling.",
        )
    if costs.cohort_years:
        yield (
            "note",
            "costs_fall",
            "At any one age, repairs have got cheaper over the years, so older assets may just be "
            "dearer builds. Only what each asset shows over time counts as wear.",
        )
    if bad := list(compress(seen.log.assets.id, ~np.isnan(group.paybacks))):
        yield (
            "check",
            "bad_actors",
            "Without wear nothing falls due, but these cost far more than their like: "
            f"{listing(bad, MOST_NAMES)}. If the fault is in the machine and not in its duty, "
            "replacing pays within five years.",
        )


def _fit_warnings(group: GroupAdvice) -> Warnings:
    seen, evidence, by_count = group.seen, group.evidence, group.by_count
    assert evidence is not None
    if group.is_far_off:
        reached = (
            counted(seen.most_failures, "failure")
            if group.basis == "failure_count"
            else duration(group.oldest)
        )
        yield (
            "check",
            "beyond_the_data",
            f"The optimum lies far beyond the {reached} that any asset has reached, so it rests on the trend "
            "going on. Ask again when they are older.",
        )
    count = seen.failures if group.basis in ("age", "usage") or not by_count else seen.working.failures
    if count < _FEW_FAILURES:
        events = counted(count, "working time" if count < seen.failures else "failure")
        consequence = "the optimum is rough" if group.wears else "even real wear could go unseen"
        yield "check", "few_failures", f"With only {events} to learn from, {consequence}."
    if seen.unit_count == 1:
        yield (
            "check",
            "single_asset",
            "One history cannot tell wear from a change in use or in record keeping, nor show that a new "
            "asset would do better.",
        )
    if group.assets_differ:
        yield (
            "note",
            "assets_differ",
            "These assets differ from each other by more than chance. The fit allows for it: see cost_index. "
            "If they are of different kinds or duties, give each kind its own group.",
        )
    if evidence.working and evidence.working.dispersion > _CLUSTERED:
        yield (
            "note",
            "failures_cluster",
            "Failures come in busy and quiet periods, as when use or record keeping changes. The test for "
            "wear and the interval allow for it, and are less sharp as a result.",
        )
    gains = ["working times are getting longer"] * evidence.working_lengthens
    gains += ["repairs are getting shorter"] * evidence.repairs_shorten
    if gains:
        yield "note", "improving", f"{' and '.join(gains).capitalize()}, which the fit allows for."
    if (policy := group.age_policy) and group.basis == "failure_count":
        result = "No age to replace at follows from it."
        if policy.time is not None:
            result = f"It says to replace after {wording.figure(policy.time)} working {seen.log.time_unit}."
        yield (
            "check" if policy.time else "note",
            "age_fits_better",
            f"A {MODEL_NAMES[policy.model.fit.model]} model, in which age drives the failures and not their "
            f"count, fits clearly better (by {policy.model.advantage:.0f} in AICc). {result} See age_policy.",
        )


def _count_policy_warnings(model: ByCount) -> list[Caution]:
    system, solution = model.system, model.solution
    if solution is None:
        return []
    warnings = wording.saving_warnings(solution, system.reward_rate)
    lowest = solution.optimum.cost_rate if solution.optimum else solution.limit_cost_rate
    margin = LEAST_SAVING * system.downtime_loss_rate
    if system.repair and margin > 0 and lowest >= system.repair_cost_rate - margin:
        warnings.append(wording.DOWNTIME_IS_CHEAPEST)
    return warnings


def group_warnings(group: GroupAdvice) -> list[Caution]:
    if group.evidence is None:
        return []
    kinds = _age_warnings, _calendar_warnings, _money_warnings, log_warnings, cost_warnings, _fit_warnings
    found = [
        Caution(severity=severity, code=code, message=text)
        for kind in kinds
        for severity, code, text in kind(group)
    ]
    return by_severity(
        [*found, *(_count_policy_warnings(group.model) if isinstance(group.model, ByCount) else [])]
    )


def fleet_warnings(advice: FleetAdvice, groups: Sequence[schema.GroupAdvice]) -> list[Caution]:
    """The groups' warnings, with those that read alike given once."""
    if len(groups) == 1:
        return groups[0].warnings
    names: dict[str, tuple[Caution, list[str]]] = {}
    for group in groups:
        for warning in group.warnings:
            names.setdefault(warning.message, (warning, []))[1].append(group.group or "(no group)")
    named = [
        one.model_copy(update={"message": f"{listing(where, MOST_NAMES)}: {one.message}"})
        for one, where in names.values()
    ]
    if len({group.prices.typical for group in advice.groups}) > 1:
        return named
    message = "Every group has the same replacement cost and rates. If they differ, give group_costs."
    return [Caution(code="one_set_of_costs", message=message), *named]
