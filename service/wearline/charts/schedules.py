"""The chart of a schedule: spending against the budget, and for a small fleet each asset's years."""

from collections.abc import Sequence

from wearline.charts import style
from wearline.charts.bars import draw_bars, draw_steps
from wearline.charts.scales import Scale
from wearline.charts.sheet import Frame, Sheet
from wearline.operations.plans.schedule_schema import ScheduleAnswer, ScheduledAsset, ScheduleRequest

_MOST_NAMED = 30
_ROW = 20
_UNLIMITED: style.Pen = {
    "color": style.ORANGE,
    "linestyle": "",
    "marker": "D",
    "markersize": 7,
    "markerfacecolor": "white",
    "markeredgewidth": 1.6,
    "clip_on": False,
    "zorder": 5,
}


def draw_schedule(sheet: Sheet, request: ScheduleRequest, answer: ScheduleAnswer) -> None:
    sheet.heading("Replacements within the budget", answer.summary)
    capital = [year.capital for year in answer.years]
    draw_spending(sheet, capital, request.budget, [year.capital_without_budget for year in answer.years])
    due = [asset for asset in answer.assets if asset.replace_in or asset.replace_in_without_budget]
    if 0 < len(due) <= _MOST_NAMED:
        _draw_assets(sheet, due, len(answer.years))
    sheet.warnings(answer.warnings)


def draw_spending(
    sheet: Sheet, capital: Sequence[float], budget: Sequence[float], unlimited: Sequence[float]
) -> None:
    # A budget far above any need would flatten the bars.
    needed = max([*capital, *unlimited])
    y = Scale.from_zero([needed, *(money for money in budget if money <= 3 * needed or not needed)])
    (plot,) = sheet.plots([Frame(Scale.of_counts(1, len(capital)), y, "Year", "Spent on new units")], 170)
    draw_bars(plot, capital, style.BLUE, "Schedule")
    pen = {"color": style.INK, "linewidth": 1.6, "linestyle": style.DASHES[1]}
    if budget:
        draw_steps(plot, budget, pen, f"Budget{plot.where(min(budget))}")
    if budget and unlimited is not capital:
        plot.line(range(1, len(capital) + 1), unlimited, _UNLIMITED, "With no limit")
    sheet.legend(plot.keys)


def _draw_assets(sheet: Sheet, assets: list[ScheduledAsset], years: int) -> None:
    assets = sorted(assets, key=lambda asset: asset.replace_in or [years + 1])
    rows = range(len(assets), 0, -1)
    names = {float(row): sheet.name(asset.id, 0.3) for row, asset in zip(rows, assets, strict=True)}
    frame = Frame(Scale.of_counts(1, years), Scale(0.3, len(assets) + 0.5), "Year", "Asset", names)
    (plot,) = sheet.plots([frame], _ROW * len(assets) + 6)
    replace = style.optimum_pen(style.BLUE, 16)
    for row, asset in zip(rows, assets, strict=True):
        for when, pen in ((asset.replace_in, replace), (asset.replace_in_without_budget, _UNLIMITED)):
            plot.line(when, [row] * len(when), pen)
    sheet.legend([(replace, "Replace"), (_UNLIMITED, "With no limit")])
