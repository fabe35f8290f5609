"""The chart of a plan: its spending, its forecast, the alternatives, other budgets, and its back-test."""

from wearline.charts import style
from wearline.charts.bars import RANGE_COLOUR, draw_bars
from wearline.charts.forecasts import draw_predictions
from wearline.charts.scales import Scale
from wearline.charts.schedules import draw_spending
from wearline.charts.sheet import Frame, Sheet
from wearline.operations.advice.phrases import amount, duration
from wearline.operations.advice.trust_schema import BackTest
from wearline.operations.plans.plan_request import PlanFields
from wearline.operations.plans.plan_schema import PlanAnswer
from wearline.operations.plans.plan_wording import ALTERNATIVES

_INDENT = 62
_ROW = 24
_DOTS: style.Pen = {"marker": "o", "markersize": 4.5, "clip_on": False}
# A budget that pays for every backlog at once can be so large that it would squeeze the others.
_WIDEST_STEP = 3


def draw_plan(sheet: Sheet, request: PlanFields, answer: PlanAnswer) -> None:
    years, for_failures = answer.years, request.goal().counts_failures
    sheet.heading("Replacement plan", answer.summary, safe_to_act=answer.safe_to_act)
    if answer.budget_curve:
        budget = [year.budget for year in years if year.budget is not None]
        capital, unlimited = [year.capital for year in years], [year.capital_without_budget for year in years]
        draw_spending(sheet, capital, budget, capital if for_failures else unlimited)
    # Without a log, a forecast or a saving of 0 would only mislead.
    if answer.report.rows_read:
        _draw_outlook(sheet, answer, for_failures)
    sheet.warnings(answer.warnings)


def _draw_outlook(sheet: Sheet, answer: PlanAnswer, for_failures: bool) -> None:
    sheet.section("Forecast under the plan")
    for name, title in (("failures", "Failures"), ("repair_cost", "Repair cost")):
        if name == "failures" or answer.total.repair_cost.mean:
            plot = draw_predictions(
                sheet,
                [getattr(year, name) for year in answer.years],
                "Year",
                title,
                getattr(answer.last_year, name, None),
            )
    sheet.legend(plot.keys)
    if answer.budget_curve:
        sheet.section("Other ways, and other budgets")
        if answer.scenarios or not for_failures:
            _draw_alternatives(sheet, answer)
        (_draw_failures_by_budget if for_failures else _draw_budget_curve)(sheet, answer)
    sheet.section("Back-test")
    sheet.text(answer.back_test.summary)
    if answer.back_test.cuts:
        _draw_back_test(sheet, answer.back_test)


def _draw_alternatives(sheet: Sheet, answer: PlanAnswer) -> None:
    ways = [
        (one.saving, ALTERNATIVES[one.name]) for one in answer.alternatives if one.name != "replace_nothing"
    ]
    ways = sorted(ways + [(one.saving, sheet.name(one.name, 0.3)) for one in answer.scenarios])
    names = {float(row): name for row, (_, name) in enumerate(ways, 1)}
    x, y = Scale.from_zero(saving for saving, _ in ways), Scale(0.4, len(ways) + 0.6)
    (plot,) = sheet.plots([Frame(x, y, "Saved against replacing nothing", "", names)], _ROW * len(ways))
    plot.axes.grid(visible=False, axis="y")
    for row, (saving, name) in enumerate(ways, 1):
        colour = style.BLUE if name == ALTERNATIVES["plan"] else RANGE_COLOUR
        plot.line([0, saving], [row, row], style.BAND | {"color": colour, "linewidth": 15})


def _draw_budget_curve(sheet: Sheet, answer: PlanAnswer) -> None:
    curve, given = answer.budget_curve, [year.budget for year in answer.years if year.budget is not None]
    last = curve[-1]
    if len(curve) > 2 and last.budget > _WIDEST_STEP * curve[-2].budget:
        curve = curve[:-1]
    budgets, savings = [point.budget for point in curve], [point.saving for point in curve]
    most = answer.saving + answer.extra_cost
    frame = Frame(
        Scale.from_zero(budgets),
        Scale.from_zero([*savings, most]),
        "Budget a year",
        "Saved against replacing nothing",
    )
    (plot,) = sheet.plots([frame], 120, indent=_INDENT)
    plot.line(budgets, savings, style.curve_pen() | _DOTS, "Best plan at that budget")
    plot.level(most, style.LIMIT, f"With no limit: {amount(most)}")
    if given and (mean := sum(given) / len(given)) <= frame.x.high:
        plot.point(mean, answer.saving, style.optimum_pen(), "This plan")
    sheet.legend(plot.keys)


def _draw_failures_by_budget(sheet: Sheet, answer: PlanAnswer) -> None:
    years, (plan, _, oldest, _) = len(answer.years), answer.alternatives
    budgets, failures = (
        [point.budget for point in answer.budget_curve],
        [point.failures / years for point in answer.budget_curve],
    )
    frame = Frame(Scale.from_zero(budgets), Scale.from_zero(failures), "Budget a year", "Failures a year")
    (plot,) = sheet.plots([frame], 120, indent=_INDENT)
    plot.line(budgets, failures, style.curve_pen() | _DOTS, "Fewest at that budget")
    plot.point(plan.capital / years, plan.failures / years, style.optimum_pen(), "This plan")
    plot.point(
        oldest.capital / years, oldest.failures / years, style.optimum_pen(style.INK, 7), "Oldest first"
    )
    sheet.legend(plot.keys)


def _draw_back_test(sheet: Sheet, test: BackTest) -> None:
    places = range(1, len(test.cuts) + 1)
    days = (test.cuts[0].ends_at - test.cuts[0].cut_at).days
    title = (
        f"{'Years' if 360 < days < 370 else f'Periods of {duration(days / 365.25)}'} from "
        f"{test.cuts[0].cut_at:%Y-%m-%d}"
    )
    shown = {
        "Failures": [cut.failures for cut in test.cuts],
        "Repair cost": [cut.repair_cost for cut in test.cuts],
    }
    # At one price for every repair, the costs would only repeat the failures.
    if (
        len({round(cost.actual / (count.actual or 1)) for count, cost in zip(*shown.values(), strict=True)})
        == 1
    ):
        del shown["Repair cost"]
    frames = [
        Frame(
            Scale.of_counts(1, len(places)),
            Scale.from_zero([value for one in figures for _, value in one]),
            title,
            name,
        )
        for name, figures in shown.items()
    ]
    for plot, figures in zip(sheet.plots(frames, 110, indent=_INDENT), shown.values(), strict=True):
        draw_bars(plot, [one.actual for one in figures], RANGE_COLOUR, "What happened")
        plot.line(places, [one.rival for one in figures], style.DATA_DOTS, "The same as the time before")
        plot.line(places, [one.forecast for one in figures], style.curve_pen() | _DOTS, "Forecast")
    sheet.legend(plot.keys)
