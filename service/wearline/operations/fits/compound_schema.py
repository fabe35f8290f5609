"""The answers that a lifetime fit's `also` asks for."""

from pydantic import Field

from wearline.estimation.compound_fit import Peak
from wearline.operations.fits.life_points import PaperPoint, Percentile, SurvivalPoint
from wearline.operations.shared import compound
from wearline.operations.shared.base import ResponseModel

_USE = "Valid as it stands as `lifetime` for the age policy and forecasts."


class _CompoundFit(ResponseModel):
    maximum: Peak = Field(
        description="`interior`: a true maximum. `plain_weibull`: it lies where the model is the "
        "two-parameter Weibull. `unbounded`: the likelihood rises all the way to the first failure, so the "
        "threshold is estimated with that failure left-censored. `degenerate`: there is no estimate."
    )
    message: str = Field(description="The result in a sentence.")
    beats_every_family: bool = Field(description="It fits better than all of `fits`, by more than chance.")
    log_likelihood: float | None = Field(description="Comparable with those of `fits`, without covariates.")
    percentiles: list[Percentile] = Field(
        description="One for each of `percents`, with approximate bounds. Null where so many never fail."
    )
    survival_at: list[SurvivalPoint] = Field(description="The chance that a new unit reaches each of `ages`.")
    curve: list[SurvivalPoint] = Field(description="The fitted survival, to draw over `kaplan_meier`.")
    line: list[PaperPoint] = Field(
        description="The fit, to draw on the probability plot of the best of `fits`."
    )


class ThresholdFit(_CompoundFit):
    """The three-parameter Weibull."""

    location: float | None = Field(default=None, description="The age before which no unit fails; 0 or more.")
    shape: float | None = Field(default=None, description="The Weibull shape of the life past it.")
    scale: float | None = Field(default=None, description="The Weibull scale of the life past it.")
    distribution: compound.ThresholdWeibull | None = Field(description=_USE)


class MixtureFit(_CompoundFit):
    """Two Weibull populations."""

    components: list[compound.MixtureComponent] = Field(
        default=[], description="The earlier first, by median."
    )
    distribution: compound.WeibullMixture | None = Field(description=_USE)


class LimitedPopulationFit(_CompoundFit):
    """One Weibull that only a share of the units can suffer."""

    share: float | None = Field(default=None, description="The share that can fail, 0 to 1.")
    shape: float | None = Field(default=None, description="Their Weibull shape.")
    scale: float | None = Field(default=None, description="Their Weibull scale.")
    distribution: compound.LimitedPopulation | None = Field(description=_USE)
