"""The request and answer of the failure-finding policy."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from wearline.operations.shared.answers import Decision, TimeCurveOptions, TimePoint
from wearline.operations.shared.base import NOT_BOOLEAN, NonNegative, RequestModel
from wearline.operations.shared.compound import AnyDuration
from wearline.operations.shared.examples import Example
from wearline.solver.failure_finding import FailureFinding


class FailureFindingRequest(RequestModel):
    """A unit whose failure stays hidden until it is tested. Give a target, or the costs, or both."""

    lifetime: AnyDuration = Field(description="X, the time to failure of a new unit.")
    target_availability: Annotated[float, Field(ge=0.01, le=0.99999999), NOT_BOOLEAN] | None = Field(
        default=None,
        description="The least share of time for which the unit must be able to work: 0.98 is 98%. The "
        "answer is the longest interval that meets it or, with costs, the cheapest.",
    )
    inspection_cost: NonNegative = Field(default=0, description="The cost of one test.")
    downtime_cost_rate: NonNegative = Field(
        default=0,
        description="The cost per unit of time of being failed unnoticed: the rate of demands on the unit, "
        "times the loss if it does not answer one.",
    )
    failure_cost: NonNegative = Field(default=0, description="The cost of renewing a unit found failed.")
    curve: TimeCurveOptions | None = Field(
        default=None, description="Which intervals to show. It never bounds the search."
    )

    @model_validator(mode="after")
    def _has_an_aim(self) -> Self:
        self.to_solver().require_an_aim()
        return self

    def to_solver(self) -> FailureFinding:
        return FailureFinding(
            lifetime=self.lifetime.to_solver(),
            target_availability=self.target_availability,
            inspection_cost=self.inspection_cost,
            downtime_cost_rate=self.downtime_cost_rate,
            failure_cost=self.failure_cost,
        )


class FindingPoint(TimePoint):
    availability: float = Field(description="The long-run share of time for which the unit can work.")


class FailureFindingAnswer(Decision):
    """`optimum.time` is the interval between tests. `never_replace` means that no test pays."""

    curve: list[FindingPoint] = Field(description="The cost rate and the availability by interval.")


EXAMPLES = (
    Example(
        name="relief-valve",
        title="A relief valve that must be able to open 98% of the time; times are in days",
        request={"lifetime": {"family": "exponential", "mean": 3650}, "target_availability": 0.98},
        # The root of (1 − e^(−T/3650)) / (T/3650) = 0.98.
        known_answer={"/optimum/time": 147.9797108, "/optimum/availability": 0.98},
    ),
    Example(
        name="standby-pump",
        title="A standby pump that wears: the cheapest interval, in days",
        request={
            "lifetime": {"family": "weibull", "shape": 2, "scale": 3000},
            "inspection_cost": 200,
            "downtime_cost_rate": 50,
            "failure_cost": 1000,
        },
        # With a shape of 2 the mean downtime is T/2, and the least cost has a closed form.
        known_answer={"/optimum/time": 150.53655, "/optimum/cost_rate": 3.070900867},
    ),
)
