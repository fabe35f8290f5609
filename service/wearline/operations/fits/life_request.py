"""The request for fitting lifetimes."""

import math
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from wearline.errors import InputError
from wearline.estimation.compound_fit import CompoundName
from wearline.estimation.covariates import MOST_EFFECTS
from wearline.estimation.life_model import WEIBULL_NAMES
from wearline.operations.fits.schema import (
    CONFIDENCE,
    Confidence,
    FamilyName,
    Time,
)
from wearline.operations.shared.base import (
    LARGEST,
    NOT_BOOLEAN,
    Name,
    Positive,
    RequestModel,
)
from wearline.operations.shared.distributions import Shape


def _number_or_label(value: Any) -> float | str:
    if isinstance(value, str) and 0 < len(value) <= 200:
        return value
    if isinstance(value, int | float) and abs(value) <= LARGEST and math.isfinite(value):
        return float(value)
    raise ValueError("Input should be a finite number, or a label of 1 to 200 characters")


CovariateValues = Annotated[
    dict[Name, Annotated[float | str, PlainValidator(_number_or_label, json_schema_input_type=float | str)]],
    Field(max_length=MOST_EFFECTS),
]
Percent = Annotated[float, Field(ge=1e-9, le=99.999), NOT_BOOLEAN]


class Observation(RequestModel):
    """A unit, or several alike, that failed at or by `time`, or was still working then."""

    time: Time = Field(description="The age at failure, or the age when last seen working.")
    failed: bool = Field(default=True, description="False if the unit was still working (right-censored).")
    entry: Time = Field(
        default=0,
        description="The age at which records began, if earlier failures would not be in the data "
        "(left truncation).",
    )
    count: Annotated[int, Field(ge=1, le=10**9), NOT_BOOLEAN] = Field(
        default=1, description="How many units this row stands for."
    )
    after: Time | None = Field(
        default=None,
        description="The failure lies between this age and `time`, as when an inspection found it. 0 means "
        "at some time before (left censoring).",
    )
    mode: Name | None = Field(default=None, description="How it failed. Ignored for a unit still working.")
    covariates: CovariateValues | None = Field(
        default=None,
        description='Numbers or labels that may affect life, such as {"temperature": 170, "maker": "A"}. '
        "Every observation needs the same names.",
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.failed and self.time == 0:
            message = "No lifetime distribution can fail at age 0: leave out units that were dead on arrival"
            raise InputError("/time", message)
        if self.entry > self.time:
            raise InputError("/entry", "entry is the age at which records began, so it cannot exceed time")
        if self.after is not None and self.after > self.time:
            raise InputError("/after", "The failure lies between after and time, so after cannot exceed time")
        if self.after is not None and self.after < self.time and not self.failed:
            raise InputError(
                "/after", "A unit that was still working at time did not fail between after and time"
            )
        return self


class LifetimeOptions(RequestModel):
    families: list[FamilyName] | None = Field(
        default=None,
        min_length=1,
        max_length=16,
        description="The families to try. By default all but power_law, which is weibull by another name; "
        "with `shape`, only weibull.",
    )
    also: list[CompoundName] = Field(
        default=[],
        max_length=3,
        description="Lifetimes to fit beside the families: a three-parameter Weibull (`threshold`), two "
        "Weibulls (`mixture`), or one that only some units can suffer (`limited_population`).",
    )
    confidence: Confidence = Field(default=0.95, description=CONFIDENCE)
    shape: Shape | None = Field(
        default=None,
        description="A known Weibull shape. With it, data with no failure give the scale's one-sided lower "
        "bound at `confidence`.",
    )
    percents: list[Percent] = Field(
        default=[10, 50], max_length=100, description="The percentiles to give: 10 is the B10 life."
    )
    ages: list[Positive] = Field(
        default=[], max_length=100, description="The ages at which to give survival."
    )
    at: CovariateValues = Field(
        default_factory=dict,
        description="The covariates of the unit that each fit describes. By default their means.",
    )

    @model_validator(mode="after")
    def _shape_has_a_family(self) -> Self:
        if self.shape and self.families and not set(self.families) & set(WEIBULL_NAMES):
            raise InputError("/shape", "shape is a Weibull shape, so families must include weibull")
        return self


class _Observations(RequestModel):
    observations: list[Observation] = Field(
        min_length=1, description="At least one must be a failure, unless `shape` is given."
    )


class LifetimeFitRequest(LifetimeOptions, _Observations):
    """Ages at failure of parts that are replaced, not repaired."""
