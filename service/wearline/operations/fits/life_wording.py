"""The sentences and warnings of a lifetime fit."""

from collections.abc import Iterator, Sequence

from wearline.cautions import fits as cautions
from wearline.cautions.kind import Caution
from wearline.estimation.bounds import WALD_FAILURES_PER_PARAMETER
from wearline.estimation.censored import Lifetimes
from wearline.estimation.covariates import Covariate
from wearline.estimation.life_model import STEEPEST_SHAPE, WEIBULL_NAMES, LifeModel
from wearline.estimation.results import Rejected
from wearline.operations.fits.life_request import LifetimeOptions
from wearline.operations.shared.wording import figure
from wearline.text import counted, listing


def _mean_is_extrapolated(model: LifeModel) -> bool:
    """Most of the mean, or most units, lie beyond the oldest age seen."""
    oldest = float(model.likelihood.data.time.max())
    return model.mean_beyond_data > 0.5 or model.survival_at([oldest]).estimate[0] > 0.5


def summary(
    best: LifeModel | None, failures: int, options: LifetimeOptions, read: Sequence[Covariate]
) -> str:
    if best is None:
        return f"No family could be fitted to {counted(failures, 'failure')}."
    percent, level = (options.percents or [10])[0], f"{100 * options.confidence:g}%"
    time, low, high = (figure(end[0]) for end in best.percentiles([percent]))
    if not failures:
        return (
            f"No unit has failed. With a Weibull shape of {options.shape:g}, the B{percent:g} life is "
            "at least "
            f"{time}, with {level} confidence."
        )
    parameters = ", ".join(
        f"{name} {figure(float(value))}" for name, value in best.fit.parameters.named().items()
    )
    values = (
        f"{one.name} {figure(one.at) if isinstance(one.at, float) else one.at or 'mixed'}" for one in read
    )
    unit = f", at {listing(values, 4)}" if read else ""
    mean = f", with a mean life of {figure(best.fit.mean)}."
    if _mean_is_extrapolated(best):
        mean = ". The data end too early to show the mean life."
    bounds = f"{low} or more" if high == "inf" else f"{low} to {high}"
    beyond = (
        ", which is beyond the data"
        if best.percentiles([percent]).estimate[0] > best.likelihood.data.time.max()
        else ""
    )
    return (
        f"The best fit to {counted(failures, 'failure')} is {best.fit.family} ({parameters}){unit}{mean} "
        f"{percent:g}% fail by age {time} ({level} bounds: {bounds}){beyond}."
    )


def fit_warnings(
    best: LifeModel, rejected: Sequence[Rejected], options: LifetimeOptions
) -> Iterator[Caution]:
    fit = best.fit
    if not fit.failures:
        yield cautions.LOWER_BOUND.found(level=f"{100 * options.confidence:g}%")
        return
    if _mean_is_extrapolated(best):
        yield cautions.BEYOND_THE_DATA.found(
            mean=figure(fit.mean), oldest=figure(best.likelihood.data.time.max())
        )
    if fit.family in WEIBULL_NAMES and best.likelihood.held and not options.shape:
        yield cautions.TIMES_TOO_ALIKE.found(shape=f"{STEEPEST_SHAPE:,.0f}")
    elif fit.family in ("exponential", "rayleigh") and (
        any(one.family == "weibull" for one in rejected) or fit.failures <= len(best.likelihood.box)
    ):
        yield cautions.SHAPE_UNKNOWN.found(family=fit.family)
    if best.bounds.method == "wald" and fit.failures < WALD_FAILURES_PER_PARAMETER:
        yield cautions.ROUGH_BOUNDS.found()


def data_warnings(data: Lifetimes, read: Sequence[Covariate]) -> Iterator[Caution]:
    if data.mode_names and (unnamed := round(data.failing_by("").failures)):
        yield cautions.MODE_MISSING.found(failures=counted(unnamed, "failure"))
    if outside := [one.name for one in read if one.outside]:
        yield cautions.OUTSIDE_THE_COVARIATES.found(names=listing(outside))
