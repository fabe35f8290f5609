"""The chart of advice. Per group: what each policy costs, where the assets stand, and the evidence."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from matplotlib.collections import PolyCollection

from wearline.charts import style
from wearline.charts.advice_by_age import INDENT, INTERVAL, draw_due_dates, draw_life
from wearline.charts.cost_curves import cost_title, draw_curve, mark_limit, mark_optimum
from wearline.charts.framing import CostCurve, cost_scale, policy_scale
from wearline.charts.phrases import span
from wearline.charts.scales import Scale
from wearline.charts.sheet import Frame, Sheet
from wearline.economics.decisions import Action
from wearline.operations.advice.schema import AdviceAnswer, AssetAdvice, GroupAdvice, GroupFit, StagePoint
from wearline.operations.advice.trust import last_year_in_words
from wearline.text import counted

_MOST_DRAWN = 4
_MOST_WITH_EVIDENCE = 2
_MOST_LISTED = 12
_MOST_BARS = 60
_ACTIONS: dict[Action, tuple[str, str]] = {
    "replace_now": ("Replace now", style.SERIOUS),
    "replace_at_next_failure": ("Replace at next failure", "#eba434"),
    "repair": ("Repair", "#5b9bcb"),
    "not_enough_data": ("Not enough data", style.RULE),
}

_Members = dict[str | None, list[AssetAdvice]]


def draw_advice(sheet: Sheet, request: object, answer: AdviceAnswer) -> None:
    sheet.heading("Repair or replace", answer.summary, safe_to_act=answer.safe_to_act)
    if answer.last_year:
        sheet.text(last_year_in_words(answer.last_year))
    # The assets come most urgent first, and so the groups do too.
    members: _Members = defaultdict(list)
    for asset in answer.assets:
        members[asset.group].append(asset)
    urgency = {name: rank for rank, name in enumerate(members)}
    groups = sorted(answer.groups, key=lambda group: urgency.get(group.group, len(urgency)))

    for group in groups[:_MOST_DRAWN]:
        if len(groups) > 1 or group.group is not None:
            sheet.section(f"{_name(sheet, group)} ({counted(group.asset_count, 'asset')})")
        if group.summary not in answer.summary:
            sheet.text(group.summary)
        if group.time_curve and group.wear and group.wear.found:
            draw_life(sheet, group, answer.time_unit)
            draw_due_dates(sheet, members[group.group], answer.as_of)
            continue
        has_policy = _draw_policy_and_assets(sheet, group, members[group.group], answer.time_unit)
        if group.fit and (len(groups) <= _MOST_WITH_EVIDENCE or not has_policy):
            _draw_evidence(sheet, group.fit, answer.time_unit)
    _list_groups(sheet, groups[_MOST_DRAWN:], members)
    sheet.warnings(answer.warnings)


def _draw_policy_and_assets(sheet: Sheet, group: GroupAdvice, assets: list[AssetAdvice], unit: str) -> bool:
    most = max((asset.failures for asset in assets), default=0)
    curve = CostCurve.of(group)
    # Without evidence of wear, a minimum in the fitted curve is noise, and drawing it would recommend it.
    has_policy = group.status in ("optimal", "never_replace") and len(curve.known_costs) > 0
    x = policy_scale([curve], [0, most]) if has_policy else Scale.of_counts(0, max(most, 4))
    if has_policy:
        y = cost_scale([curve], group.costs.reward_rate)
        frame = Frame(x, y, "Replace at failure N", cost_title(y, f"Cost per {unit.removesuffix('s')}"))
        (plot,) = sheet.plots([frame], 140, indent=INDENT)
        draw_curve(plot, curve)
        mark_optimum(plot, curve)
        if group.optimum and group.n_interval:
            low, high = group.n_interval
            height = y.low + 0.035 * (y.high - y.low)
            plot.line([low, 2 * x.high if high is None else high], [height, height], INTERVAL)
            plot.key(INTERVAL | {"marker": ""}, f"90% interval: {span(low, high)}")
        mark_limit(plot, curve.limit)
        sheet.legend(plot.keys)
    if assets:
        _draw_assets(sheet, assets, x)
    return has_policy


def _draw_assets(sheet: Sheet, assets: Sequence[AssetAdvice], x: Scale) -> None:
    step = 1 if x.logarithmic else math.ceil((x.high - x.low) / _MOST_BARS)
    tallest = max(Counter(asset.failures // step for asset in assets).values())
    frame = Frame(x, Scale(0, 1.08 * tallest, whole=True), "Failures so far", "Assets")
    (plot,) = sheet.plots([frame], 70, indent=INDENT)
    stacked: Counter[int] = Counter()
    for action, (label, colour) in _ACTIONS.items():
        counts = Counter(asset.failures // step for asset in assets if asset.action == action)
        bars = []
        for bar, count in sorted(counts.items()):
            left, right = x.place([bar * step - 0.4, (bar + 1) * step - 0.6])
            right = max(right, left + 0.004)
            bottom, top = frame.y.place([stacked[bar], stacked[bar] + count])
            bars.append([(left, bottom), (right, bottom), (right, top), (left, top)])
        if bars:
            plot.axes.add_collection(PolyCollection(bars, facecolors=colour, linewidths=0), autolim=False)
            plot.key(style.BAND | {"color": colour}, f"{label}: {counts.total():,}")
        stacked += counts
    sheet.legend(plot.keys)


def _draw_evidence(sheet: Sheet, fit: GroupFit, unit: str) -> None:
    series = {"Working time": fit.working_times, "Repair time": fit.repair_times}
    shown = {name: points for name, points in series.items() if points}
    if not shown:
        return
    plots = sheet.plots([_stage_frame(f"{name}, {unit}", points) for name, points in shown.items()], 90)
    for plot, points in zip(plots, shown.values(), strict=True):
        counts = [point.n for point in points]
        plot.line(counts, [point.observed for point in points], style.DATA_DOTS, "Mean of the data")
        plot.line(counts, [point.fitted for point in points], style.curve_pen(), "Fit")
    sheet.legend(plots[0].keys)


def _stage_frame(title: str, points: Sequence[StagePoint]) -> Frame:
    times = [time for point in points for time in (point.observed, point.fitted)]
    return Frame(Scale.of_counts(1, max(2, points[-1].n)), Scale.from_zero(times), "Failure number", title)


def _list_groups(sheet: Sheet, groups: Sequence[GroupAdvice], members: _Members) -> None:
    if groups:
        sheet.section("Other groups")
    for group in groups[:_MOST_LISTED]:
        verdict = group.status.replace("_", " ")
        if group.optimum:
            verdict = (
                "has an economic life" if group.optimum.time else f"replace at failure {group.optimum.n:,}"
            )
        actions = Counter(asset.action for asset in members[group.group])
        now, soon = actions["replace_now"], actions["replace_at_next_failure"]
        due = f" ({now:,} now, {soon:,} at the next)" if now or soon else ""
        sheet.text(f"{_name(sheet, group)}: {verdict}{due}")
    if len(groups) > _MOST_LISTED:
        sheet.text(f"The full answer has {counted(len(groups) - _MOST_LISTED, 'more group')}.")


def _name(sheet: Sheet, group: GroupAdvice) -> str:
    return "No group" if group.group is None else sheet.name(group.group)
