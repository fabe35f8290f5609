"""A forecast's request and answer."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from wearline.cautions.kind import Caution
from wearline.errors import InputError
from wearline.operations.fits.life_request import LifetimeFitRequest
from wearline.operations.shared.answers import Predicted
from wearline.operations.shared.base import (
    NOT_BOOLEAN,
    Name,
    NonNegative,
    Positive,
    RequestModel,
    ResponseModel,
)
from wearline.operations.shared.compound import AnyLifetime
from wearline.operations.shared.examples import Example
from wearline.planning.parts import Parts
from wearline.solver.distributions import Distribution

# Fifty years of months.
MOST_PERIODS = 600


class ForecastAsset(RequestModel):
    """Like units of one age. Each is replaced by a new one when it fails, or on reaching `replace_at`."""

    id: Name = Field(description="Your name for these units. It comes back as text, unchanged.")
    lifetime: AnyLifetime | None = Field(
        default=None,
        description="The life of a new unit, such as a fit's `distribution`. By default from `life_data`.",
    )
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

    def to_solver(self, fitted: Distribution | None = None) -> Parts:
        lifetime = self.lifetime.to_solver() if self.lifetime else fitted
        assert lifetime
        return Parts(
            lifetime=lifetime,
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
        default=None, description="How long an order of spares takes. With it, the answer has the stocks."
    )
    service_level: Annotated[float, Field(ge=0.01, le=0.999999), NOT_BOOLEAN] = Field(
        default=0.95,
        description="The chance that `stock` lasts the lead time, and the share of demands that `pool_stock` "
        "meets at once: 0.95 is 95%.",
    )
    life_data: LifetimeFitRequest | None = Field(
        default=None,
        description="A request to /v1/fits/lifetime, for the rows that have no `lifetime`. Ranges and stocks "
        "then allow for how little the data tell.",
    )

    @model_validator(mode="after")
    def _every_row_has_a_life(self) -> Self:
        lacking = next((at for at, asset in enumerate(self.assets) if asset.lifetime is None), None)
        if lacking is not None and self.life_data is None:
            raise InputError(
                f"/assets/{lacking}/lifetime", "Field required, unless the request has life_data"
            )
        if lacking is None and self.life_data:
            raise InputError("/life_data", "No row would use it. Leave out `lifetime` where it should apply")
        return self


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
    pool_stock: int | None = Field(
        description="The standing stock, reordered one for one, that meets `service_level` of demands at "
        "once in the long run. Null without a lead time, if demands die out, or beyond the work limit."
    )
    fill_rate: float | None = Field(description="The share of demands that `pool_stock` meets at once.")
    fitted_lifetime: AnyLifetime | None = Field(
        description="The best fit to `life_data`, from which the means come; null without it."
    )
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
        # A pool needs one more, since the demand that asks comes on top of those of the lead time before it.
        known_answer={
            "/stock": 7,
            "/stock_service_level": 0.98809550,
            "/total/failures/mean": 60.0,
            "/pool_stock": 8,
        },
    ),
    Example(
        name="few-failures",
        title="Spare seals when only three have failed so far; times are in hours",
        request={
            "assets": [{"id": "seal", "count": 100}],
            "life_data": {
                "observations": [{"time": 4000}, {"time": 9000}, {"time": 17000}],
                "families": ["exponential"],
            },
            "period": 1500,
            "periods": 4,
            "lead_time": 1500,
        },
        # The demand is negative binomial, with 3 successes and the chance 1/6. A known mean would need 22.
        known_answer={"/stock": 33, "/lead_time_demand": 15.0},
    ),
)
