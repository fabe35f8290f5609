"""A forecast's request and answer."""

import math
from typing import Annotated

from pydantic import Field

from wearline.cautions.kind import Caution
from wearline.operations.shared.base import (
    NOT_BOOLEAN,
    Name,
    NonNegative,
    Positive,
    RequestModel,
    ResponseModel,
)
from wearline.operations.shared.distributions import Distribution
from wearline.operations.shared.examples import Example
from wearline.planning.parts import Parts

# Fifty years of months.
MOST_PERIODS = 600


class ForecastAsset(RequestModel):
    """Like units of one age. Each is replaced by a new one when it fails, or on reaching `replace_at`."""

    id: Name = Field(description="Your name for these units. It comes back as text, unchanged.")
    lifetime: Distribution = Field(description="The life of a new unit, such as a fit's `distribution`.")
    age: NonNegative = Field(default=0, description="The age now of the units in service.")
    count: Annotated[int, Field(ge=1, le=1_000_000), NOT_BOOLEAN] = Field(
        default=1, description="How many such units there are."
    )
    replace_at: Positive | None = Field(
        default=None,
        description="The age of planned replacement; an overdue unit goes at once. By default "
        "units run to failure.",
    )
    planned_cost: NonNegative | None = Field(default=None, description="The cost of a planned replacement.")
    failure_cost: NonNegative | None = Field(
        default=None, description="The whole cost of a replacement after a failure, the new unit included."
    )

    def to_solver(self) -> Parts:
        return Parts(
            lifetime=self.lifetime.to_solver(),
            age=self.age,
            count=self.count,
            replace_at=self.replace_at or math.inf,
            planned_cost=self.planned_cost or 0.0,
            failure_cost=self.failure_cost or 0.0,
        )


class ForecastRequest(RequestModel):
    """The units in service. Every time is in the unit of their lifetimes."""

    assets: list[ForecastAsset] = Field(min_length=1, description="The units, in rows of like ones.")
    period: Positive = Field(default=1, description="The length of one period. The first starts now.")
    periods: Annotated[int, Field(ge=1, le=MOST_PERIODS), NOT_BOOLEAN] = Field(
        default=10, description="How many periods to forecast."
    )
    lead_time: Positive | None = Field(
        default=None, description="How long an order of spares takes. With it, the answer has `stock`."
    )
    service_level: Annotated[float, Field(ge=0.01, le=0.999999), NOT_BOOLEAN] = Field(
        default=0.95, description="The chance that the stock lasts the lead time: 0.95 is 95%."
    )


class Predicted(ResponseModel):
    """The outcome falls from `low` to `high` at least 90% of the time."""

    mean: float = Field(description="The expected value.")
    low: float = Field(description="The 5th percentile.")
    high: float = Field(description="The 95th percentile.")


class ForecastTotal(ResponseModel):
    failures: Predicted = Field(description="Replacements after a failure.")
    planned: Predicted = Field(description="Planned replacements.")
    cost: Predicted = Field(description="The cost of both, not discounted.")


class _Span(ResponseModel):
    period: int = Field(description="Period 1 starts now.")
    start: float = Field(description="From now. A replacement at this very time is in this period.")
    end: float = Field(description="From now. A replacement at this very time is in the next period.")


class ForecastPeriod(ForecastTotal, _Span):
    pass


class AssetForecast(ResponseModel):
    """Expected values for all of a row's units, over all the periods."""

    id: str = Field(description="The row's id.")
    failures: float = Field(description="Replacements after a failure.")
    planned: float = Field(description="Planned replacements.")
    cost: float = Field(description="The cost of both, not discounted.")


class ForecastAnswer(ResponseModel):
    summary: str = Field(description="What to expect, for a planner to act on.")
    warnings: list[Caution] = Field(description="What to know before acting on it.")
    periods: list[ForecastPeriod] = Field(description="The whole fleet in each period.")
    total: ForecastTotal = Field(description="The whole fleet over all the periods.")
    stock: int | None = Field(
        description="The fewest spares that cover every replacement in the next `lead_time`, planned ones "
        "too, with the chance `service_level`. All rows draw on it. Null without a lead time."
    )
    stock_service_level: float | None = Field(description="The chance that `stock` is enough.")
    lead_time_demand: float | None = Field(description="The expected replacements in the lead time.")
    assets: list[AssetForecast] = Field(description="Each row, in the order given.")
    relative_error: float = Field(
        description="The estimated numerical error of any row's means, as a share of its busiest period."
    )


_BEARING = {
    "lifetime": {"family": "weibull", "shape": 2.5, "scale": 60},
    "replace_at": 42,
    "planned_cost": 900,
    "failure_cost": 4000,
}
EXAMPLES = (
    Example(
        name="bearings",
        title="Bearings of three ages, by quarter for five years; times are in months",
        request={
            "assets": [
                {"id": "line 1", "age": 44, "count": 12, **_BEARING},
                {"id": "line 2", "age": 26, "count": 30, **_BEARING},
                {"id": "line 3", "age": 8, "count": 24, **_BEARING},
            ],
            "period": 3,
            "periods": 20,
            "lead_time": 4,
        },
        # Line 1 is overdue. In period 6, those of line 2 that have lasted from 26 to 42 months come due.
        known_answer={
            "/periods/0/planned/mean": 12.0,
            "/periods/5/planned/mean": 30 * math.exp((26 / 60) ** 2.5 - (42 / 60) ** 2.5),
        },
    ),
    Example(
        name="spares",
        title="Spare drives for a lead time of three months; times are in years",
        request={
            "assets": [
                {
                    "id": "drive",
                    "lifetime": {"family": "exponential", "mean": 8},
                    "count": 96,
                    "failure_cost": 2500,
                }
            ],
            "period": 1,
            "periods": 5,
            "lead_time": 0.25,
            "service_level": 0.98,
        },
        # The demand is Poisson with mean 3, which is at most 6 with chance 0.966, and at most 7 with 0.988.
        known_answer={"/stock": 7, "/stock_service_level": 0.98809550, "/total/failures/mean": 60.0},
    ),
)
