"""Fits as the fields of an answer. Shared by the fitting routes and the advice."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from pydantic import TypeAdapter, ValidationError

from wearline.cautions import fits as cautions
from wearline.cautions.kind import Caution
from wearline.estimation.choice import FEW_FAILURES
from wearline.estimation.results import Fit, Rejected, evidence_shares, ranked
from wearline.estimation.stagewise import process_of
from wearline.estimation.trend import Trend
from wearline.operations.fits.schema import FittedProcess
from wearline.operations.shared.answers import finite
from wearline.operations.shared.distributions import distribution_from_solver
from wearline.solver.numerics import Array
from wearline.solver.processes import AlphaSeriesProcess, GeometricProcess
from wearline.text import counted

MODEL_NAMES = {
    "renewal": "renewal",
    "geometric": "geometric",
    "alpha_series": "α-series",
    "power_law": "power-law",
    "kijima_1": "Kijima I",
    "kijima_2": "Kijima II",
}
KIJIMA = {"kijima_1": "I", "kijima_2": "II"}

_PROCESS: TypeAdapter[FittedProcess] = TypeAdapter(FittedProcess)


def process_from_solver(process: GeometricProcess | AlphaSeriesProcess) -> FittedProcess:
    """Raises a ValidationError if a request could not hold it."""
    fields: dict[str, Any] = {"first": distribution_from_solver(process.first)}
    if isinstance(process, GeometricProcess):
        return _PROCESS.validate_python(fields | {"process": "geometric", "ratio": float(process.ratio)})
    return _PROCESS.validate_python(fields | {"process": "alpha_series", "exponent": float(process.exponent)})


def why_unusable(fit: Fit) -> str | None:
    """Why a policy request would refuse the fit, if it would."""
    distribution: Any = fit.parameters.distribution
    if fit.family == "loglogistic" and distribution.shape <= 1:
        return f"The fitted shape is {distribution.shape:.4g}; at or below 1 the mean is infinite."
    try:
        process_from_solver(process_of(fit.parameters))
    except ValidationError as error:
        return f"A fitted parameter lies outside what a policy accepts: {error.errors()[0]['msg']}."
    return None


def usable(results: Iterable[Fit | Rejected]) -> tuple[list[Fit], list[Rejected]]:
    """The fits that a policy would accept, best first, and everything else."""
    checked = [
        Rejected(result.model, result.family, "not_usable", reason)
        if isinstance(result, Fit) and (reason := why_unusable(result))
        else result
        for result in results
    ]
    return ranked(checked), [result for result in checked if isinstance(result, Rejected)]


def scores(fits: Sequence[Fit], confidence: float, ranks: Sequence[float] = ()) -> list[dict[str, Any]]:
    """The fields of a `FitScore` for each fit. `ranks` are the scores that ordered them, by default AICc."""
    ranks = ranks or [fit.aicc for fit in fits]
    return [
        {
            "family": fit.family,
            "log_likelihood": fit.log_likelihood,
            "parameter_count": fit.parameter_count,
            "aicc": finite(fit.aicc),
            "score": finite(rank),
            "weight": weight,
            "intervals": {
                name: {"estimate": estimate, "low": number(low), "high": number(high)}
                for name, (estimate, low, high) in fit.intervals(confidence).items()
            },
        }
        for fit, rank, weight in zip(fits, ranks, evidence_shares(ranks).tolist(), strict=True)
    ]


def rows(**columns: Array) -> list[dict[str, float | None]]:
    """A list of objects from arrays of their fields. What is too large for a number is null."""
    values = zip(*(map(number, column.tolist()) for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in values]


def number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def failure_points(ages: Array, failures: Array) -> list[Any]:
    return rows(time=ages, failures=failures)


def trend_fields(trend: Trend | None) -> Any:
    if trend is None:
        return None
    direction = "none" if trend.p_value > 0.05 else "shortening" if trend.statistic > 0 else "lengthening"
    return {"statistic": trend.statistic, "p_value": trend.p_value, "direction": direction}


def ranking_warnings(ranks: Sequence[float], failures: int) -> list[Caution]:
    warnings = [] if ranks else [cautions.NO_FIT.found()]
    if 0 < failures < FEW_FAILURES:
        warnings.append(cautions.FEW_FAILURES.found(failures=counted(failures, "failure")))
    if len(ranks) > 1 and ranks[1] - ranks[0] < 2:
        warnings.append(cautions.CLOSE_RANKING.found())
    return warnings
