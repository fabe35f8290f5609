"""What to know before acting on a plan, beyond the advice's own warnings."""

from collections.abc import Iterator

import numpy as np

from wearline.cautions import plans as kinds
from wearline.cautions import schedules
from wearline.cautions.kind import Caution
from wearline.operations.advice.phrases import amount, duration, some
from wearline.operations.plans.plan_wording import ids_of
from wearline.operations.plans.schedule import gap_warnings
from wearline.operations.shared.wording import figure
from wearline.planning.plan import FAR_BEYOND, Plan
from wearline.text import counted

# These only choose words. Rounding a life to whole years can cost over 3% if it is shorter than this.
_SHORT_LIFE = 2.0
_SOME, _MOST, _CLEARLY_MORE = 0.2, 0.5, 1.05
# A share of the saving, which is never known as closely as this.
_GAP_TO_TELL = 0.01


def _goal(plan: Plan) -> Iterator[Caution]:
    if (missed := np.flatnonzero(plan.target_missed)).size and (target := plan.goal.max_failures) is not None:
        worst, failures = int((plan.chosen.failures - target).argmax()), plan.chosen.failures
        is_money = plan.unlimited.failures.sum() < failures.sum()
        yield kinds.TARGET_MISSED.found(
            years=f"year{'s' * (len(missed) > 1)} {some(map(str, missed + 1))}",
            failures=amount(failures[worst]),
            target=amount(target[worst]),
            what_to_do="Raise the `budget`, or the target."
            if is_money
            else "Raise the target, or name better successors in group_costs.",
            send={"max_failures": np.ceil(np.maximum(failures, target)).tolist()},
        )
    if plan.schedule and plan.schedule.overdue.any():
        overdue = ids_of(
            plan, np.isin(np.arange(len(plan.chosen.replaced)), plan.planner.rows[plan.schedule.overdue])
        )
        yield kinds.SERVICE_LIVES_MISSED.found(which=some(overdue), assets=overdue)


def _reach(plan: Plan) -> Iterator[Caution]:
    own, kept = (plan.planner.far_beyond(course) for course in (plan.chosen, plan.nothing))
    if (share := own.sum() / max(plan.chosen.failures.sum(), 1e-300)) > _SOME:
        first = int(np.argmax(own > _SOME * plan.chosen.failures))
        send = {"years": first} if first and plan.goal.budget is None else None
        yield kinds.PLAN_BEYOND_THE_DATA.found(
            severity="serious" if share > _MOST else "check",
            year=first + 1,
            share=f"{share:.0%}",
            times=FAR_BEYOND,
            send=send,
        )
    elif plan.chosen.replaced.any() and kept.sum() > _SOME * plan.nothing.failures.sum():
        yield kinds.SAVING_BEYOND_THE_DATA.found(times=FAR_BEYOND)


def _budget(plan: Plan) -> Iterator[Caution]:
    budget, own = plan.goal.budget, plan.planner.decision.by_asset
    if budget is None or not budget.any():
        return
    left = (
        plan.unlimited.replaced.any(axis=1) & ~plan.chosen.replaced.any(axis=1) & (own.due < plan.goal.years)
    )
    if ids := ids_of(plan, dear := left & (own.price > budget.max())):
        yield schedules.DEARER_THAN_ANY_BUDGET.found(
            which=some(ids), price=figure(own.price[dear].max()), assets=ids
        )
    if ids := ids_of(plan, waiting := left & ~dear):
        yield kinds.BUDGET_TOO_SMALL.found(
            how_many=counted(len(ids), "asset"),
            backlog=figure(own.price[waiting].sum()),
            which=some(ids),
            assets=ids,
        )


def _fleet(plan: Plan) -> Iterator[Caution]:
    lives = [
        (group, group.policy.life.years)
        for group in plan.planner.decision.groups
        if group.policy and group.policy.life
    ]
    if short := [
        f"{f'{one.group.name}: ' if one.group.name else ''}{duration(years)}"
        for one, years in lives
        if years < _SHORT_LIFE
    ]:
        yield kinds.LIFE_TOO_SHORT_FOR_PLAN.found(lives=some(short))
    if any(group.model.renewals for group, _ in lives):
        yield kinds.PARTS_ON_FIXED_DATES.found()
    if (own := plan.chosen.failures.sum()) > _CLEARLY_MORE * (kept := plan.nothing.failures.sum()):
        yield kinds.PLAN_HAS_MORE_FAILURES.found(planned=amount(own), kept=amount(kept))


def plan_warnings(plan: Plan) -> list[Caution]:
    found = plan.schedule if plan.goal.objective == "least_cost" else None
    gaps = (
        gap_warnings(found)
        if found and found.extra_cost - found.lower_bound > _GAP_TO_TELL * abs(found.saving)
        else ()
    )
    return [*_goal(plan), *_reach(plan), *_budget(plan), *_fleet(plan), *gaps]
