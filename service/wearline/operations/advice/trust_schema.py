"""What lets an owner judge a forecast: last year's figures, and the back-test."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from wearline.operations.shared.answers import Predicted
from wearline.operations.shared.base import ResponseModel


class LastYear(ResponseModel):
    """Of the whole fleet, with the assets that have since retired."""

    failures: int = Field(description="Orders that overlap count as one.")
    repair_cost: float | None = Field(
        description="At `cost_per_repair` if that is given, and else as booked. Null if neither is known."
    )
    planned_cost: float | None = Field(
        description="Of planned orders, as booked. Null if the log has no costs."
    )
    downtime: float | None = Field(
        description="Of the failures, in `time_unit`. Null if the log has no durations."
    )


class CutFigures(ResponseModel):
    forecast: float = Field(description="From the log up to `cut_at`.")
    rival: float = Field(description="The plainest forecast: the same as in as long a time before it.")
    actual: float = Field(description="What the log shows.")


class BackTestCut(ResponseModel):
    cut_at: datetime = Field(description="The method saw nothing later than this.")
    ends_at: datetime = Field(description="A year later, or less in a short log.")
    failures: CutFigures = Field(description="Between the two.")
    repair_cost: CutFigures = Field(description="Their cost, at today's prices.")


class BackTestPeriod(ResponseModel):
    starts_at: datetime = Field(description="Its start.")
    ends_at: datetime = Field(description="Its end.")
    forecast: Predicted = Field(description="The failures forecast from the log up to `cut_at`.")
    actual: int = Field(description="The failures that the log shows.")


class BackTest(ResponseModel):
    """The same method, fitted to the log up to `cut_at`, against what happened afterwards."""

    status: Literal["held", "near_miss", "missed", "too_short"] = Field(
        description="`held`: `actual` is inside the 90% interval. `near_miss`: outside it, but within 10% "
        "of the mean, or inside the 99% interval and within a factor of 2. `missed`: further off. "
        "`too_short`: the log allows no test, and the other fields are null or empty."
    )
    summary: str = Field(description="The outcome, in a sentence or two.")
    cut_at: datetime | None = Field(description="The refit saw nothing later than this.")
    asset_count: int | None = Field(description="The assets that were in service then, and were scored.")
    forecast: Predicted | None = Field(description="Their failures since, for as long as each was watched.")
    actual: int | None = Field(description="The failures that the log shows for the same assets and time.")
    periods: list[BackTestPeriod] = Field(description="The same by shorter periods.")
    worst_asset_share: float | None = Field(
        description="The share of those assets that it ranked worst: about a tenth. Null if it ranked all "
        "alike."
    )
    worst_failure_share: float | None = Field(description="The share of the failures that fell on them.")
    worst_size_share: float | None = Field(
        description="Their share of the size, which is what chance alone would give them. Null without sizes."
    )
    cuts: list[BackTestCut] = Field(
        description="Each date tried, earliest first. The other fields are of the last."
    )
