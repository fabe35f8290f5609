"""The chart of a reliability report: the months, and what fails most."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from wearline.charts import style
from wearline.charts.bars import RANGE_COLOUR, draw_bars
from wearline.charts.scales import Scale
from wearline.charts.sheet import Frame, Sheet
from wearline.operations.reports.downloads import PARETO_TITLES, UNNAMED
from wearline.operations.reports.schema import ParetoEntry, ReportAnswer
from wearline.operations.shared.wording import share

_HEIGHT, _BAR_HEIGHT = 105, 20
_INDENT = 50
_MOST_BARS, _MOST_DOTS = 8, 45


@dataclass(frozen=True)
class _Months(Scale):
    """Months numbered from 1, and labelled at round steps of the calendar."""

    names: Sequence[str] = ()

    def ticks(self, most: int) -> dict[float, str]:
        steps = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200)
        step = next((one for one in steps if math.ceil(len(self.names) / one) <= most), steps[-1])
        return {
            at: name[:4] if step >= 12 else name
            for at, name in enumerate(self.names, 1)
            if (12 * int(name[:4]) + int(name[5:]) - 1) % step == 0
        }


def draw_report(sheet: Sheet, request: object, answer: ReportAnswer) -> None:
    sheet.heading("Reliability report", answer.summary)
    _draw_months(sheet, answer)
    for name, entries in answer.pareto:
        if len(entries) > 1:
            _draw_pareto(sheet, PARETO_TITLES[name].lower(), entries, answer.fleet.failures)
    sheet.warnings([one for one in answer.warnings if one.severity != "note"])


def _draw_months(sheet: Sheet, answer: ReportAnswer) -> None:
    months, fleet = answer.months, answer.fleet
    x = _Months(0.4, len(months) + 0.6, names=[month.month for month in months])
    numbers, failures = range(1, len(months) + 1), [month.failures for month in months]
    highest = Scale.from_zero([*failures, 1]).high
    (plot,) = sheet.plots([Frame(x, Scale(0, highest, whole=True), "", "Failures")], _HEIGHT, indent=_INDENT)
    draw_bars(plot, failures, RANGE_COLOUR, "In the month")
    if fleet.uptime:
        steady = [month.uptime * fleet.failures / fleet.uptime for month in months]
        plot.line(numbers, steady, style.LIMIT, "At the period's MTBF")
    sheet.legend(plot.keys, gap=-12)
    percents = [100 * (one.availability.estimate or 0) if one.availability else None for one in months]
    if fleet.availability and fleet.availability.estimate and fleet.downtime:
        y = Scale.between(min((one for one in percents if one is not None), default=0), 100, below=0.08)
        (plot,) = sheet.plots([Frame(x, y, "", "Availability, %")], _HEIGHT, indent=_INDENT)
        dots = {"marker": "o", "markersize": 4.5, "clip_on": False} if len(months) <= _MOST_DOTS else {}
        plot.line(numbers, percents, style.curve_pen() | {"linewidth": 1.6} | dots, "In the month")
        overall = fleet.availability.estimate
        plot.level(100 * overall, style.LIMIT, f"Over the period: {share(overall)}")
        sheet.legend(plot.keys, gap=-12)


def _draw_pareto(sheet: Sheet, title: str, entries: Sequence[ParetoEntry], failures: int) -> None:
    shown = entries[:_MOST_BARS]
    counts = [entry.failures for entry in shown]
    sheet.rule()
    labels = {-float(at): sheet.name(entry.name or UNNAMED, 0.36) for at, entry in enumerate(shown)}
    x, y = Scale(0, 1.04 * max(counts), whole=True), Scale(0.4 - len(shown), 0.6)
    (plot,) = sheet.plots([Frame(x, y, "Failures", f"By {title}", labels)], _BAR_HEIGHT * len(shown))
    plot.axes.grid(axis="y", visible=False)
    plot.axes.grid(axis="x")
    plot.axes.barh(y.place(list(labels)), x.place(counts), 0.7 / (y.high - y.low), color=style.BLUE)
    if len(entries) > len(shown):
        sheet.text(
            f"The first {len(shown)} of these {len(entries):,} had {sum(counts) / failures:.0%} of the "
            "failures."
        )
