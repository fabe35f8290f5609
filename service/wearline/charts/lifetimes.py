"""The chart of a lifetime fit: probability plots, and the survival curve."""

import math
from collections.abc import Sequence

from wearline.charts import style
from wearline.charts.fits import draw_survival, family_name
from wearline.charts.phrases import number
from wearline.charts.scales import Scale
from wearline.charts.sheet import Frame, Sheet
from wearline.operations.fits.life_points import PaperLevel
from wearline.operations.fits.life_schema import LifetimeFit, LifetimeFitAnswer, ModeFits
from wearline.text import counted

_HEIGHT, _MODE_HEIGHT = 270, 190
_MOST_MODES, _MOST_PERCENTILES, _MOST_EFFECTS = 4, 3, 6
_BOUNDS: style.Pen = {"color": style.BLUE, "linewidth": 1.2, "linestyle": style.DASHES[1]}


class _Ages(Scale):
    """A logarithmic axis, with labels between the powers of ten where it spans few of them."""

    def ticks(self, most: int) -> dict[float, str]:
        if self.high < 5 * self.low:
            return Scale(self.low, self.high).ticks(min(most, 5))
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)))
        for digits in ((1, 2, 5), (1, 3)):
            ages = [digit * 10.0**power for power in powers for digit in digits]
            if len(ages := [age for age in ages if self.low <= age <= self.high]) <= most:
                return {
                    age: f"{age:,.12g}"
                    if 1e-3 <= age < 1e7
                    else f"{age:.0e}".replace("+0", "").replace("+", "")
                    for age in ages
                }
        return super().ticks(most)


def draw_lifetime_fit(sheet: Sheet, request: object, answer: LifetimeFitAnswer) -> None:
    if answer.fits:
        paper = family_name(answer.fits[0].family)
        sheet.heading(f"{paper[0].upper()}{paper[1:]} probability plot", answer.summary)
        _draw_paper(sheet, answer, answer, _HEIGHT)
    else:
        sheet.heading("Survival", answer.summary)
    # The data's own curve mixes all the covariates, and a fit describes one set of them.
    if answer.failures and not (answer.covariates and answer.fits):
        if answer.fits:
            sheet.section("Survival: data against fit")
        draw_survival(sheet, answer)
    modes = sorted((mode for mode in answer.modes if mode.fits), key=lambda mode: -mode.failures)
    for mode in modes[:_MOST_MODES]:
        sheet.section(f"{sheet.name(mode.mode)} alone")
        sheet.text(mode.summary)
        _draw_paper(sheet, mode, answer, _MODE_HEIGHT)
    if (more := len(answer.modes) - len(modes[:_MOST_MODES])) > 0:
        sheet.text(f"The full answer has {counted(more, 'more failure mode')}.")
    sheet.warnings(answer.warnings)


def _draw_paper(
    sheet: Sheet, part: LifetimeFitAnswer | ModeFits, answer: LifetimeFitAnswer, height: float
) -> None:
    fit, failures = part.fits[0], part.failures
    points, line, rulings = (
        fit.probability_plot.points,
        fit.probability_plot.line,
        fit.probability_plot.rulings,
    )
    heights = [level.height for level in (*rulings, *points)]
    y = Scale.between(min(heights), max(heights), below=0.02, above=0.02)
    frame = Frame(_ages(fit), y, "Age", "Failed, %", _labels(rulings, y, height))
    (plot,) = sheet.plots([frame], height)
    plot.axes.grid(axis="x")
    moved = ", moved to these covariates" if answer.covariates else ""
    label = f"Data: {counted(failures, 'failure')}{moved}" if points else ""
    plot.line([point.time for point in points], [point.height for point in points], style.DATA_DOTS, label)
    up, level = [point.height for point in line], f"{100 * answer.confidence:g}%"
    plot.line(
        [point.time for point in line], up, style.curve_pen(), "Fit" if failures else f"{level} lower bound"
    )
    if failures:
        plot.line([point.low for point in line], up, _BOUNDS, f"{level} bounds")
        plot.line([point.high for point in line], up, _BOUNDS)
    others = {name.replace("_", " "): one for name, one in part.compounds().items() if one.line}
    for rank, (name, other) in enumerate(others.items(), 1):
        ages, up = [point.time for point in other.line], [point.height for point in other.line]
        plot.line(ages, up, style.curve_pen(rank) | {"linewidth": 2.4, "zorder": 3.5}, name.capitalize())
    sheet.legend(plot.keys)
    better = {name: one for name, one in others.items() if one.beats_every_family}
    source = max(better, key=lambda name: better[name].log_likelihood or 0, default="")
    for one in (better[source] if source else fit).percentiles[:_MOST_PERCENTILES]:
        title = f"B{one.percent:g} life{f', by {source}' if source else ''}"
        if source and one.time is None:
            sheet.text(f"{title}: never reached", colour=style.INK)
        if one.time is not None and one.low is not None:
            bounds = "or more" if not failures else f"({_range(one.low, one.high)})"
            sheet.text(f"{title}: {number(one.time)} {bounds}", colour=style.INK)
    for name, effect in list(fit.effects.items())[:_MOST_EFFECTS]:
        bounds = "" if effect.low is None else f" ({_range(effect.low, effect.high)})"
        sheet.text(f"{sheet.name(name)} on log life: {number(effect.estimate)}{bounds}")


def _range(low: float, high: float | None) -> str:
    return f"{number(low)} or more" if high is None else f"{number(low)} to {number(high)}"


def _ages(fit: LifetimeFit) -> Scale:
    """The data and the line, with room for the bounds. Very wide bounds run off the plot."""
    plot = fit.probability_plot
    ages = [point.time for point in plot.points] + [point.time for point in plot.line]
    low, high = max(min(ages), 1e-290), min(max(ages), 1e290)
    room = min(high / low, 1e20) ** 0.15 * 1.001
    return _Ages(low / room, high * room, logarithmic=True)


def _labels(rulings: Sequence[PaperLevel], y: Scale, height: float) -> dict[float, str]:
    """As many as fit without touching; powers of ten and the median first."""
    labels: dict[float, str] = {}
    for ruling in sorted(
        rulings, key=lambda one: not (f"{one.percent:e}"[0] == "1" or one.percent in (50, 90, 99))
    ):
        if all(abs(y.place(ruling.height) - y.place(other)) * height > 17 for other in labels):
            labels[ruling.height] = f"{ruling.percent:g}"
    return labels
