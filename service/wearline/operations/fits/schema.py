"""What every fit shares, and the request and answer for repairable systems."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from wearline.cautions.kind import Caution
from wearline.errors import InputError
from wearline.estimation.results import Model, Reason, StageModel
from wearline.operations.shared.base import (
    LARGEST,
    NOT_BOOLEAN,
    SMALLEST,
    Name,
    Positive,
    RequestModel,
    ResponseModel,
)
from wearline.operations.shared.distributions import Distribution
from wearline.operations.shared.processes import AlphaSeriesProcess, GeometricProcess

FamilyName = Literal[
    "exponential", "weibull", "power_law", "rayleigh", "gamma", "lognormal", "loglogistic", "gompertz"
]
FittedProcess = Annotated[GeometricProcess | AlphaSeriesProcess, Field(discriminator="process")]


def _zero_or_in_range(value: float) -> float:
    if 0 < value < SMALLEST:
        raise ValueError(f"Input should be 0, or at least {SMALLEST}")
    return value


Time = Annotated[float, Field(ge=0, le=LARGEST), AfterValidator(_zero_or_in_range), NOT_BOOLEAN]
Confidence = Annotated[float, Field(ge=0.5, le=0.9999), NOT_BOOLEAN]
CONFIDENCE = "The confidence level of the intervals."
SUMMARY = "The result in a sentence."
WARNINGS = "What to know before using a fit."
REJECTED = "What was tried and gave no fit, and why."


class RepairableAsset(RequestModel):
    """One machine's history since it was new."""

    id: Name | None = Field(default=None, description="Your name for it. The fit does not use it.")
    gaps: list[Time] = Field(
        description="The working time before each failure, in order. For a gap of 0, see `simultaneous`."
    )
    running_for: Time = Field(default=0, description="The working time since the last repair (censored).")
    repair_times: list[Time | None] = Field(
        default=[], description="How long the repair after each failure took; null where that is not known."
    )

    @model_validator(mode="after")
    def _one_repair_per_failure(self) -> Self:
        if len(self.repair_times) > len(self.gaps):
            message = f"There are {len(self.repair_times)} repair times for {len(self.gaps)} failures"
            raise InputError("/repair_times", message)
        return self


class RepairableFitRequest(RequestModel):
    """Histories of like machines, which are fitted together."""

    assets: list[RepairableAsset] = Field(min_length=1, description="At least one must have a failure.")
    models: list[Model] | None = Field(
        default=None, min_length=1, max_length=16, description="The models to try. By default all."
    )
    families: list[FamilyName] | None = Field(
        default=None,
        min_length=1,
        max_length=16,
        description="The families to try with each model but power_law. By default exponential, weibull, "
        "gamma and lognormal for the stage-wise models, and weibull for Kijima's.",
    )
    confidence: Confidence = Field(default=0.95, description=CONFIDENCE)
    simultaneous: Literal["merge", "count"] = Field(
        default="merge",
        description="What a failure after a gap of 0 is. `merge`: part of the outage before it. `count`: a "
        "failure of its own, such as a second part replaced on the same day.",
    )
    resolution: Positive | None = Field(
        default=None,
        description="With `count`: how finely times were recorded, such as 1 for whole days. Failures at one "
        "age are spread over this much time before it. By default the step that the gaps show.",
    )


class Interval(ResponseModel):
    estimate: float = Field(description="The value at the maximum of the likelihood.")
    low: float | None = Field(description="The lower confidence limit; null if too large for a number.")
    high: float | None = Field(description="The upper confidence limit; null if too large for a number.")


class FitScore(ResponseModel):
    family: FamilyName = Field(description="The family of the fitted distribution.")
    log_likelihood: float = Field(description="The maximum, with densities per unit of your time.")
    parameter_count: int = Field(description="How many parameters were estimated.")
    aicc: float | None = Field(
        description="Akaike's corrected criterion, with failures as the sample size. Lower is better. "
        "Null if there are too few failures."
    )
    score: float | None = Field(
        default=None,
        description="What the fits are ranked by; lower is better. It is AICc, but it charges a Kijima "
        "model 4 more, favours exponential and Weibull lifetimes, and holds for few failures. Null if they "
        "are too few.",
    )
    weight: float = Field(description="This fit's share of the evidence among those listed, from `score`.")
    intervals: dict[str, Interval] = Field(
        description="By parameter: the distribution's own, and `ratio`, `trend_exponent` or `age_factor`."
    )


class RejectedFit(ResponseModel):
    model: Model | None = Field(description="The model; null for a lifetime.")
    family: FamilyName = Field(description="The family.")
    reason: Reason = Field(
        description="`boundary`: the likelihood has no maximum inside the parameters' range. "
        "`not_converged`: the search failed. `not_identifiable`: these data cannot show a parameter. "
        "`not_usable`: a policy would refuse the result, as for an infinite mean."
    )
    message: str = Field(description="The same for people.")


class TrendTest(ResponseModel):
    statistic: float = Field(description="A standard normal score. Above 0, the times are getting shorter.")
    p_value: float = Field(description="Two-sided.")
    direction: Literal["shortening", "lengthening", "none"] = Field(description="At the 5% level.")


class TrendTests(ResponseModel):
    """A test is null if the data are too few for it."""

    laplace: TrendTest | None = Field(description="Working times, against a Poisson process.")
    lewis_robinson: TrendTest | None = Field(description="Working times, against any renewal process.")
    within_assets: TrendTest | None = Field(
        description="Working times, each asset against itself: differences between assets cannot mislead it."
    )
    repair_times: TrendTest | None = Field(description="Repair times, each asset against itself.")


class FailuresPoint(ResponseModel):
    time: float = Field(description="The working age.")
    failures: float | None = Field(description="Mean failures per asset by then; null if too large.")


class RepairableFit(FitScore):
    """The scores are those of the working times. A field that does not apply to the model is null."""

    model: Model = Field(description="How failures depend on the past.")
    working: FittedProcess | None = Field(
        description="For the failure-count, working-age and age-or-count policies. Renewal is ratio 1."
    )
    repair: FittedProcess | None = Field(description="The best of `repair_fits`, to go with `working`.")
    failures: Distribution | None = Field(description="For the minimal-repair and imperfect-repair policies.")
    kijima: Literal["I", "II"] | None = Field(description="For the imperfect-repair policy.")
    age_factor: float | None = Field(description="For the same: 0 is as new, 1 as old.")
    at_boundary: bool = Field(description="True if age_factor is 0 or 1, the end of its range.")
    curve: list[FailuresPoint] = Field(
        description="The failures that the fit expects over the time that the assets really ran, to draw "
        "over `mean_cumulative_failures`."
    )


class ProcessFit(FitScore):
    model: StageModel = Field(description="How the times change with the failure count.")
    process: FittedProcess = Field(description="Valid as it stands in a policy request.")


class MergedFailures(ResponseModel):
    asset: int = Field(description="The asset's position in `assets`, from 0.")
    id: str | None = Field(description="Its id, if it has one.")
    time: float = Field(description="The working age; 0 if they were taken as part of the installation.")
    failures: int = Field(description="How many failures at that age were not counted.")


class RepairableFitAnswer(ResponseModel):
    summary: str = Field(description=SUMMARY)
    warnings: list[Caution] = Field(description=WARNINGS)
    failures: int = Field(description="The failures fitted, after merging those with a gap of 0.")
    zero_gaps: int = Field(description="How many failures were merged into the outage before them.")
    merged: list[MergedFailures] = Field(description="Where those failures are.")
    trend_tests: TrendTests = Field(description="Whether the times change at all.")
    fits: list[RepairableFit] = Field(description="Best first, by `score`. Empty if no model gave a fit.")
    rejected: list[RejectedFit] = Field(description=REJECTED)
    repair_fits: list[ProcessFit] = Field(description="Fits to the repair times, best first.")
    repair_rejected: list[RejectedFit] = Field(description="The same as `rejected`, for the repair times.")
    mean_cumulative_failures: list[FailuresPoint] = Field(
        description="The data's own mean failures per asset by working age, at up to 100 ages: a step curve."
    )
