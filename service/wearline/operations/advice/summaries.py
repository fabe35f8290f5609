"""The advice in sentences, for a group and for the fleet."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from wearline.advice.assets import AT_NEXT_FAILURE, NOW
from wearline.advice.evidence import FEWEST_REPEATS, FEWEST_WORKING_TIMES
from wearline.advice.fleet import FleetAdvice
from wearline.advice.group import GroupAdvice
from wearline.advice.projection import REACH
from wearline.cautions.kind import Caution
from wearline.operations.advice.phrases import amount, dates, duration, durations, missing_cost, signs_of_wear
from wearline.operations.shared.wording import figure
from wearline.text import counted


def group_summary(group: GroupAdvice) -> str:
    by_age = group.age_policy if group.basis == "failure_count" else None
    if by_age is None or by_age.time is None:
        return _finding(group)
    age = f"{figure(by_age.time)} working {group.seen.log.time_unit}"
    return f"{_finding(group)} Age explains the failures better, and by age: replace after {age}."


def _finding(group: GroupAdvice) -> str:
    failures = counted(group.seen.failures, "failure")
    if group.evidence is None:
        return (
            f"Not enough data in {failures}: advice needs {FEWEST_WORKING_TIMES} failures at known "
            f"ages, or as many working times, {FEWEST_REPEATS} of them after an earlier one on the "
            "same asset."
        )
    if not group.wears:
        action = "Replace only at failure" if group.basis == "lifetime" else "Keep repairing"
        return (
            f"{action}: no evidence of wear in {failures}, at the 5% level (p = "
            f"{group.evidence.p_value:.2g})."
        )
    if group.status == "never_replace":
        return _never(group)
    return _by_count(group) if group.basis == "failure_count" else _by_time(group)


def _never(group: GroupAdvice) -> str:
    missing, signs = missing_cost(group), signs_of_wear(group)
    costs = f"with no cost given for {missing}," if missing else "at these costs"
    if group.basis == "lifetime":
        return f"Replace only at failure: {signs}, but {costs} replacing earlier does not pay."
    if group.basis == "failure_count" or missing == "repairs":
        return f"Keep repairing: {signs}, but {costs} replacing does not pay."
    return (
        f"Keep repairing: {signs}, but {costs} a typical asset does not pay for its replacement "
        f"{_reach(group)}."
    )


def _reach(group: GroupAdvice) -> str:
    curve = group.policy.cost_by_age if group.policy else None
    assert curve is not None
    years = curve.at[-1] / group.seen.units_per_year
    return f"within {duration(years)}" + (f", {REACH} times the oldest age seen" if years < 199 else "")


def _by_count(group: GroupAdvice) -> str:
    policy, signs = group.policy, signs_of_wear(group)
    assert policy and policy.optimum and policy.n_interval  # noqa: PT018
    n, (low, high) = policy.optimum.n, policy.n_interval
    proviso = ", if the log misses no earlier failures" if group.seen.unknown_starts else ""
    spread = f"(90% interval: {low:,} to {'never' if high is None else f'{high:,}'}{proviso})"
    if group.is_far_off:
        return (
            f"Keep repairing for now: {signs}, but replacing would pay only at about failure {n:,} {spread}, "
            "far beyond any seen."
        )
    return f"{'Replace at every failure' if n == 1 else f'Replace at failure {n:,}'} {spread}: {signs}."


def _by_time(group: GroupAdvice) -> str:
    policy, per_year = group.policy, group.seen.units_per_year
    assert policy and policy.optimum and policy.optimum.time and policy.time_interval  # noqa: PT018
    life, low, high = (time and time / per_year for time in (policy.optimum.time, *policy.time_interval))
    assert life
    when = f"{duration(life)} (90% interval: {durations(life, low, high)})"
    if group.basis == "lifetime":
        sentence = f"Replace each part when it is {when} old, or at failure"
    elif policy.meter is not None:
        sentence = (
            f"The economic life is {amount(policy.meter)} on the meter, which at typical use takes {when}"
        )
    else:
        sentence = f"The economic life is {when}{'' if group.lives.ages_known else ', from the first order'}"
    beyond = f" That is beyond the oldest seen, {duration(group.oldest)}." if life > group.oldest else ""
    return f"{sentence}: {signs_of_wear(group)}.{beyond}"


def _across_groups(groups: Sequence[GroupAdvice]) -> str:
    statuses = Counter(group.status for group in groups)
    parts = (
        (statuses["optimal"], "replacing pays in"),
        (statuses["never_replace"], "wear is too slight for a typical asset to go in"),
        (statuses["no_evidence_of_wear"], "no evidence of wear in"),
        (statuses["not_enough_data"], "not enough data in"),
    )
    keep = "" if statuses["optimal"] or statuses["not_enough_data"] == len(groups) else "Keep repairing. "
    return (
        f"{keep}Of {len(groups):,} groups: "
        f"{'; '.join(f'{finding} {count:,}' for count, finding in parts if count)}."
    )


def _what_to_do(advice: FleetAdvice, finding: str) -> str:
    assets = advice.assets
    now, soon = (int((assets.action == action).sum()) for action in (NOW, AT_NEXT_FAILURE))
    saving = f"about {amount(advice.yearly_saving)} a year" if advice.yearly_saving else ""
    if now or soon:
        steps = [f"{now:,} now"] * bool(now) + [f"{soon:,} at the next failure"] * bool(soon)
        finding = finding.replace("Keep repairing", "Keep repairing the rest", 1)
        saves = f", which saves {saving}" if saving else ""
        return f"Of {counted(len(assets.action), 'asset')}, replace {' and '.join(steps)}{saves}. {finding}"
    if finding.startswith("Keep repairing") or not np.isfinite(assets.due_in).any():
        return finding
    (first,) = dates(advice.groups[0].seen.log.as_of, assets.due_in.min(keepdims=True))
    saves = f" Replacing parts in time saves {saving}." if saving else ""
    return f"Replace nothing now; the first is due by {first:%Y-%m-%d}.{saves} {finding}"


def fleet_summary(advice: FleetAdvice, warnings: Sequence[Caution]) -> str:
    groups = advice.groups
    summary = _what_to_do(advice, group_summary(groups[0]) if len(groups) == 1 else _across_groups(groups))
    if serious := sum(warning.severity == "serious" for warning in warnings):
        return f"{summary} This may be wrong: settle the {counted(serious, 'serious warning')} first."
    return summary
