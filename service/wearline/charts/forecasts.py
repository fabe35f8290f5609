"""The chart of a forecast: each quantity by period, within its prediction interval."""

from collections.abc import Sequence

from wearline.charts import style
from wearline.charts.bars import RANGE_COLOUR, draw_bars
from wearline.charts.phrases import number
from wearline.charts.scales import Scale
from wearline.charts.sheet import Frame, Plot, Sheet
from wearline.operations.plans.forecast_schema import ForecastAnswer, ForecastRequest
from wearline.operations.shared.answers import Predicted

_TITLES = {"failures": "Failures", "planned": "Planned replacements", "cost": "Cost"}
_MOST_DOTS = 45
_HEIGHT = 110
# Lines up the plots, whose labels differ in width.
_INDENT = 62


def draw_forecast(sheet: Sheet, request: ForecastRequest, answer: ForecastAnswer) -> None:
    sheet.heading("Forecast by period", answer.summary)
    x_title = "Period" if request.period == 1 else f"Period, of length {number(request.period)}"
    for name, title in _TITLES.items():
        if name == "failures" or getattr(answer.total, name).mean:
            plot = draw_predictions(sheet, [getattr(one, name) for one in answer.periods], x_title, title)
    sheet.legend(plot.keys)
    sheet.warnings(answer.warnings)


def draw_predictions(
    sheet: Sheet, predictions: Sequence[Predicted], x_title: str, y_title: str, last_year: float | None = None
) -> Plot:
    means, lows, highs = ([getattr(one, end) for one in predictions] for end in ("mean", "low", "high"))
    frame = Frame(
        Scale.of_counts(1, len(means)), Scale.from_zero([*means, *highs, last_year]), x_title, y_title
    )
    (plot,) = sheet.plots([frame], _HEIGHT, indent=_INDENT)
    dots = {"marker": "o", "markersize": 4.5, "clip_on": False} if len(means) <= _MOST_DOTS else {}
    plot.line(range(1, len(means) + 1), means, style.curve_pen() | {"linewidth": 1.6} | dots, "Expected")
    draw_bars(plot, highs, RANGE_COLOUR, "90% range", lows)
    if last_year is not None:
        plot.level(last_year, style.LIMIT, "Last year")
    return plot
