"""The charts of fits: the data against the best models."""

from collections.abc import Sequence

from wearline.charts import style
from wearline.charts.scales import Scale
from wearline.charts.sheet import Frame, Sheet
from wearline.operations.fits.life_schema import LifetimeFitAnswer
from wearline.operations.fits.schema import RepairableFit, RepairableFitAnswer
from wearline.text import counted

_HEIGHT = 200
_MOST_FITS = 3
_NAMES = {
    "weibull": "Weibull",
    "rayleigh": "Rayleigh",
    "gompertz": "Gompertz",
    "loglogistic": "log-logistic",
    "alpha_series": "α-series",
    "kijima_1": "Kijima I",
    "kijima_2": "Kijima II",
}

_Points = list[tuple[float, float | None]]


def draw_survival(sheet: Sheet, answer: LifetimeFitAnswer) -> None:
    others = {
        name.replace("_", " ").capitalize(): one for name, one in answer.compounds().items() if one.curve
    }
    data: _Points = [(0, 100), *((point.time, 100 * point.survival) for point in answer.kaplan_meier)]
    fits: list[tuple[str, _Points]] = [
        (
            _label(family_name(fit.family), fit.weight),
            [(point.time, 100 * point.survival) for point in fit.curve],
        )
        for fit in answer.fits[: 1 if others else _MOST_FITS]
    ]
    fits += [
        (name, [(point.time, 100 * point.survival) for point in one.curve]) for name, one in others.items()
    ]
    # Where nearly all units survive, an axis from 0 would show a flat line.
    lowest = min(share or 0 for points in (data, *(points for _, points in fits[:1])) for _, share in points)
    y = Scale.between(lowest, 100, below=0.1, above=0.04) if lowest > 60 else Scale(0, 104)
    estimator = "Turnbull" if answer.estimator == "turnbull" else "Kaplan–Meier"
    label = f"Data: {counted(answer.failures, 'failure')} among {counted(answer.units, 'unit')} ({estimator})"
    _draw(sheet, Frame(_ages(data, fits), y, "Age", "Still working, %"), (label, data), fits)


def draw_repairable_fit(sheet: Sheet, request: object, answer: RepairableFitAnswer) -> None:
    sheet.heading("Failures by age: data against fit", answer.summary)
    data: _Points = [(0, 0), *((point.time, point.failures) for point in answer.mean_cumulative_failures)]
    # One model's families draw nearly the same line, so each model shows only its best.
    best_by_model: dict[str, RepairableFit] = {}
    for fit in answer.fits:
        best_by_model.setdefault(fit.model, fit)
    fits: list[tuple[str, _Points]] = [
        (_label(_model_name(fit), fit.weight), [(point.time, point.failures) for point in fit.curve])
        for fit in list(best_by_model.values())[:_MOST_FITS]
    ]
    # A poor fit may expect vastly more failures than happened. The data must stay in sight.
    seen = max(failures or 0 for _, failures in data)
    expected = max((failures or 0 for _, points in fits for _, failures in points), default=0)
    y = Scale.from_zero([seen, min(expected, 1.5 * seen)])
    frame = Frame(_ages(data, fits), y, "Working age", "Mean failures per asset so far")
    _draw(sheet, frame, (f"Data: {counted(answer.failures, 'failure')}", data), fits)
    sheet.warnings(answer.warnings)


def _draw(sheet: Sheet, frame: Frame, data: tuple[str, _Points], fits: Sequence[tuple[str, _Points]]) -> None:
    (plot,) = sheet.plots([frame], _HEIGHT)
    pens = [style.DATA_STEPS, *map(style.curve_pen, range(len(fits)))]
    for pen, (label, points) in zip(pens, [data, *fits], strict=True):
        plot.line([age for age, _ in points], [value for _, value in points], pen, label)
    for key in plot.keys:
        sheet.legend([key], gap=6 if key is plot.keys[0] else 2)


def _ages(data: _Points, fits: Sequence[tuple[str, _Points]]) -> Scale:
    last = max(age for points in (data, *(points for _, points in fits)) for age, _ in points)
    return Scale.between(0, last, above=0.02)


def _label(name: str, weight: float) -> str:
    share = "under 1%" if weight < 0.01 else f"{weight:.0%}"
    return f"{name[0].upper() if name.isascii() else name[0]}{name[1:]}: {share} of the evidence"


def _model_name(fit: RepairableFit) -> str:
    return (
        family_name(fit.model)
        if fit.model == fit.family
        else f"{family_name(fit.model)}, {family_name(fit.family)}"
    )


def family_name(code: str) -> str:
    return _NAMES.get(code, code.replace("_", " "))
