"""What to know before acting on a plan, beyond the advice's own warnings."""

from collections.abc import Iterator

import numpy as np

from wearline.cautions.kind import Caution
from wearline.operations.advice.phrases import amount, duration
from wearline.operations.plans.plan_wording import named
from wearline.operations.plans.schedule import gap_warnings
from wearline.operations.shared.wording import figure
from wearline.planning.back_test import Trial
from wearline.planning.group_plan import FAR_BEYOND
from wearline.planning.plan import Plan
from wearline.text import counted, listing

# These only choose words. Rounding a life to whole years can cost over 3% if it is shorter than this.
_SHORT_LIFE = 2.0
_SOME, _MOST = 0.2, 0.5
_RECENT_YEARS, _CLEARLY_MORE = 5, 1.05
# A share of the saving, which is never known as closely as this.
_GAP_TO_TELL = 0.01


def _back_test(trial: Trial | None) -> Iterator[Caution]:
    if trial is None:
        message = "The log is too short for a back-test, so the forecast is untested. Send a longer one."
        yield Caution(code="back_test_too_short", message=message)
    elif not trial.held:
        actual, forecast = trial.actual.sum(), float(trial.total.mean)
        facts = f"The back-test forecast {amount(forecast)} failures, and there were {actual:,.0f}."
        if trial.missed:
            message = (
                f"{facts} The plan's fit has since seen them, but may be too "
                f"{'low' if actual > forecast else 'high'} as well. Look for a change in the fleet, its use "
                "or its record keeping; if there was one, set log_start to after it."
            )
            yield Caution(code="back_test_missed", message=message, severity="serious")
        else:
            message = f"{facts} That is just outside its 90% interval, as one sound forecast in ten is."
            yield Caution(code="back_test_near_miss", message=message)


def _reach(plan: Plan) -> Iterator[Caution]:
    own, kept = (plan.fleet.far_beyond(course) for course in (plan.chosen, plan.nothing))
    shares = own / np.maximum(plan.chosen.failures, 1e-300)
    share, far = (
        own.sum() / max(plan.chosen.failures.sum(), 1e-300),
        f"over {FAR_BEYOND} times any in the log",
    )
    if share > _SOME:
        first = int(np.argmax(shares > _SOME))
        remedy = (
            f"Rely on the first {counted(first, 'year')}, or plan fewer `years`"
            if first
            else "Send a longer log"
        )
        message = (
            f"From year {first + 1} the plan runs far past what has been seen: {share:.0%} of its failures "
            f"fall at ages or failure counts {far}, where the forecast only carries on a trend. {remedy}."
        )
        yield Caution(
            code="plan_beyond_the_data", message=message, severity="serious" if share > _MOST else "check"
        )
    elif plan.chosen.replaced.any() and kept.sum() > _SOME * plan.nothing.failures.sum():
        message = (
            f"Replacing nothing would take the assets to ages or failure counts {far}. So its cost, and the "
            "saving, only carry on a trend. The plan's own years are firmer."
        )
        yield Caution(code="saving_beyond_the_data", message=message)


def _budget(plan: Plan) -> Iterator[Caution]:
    if plan.budget is None or not plan.budget.any():
        return
    price, left = plan.fleet.price, plan.unlimited.replaced.any(axis=1) & ~plan.chosen.replaced.any(axis=1)
    if (dear := left & (price > plan.budget.max())).any():
        message = (
            f"No year's budget can buy a replacement that is due: {named(plan, dear)}. Money does not carry "
            "over, so move some of the `budget` into one year: the dearest needs "
            f"{figure(price[dear].max())}."
        )
        yield Caution(code="dearer_than_any_budget", message=message)
    if (waiting := left & ~dear).any():
        message = (
            f"The `budget` leaves {counted(int(waiting.sum()), 'asset')} due but not replaced when the plan "
            f"ends, a backlog of {figure(price[waiting].sum())}: {named(plan, waiting)}."
        )
        yield Caution(code="budget_too_small", message=message)


def _fleet(plan: Plan) -> Iterator[Caution]:
    advice, short, parts = plan.fleet.advice, [], False
    for group in advice.groups:
        optimum = group.policy.optimum if group.wears and group.policy else None
        life = optimum and (optimum.time or optimum.cycle_length)
        if life and (years := life / group.seen.units_per_year) < _SHORT_LIFE:
            short.append(f"{group.name}: {duration(years)}" if group.name else duration(years))
        parts |= bool(life) and group.basis == "lifetime"
    if short:
        message = (
            f"The best life ({listing(short, 5)}) is too short for a plan that replaces only at the start of "
            "a year. Go by the advice's rule and dates, which cost less, and take the plan as a rough budget."
        )
        yield Caution(code="life_too_short_for_plan", message=message)
    if parts:
        message = (
            "Parts replaced at failure are in the repair cost, not the budget. The plan keeps its dates "
            "even for a part that has failed meanwhile, so it may find fewer replacements worth making than "
            "the advice's rule, which counts each part's age anew and costs less."
        )
        yield Caution(code="parts_on_fixed_dates", message=message, severity="note")
    if advice.assets.silent.any():
        message = (
            "The plan neither replaces nor forecasts the assets that have gone quiet, since they may be out "
            f"of service: {named(plan, advice.assets.silent)}."
        )
        yield Caution(code="silent_not_planned", message=message)


def _left_out(plan: Plan) -> Iterator[Caution]:
    """An owner holds the forecast against the log's last years, retired assets and all."""
    recent = retired = 0
    for group in plan.fleet.advice.groups:
        log, lately = group.seen.log, group.lives.failed_at > -_RECENT_YEARS
        recent += int(lately.sum())
        retired += int(log.assets.retired[log.units.asset[log.failures.unit[lately]]].sum())
    if retired > _SOME * recent:
        message = (
            f"Retired assets had {retired:,} of the {counted(recent, 'failure')} in the log's last "
            f"{_RECENT_YEARS} years. The forecast is for the assets in service, so it leaves their share "
            "out. If some of them still run, or their successors are not listed, expect more."
        )
        yield Caution(code="retired_not_planned", message=message)


def _more_failures(plan: Plan) -> Iterator[Caution]:
    own, kept = plan.chosen.failures.sum(), plan.nothing.failures.sum()
    if own > _CLEARLY_MORE * kept:
        message = (
            f"The plan has more failures than replacing nothing ({amount(own)} against {amount(kept)}): "
            "by this log, a new asset fails more often than those that go. Its failures cost less."
        )
        yield Caution(code="plan_has_more_failures", message=message, severity="note")


def plan_warnings(plan: Plan, trial: Trial | None) -> list[Caution]:
    found = plan.schedule
    gaps = (
        gap_warnings(found)
        if found and found.extra_cost - found.lower_bound > _GAP_TO_TELL * found.saving
        else ()
    )
    return [
        *_back_test(trial),
        *_reach(plan),
        *_budget(plan),
        *_fleet(plan),
        *_left_out(plan),
        *_more_failures(plan),
        *gaps,
    ]
