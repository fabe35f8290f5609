"""The chart of a batch: when to replace each asset, soonest first."""

from collections.abc import Sequence
from typing import Any

from wearline.charts import style
from wearline.charts.scales import Scale
from wearline.charts.sheet import Frame, Sheet

_MOST_NAMED = 30
_ROW = 20
_RANGE: style.Pen = style.BAND | {"color": "#b5d6ef", "linewidth": 8}


def draw_batch(sheet: Sheet, results: Sequence[Any], summary: str) -> None:
    sheet.heading("When to replace each asset", summary)
    solved = [result for result in results if result.optimum]
    # Ages and counts cannot share an axis.
    by_age = [result for result in solved if result.optimum.time is not None]
    by_count = [result for result in solved if result.optimum.time is None]
    for field, members in (("time", by_age), ("n", by_count)):
        if members:
            _draw_ranking(sheet, members, field)


def _draw_ranking(sheet: Sheet, results: list[Any], field: str) -> None:
    results = sorted(results, key=lambda result: getattr(result.optimum, field))
    best = [getattr(result.optimum, field) for result in results]
    ranges = [getattr(result.optimum, f"{field}_range") for result in results]
    named = len(results) <= _MOST_NAMED
    last = max([best[-1], *(near.high for near in ranges if named and near and near.high)])
    title = "Replace at failure N" if field == "n" else "Replace at age T"
    if last > 25 * max(best[len(best) // 2], field == "n"):
        x = Scale.of_ratios(best[0] / 2, last, whole=field == "n")
    else:
        x = Scale.of_counts(0, last) if field == "n" else Scale.between(0, last, above=0.03)

    if not named:
        (plot,) = sheet.plots([Frame(x, Scale.from_zero([len(best)]), title, "Assets due by then")], 200)
        plot.line([best[0], *best], range(len(best) + 1), style.curve_pen() | {"drawstyle": "steps-post"})
        return
    rows = range(len(results), 0, -1)
    names = {float(row): sheet.name(result.id, 0.3) for row, result in zip(rows, results, strict=True)}
    frame = Frame(x, Scale(0.3, len(results) + 0.5), title, "Asset", names)
    (plot,) = sheet.plots([frame], _ROW * len(results) + 6)
    plot.line(best, rows, style.optimum_pen() | {"clip_on": False}, "Best")
    for row, near in zip(rows, ranges, strict=True):
        if near:
            plot.line([near.low, x.high if near.high is None else near.high], [row, row], _RANGE)
    plot.key(_RANGE, "Within 1%" if any(ranges) else "")
    sheet.legend(plot.keys)
