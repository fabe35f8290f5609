"""The requests of the two policies that replace a deteriorating system at a working age."""

from typing import Annotated

from pydantic import Field

from wearline.schemas.answers import TIME_CURVE, TimeCurveOptions
from wearline.schemas.base import NOT_BOOLEAN, NonNegative
from wearline.schemas.processes import DeterioratingSystemRequest


class _AgeRequest(DeterioratingSystemRequest):
    failure_replacement_cost: NonNegative | None = Field(
        default=None,
        description="The cost of a replacement that a failure triggers, before age T. "
        "By default it is replacement_cost, which is paid at age T.",
    )
    curve: TimeCurveOptions | None = Field(default=None, description=TIME_CURVE)


class WorkingAgeRequest(_AgeRequest):
    """A system that is repaired after each failure and replaced once it has worked for a time T."""

    max_failures: Annotated[int, Field(ge=1, le=1_000_000), NOT_BOOLEAN] | None = Field(
        default=None, description="Also replace at this failure, if it comes before age T."
    )


class AgeOrCountRequest(_AgeRequest):
    """A system that is replaced at working age T or at failure N, whichever comes first."""
