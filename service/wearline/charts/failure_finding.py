"""The chart of a failure-finding policy: availability, and cost, by the interval between tests."""

from wearline.charts import style
from wearline.charts.cost_curves import draw_curve, mark_limit
from wearline.charts.framing import CostCurve, cost_scale, policy_scale
from wearline.charts.phrases import number, span
from wearline.charts.scales import Scale
from wearline.charts.sheet import Frame, Sheet
from wearline.operations.policies.failure_finding_schema import FailureFindingAnswer, FailureFindingRequest
from wearline.operations.shared.wording import share

_HEIGHT = 150
_INDENT = 52
_INTERVAL = "Interval between tests"


def draw_failure_finding(sheet: Sheet, request: FailureFindingRequest, answer: FailureFindingAnswer) -> None:
    sheet.heading("Testing for a hidden failure", answer.summary)
    curve, optimum, target = CostCurve.of(answer), answer.optimum, request.target_availability
    intervals, points = policy_scale([curve]), sorted(answer.curve, key=lambda point: point.time)
    percents = [100 * point.availability for point in points]
    y = Scale.between(min(*percents, 100 * (target or 1)), 100, below=0.06)
    (plot,) = sheet.plots([Frame(intervals, y, _INTERVAL, "Availability, %")], _HEIGHT, indent=_INDENT)
    plot.line([point.time for point in points], percents, style.curve_pen())
    if target:
        plot.level(100 * target, style.LIMIT, f"Target: {share(target)}")
    if optimum and optimum.time and optimum.availability:
        label = f"{share(optimum.availability)} at {number(optimum.time)}"
        plot.point(optimum.time, 100 * optimum.availability, style.optimum_pen(), label)
    sheet.legend(plot.keys)

    if request.inspection_cost:
        frame = Frame(intervals, cost_scale([curve], 0.0), _INTERVAL, "Cost per unit of time")
        (plot,) = sheet.plots([frame], _HEIGHT, indent=_INDENT)
        draw_curve(plot, curve)
        if optimum and optimum.time and (near := optimum.time_range):
            label = f"Best: {number(optimum.cost_rate)} at {number(optimum.time)}"
            plot.point(optimum.time, optimum.cost_rate, style.optimum_pen(), label)
            plot.band(near.low, near.high, f"Within 1%: {span(near.low, near.high)}")
        if request.downtime_cost_rate:
            mark_limit(plot, curve.limit, "Never test")
        sheet.legend(plot.keys)
    sheet.warnings(answer.warnings)
