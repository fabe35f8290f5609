"""The answer of a lifetime fit."""

from typing import Literal, get_args

from pydantic import Field

from wearline.cautions.kind import Caution
from wearline.estimation.bounds import Method
from wearline.estimation.compound_fit import CompoundName
from wearline.estimation.survivors import MOST_AGES
from wearline.operations.fits.compound_schema import LimitedPopulationFit, MixtureFit, ThresholdFit
from wearline.operations.fits.life_points import (
    KaplanMeierPoint,
    Percentile,
    ProbabilityPlot,
    SurvivalAt,
    SurvivalPoint,
)
from wearline.operations.fits.schema import (
    REJECTED,
    SUMMARY,
    WARNINGS,
    FitScore,
    Interval,
    RejectedFit,
)
from wearline.operations.shared.base import ResponseModel
from wearline.operations.shared.distributions import Distribution
from wearline.records.life_data.states import State
from wearline.tables import DateOrder, TimeUnit

MOST_OBSERVATIONS = 200


class LifetimeFit(FitScore):
    distribution: Distribution = Field(description="Valid as it stands as `lifetime` in a policy request.")
    mean: float | None = Field(description="The mean life; null if too large for a number.")
    mean_beyond_data: float = Field(
        description="The share of the mean that is lived beyond the oldest age seen, and so is extrapolated."
    )
    percentiles: list[Percentile] = Field(description="One for each of `percents`.")
    survival_at: list[SurvivalAt] = Field(description="One for each of `ages`.")
    effects: dict[str, Interval] = Field(
        description="What one unit of each covariate adds to log life. A label's effects are named "
        "`name=label`, and are measured from its first label."
    )
    bounds: Method = Field(
        description="How the bounds on percentiles, survival and effects were found. `conditional` ones hold "
        "on small samples, and `wald` ones on large. `no_failure`: each estimate is itself the lower bound."
    )
    curve: list[SurvivalPoint] = Field(description="The fitted survival, to draw over `kaplan_meier`.")
    probability_plot: ProbabilityPlot = Field(description="The data and the fit on this family's paper.")


class _LifetimeFits(ResponseModel):
    summary: str = Field(description=SUMMARY)
    warnings: list[Caution] = Field(description=WARNINGS)
    failures: int = Field(description="How many units failed.")
    fits: list[LifetimeFit] = Field(description="Best first, by `score`. Empty if no family gave a fit.")
    rejected: list[RejectedFit] = Field(description=REJECTED)
    estimator: Literal["kaplan_meier", "turnbull"] = Field(
        description="What `kaplan_meier` holds: Turnbull's estimate if some failures lie in intervals."
    )
    kaplan_meier: list[KaplanMeierPoint] = Field(
        description="The data's own survival just after each failure and at the last age seen, at up to 100 "
        "ages: a step curve."
    )
    threshold: ThresholdFit | None = Field(default=None, description="If `also` asks for it.")
    mixture: MixtureFit | None = Field(default=None, description="If `also` asks for it.")
    limited_population: LimitedPopulationFit | None = Field(
        default=None, description="If `also` asks for it."
    )

    def compounds(self) -> dict[str, ThresholdFit | MixtureFit | LimitedPopulationFit]:
        return {name: fit for name in get_args(CompoundName) if (fit := getattr(self, name))}


class ModeFits(_LifetimeFits):
    """The life that units would have if they could fail in this way alone."""

    mode: str = Field(description="The failure mode.")


class CovariateRead(ResponseModel):
    name: str = Field(description="The covariate.")
    levels: list[str] | None = Field(description="Its labels, the reference first; null for a number.")
    at: float | str | None = Field(
        description="The value that the fits describe; null for the mix of labels."
    )


class SkippedLives(ResponseModel):
    reason: str = Field(description="A stable name for programs to test. New ones may be added.")
    message: str = Field(description="The same for people.")
    rows: list[int] = Field(description="Every such row.")


class StateRead(ResponseModel):
    code: str = Field(description="As the column of states spells it.")
    read_as: State = Field(description="`failed_before` is left censoring. `unknown` rows were left out.")
    rows: int = Field(description="How many rows have it.")


class ObservationRead(ResponseModel):
    time: float = Field(description="The age at failure, or when last seen working.")
    failed: bool = Field(description="False if it was still working.")
    entry: float = Field(description="The age at which records began.")
    after: float | None = Field(
        description="The failure lies between this age and `time`; null if at `time`."
    )
    count: int = Field(description="How many such units there are.")


class LifeDataReport(ResponseModel):
    """What was read. Rows are numbered as a spreadsheet shows them."""

    headers: list[str] = Field(
        description="Every header seen. Any can be named in `columns` or `covariates`."
    )
    columns: dict[str, str] = Field(description="The header used for each field, in the form of `columns`.")
    rows_read: int = Field(description="The sum of the rows used and skipped. Empty rows don't count.")
    rows_used: int = Field(description="Rows that went into the fit.")
    rows_skipped: int = Field(description="Rows that were left out.")
    skipped: list[SkippedLives] = Field(description="Every skipped row, by reason.")
    states: list[StateRead] = Field(description="How each code in the column of states was read.")
    time_unit: TimeUnit | None = Field(
        description="The unit of ages from dates; null if the file gives ages."
    )
    date_order: DateOrder | None = Field(description="The day/month order; null if no date depended on it.")
    encoding: str | None = Field(description="A text file's encoding.")
    delimiter: str | None = Field(description="A text file's delimiter.")
    sheet: str | None = Field(description="The sheet that was read from a workbook.")
    observations: list[ObservationRead] | None = Field(
        default=None,
        description="The table as a forecast's `life_data` takes it. Null with covariates, or with more "
        f"than {MOST_OBSERVATIONS} unlike rows.",
    )
    warnings: list[Caution] = Field(description="What the reading assumed, or could not use.")


class UnitsInService(ResponseModel):
    age: float = Field(description="Their age when last seen working.")
    count: int = Field(description="How many there are.")


class LifetimeFitAnswer(_LifetimeFits):
    units: int = Field(description="How many units the observations stand for.")
    in_service: list[UnitsInService] = Field(
        description="The units that have not failed, by age, for a forecast's `assets`. Beyond "
        f"{MOST_AGES} ages, close ones are pooled."
    )
    confidence: float = Field(description="The level of every pair of bounds.")
    covariates: list[CovariateRead] = Field(description="How each was read.")
    modes: list[ModeFits] = Field(description="By name, each fitted with the other failures censored.")
    report: LifeDataReport | None = Field(default=None, description="What an upload read; null for JSON.")
