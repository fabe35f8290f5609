"""The requests of the classic policies: age, block, minimal repair and imperfect repair."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from wearline.operations.shared.answers import TIME_CURVE, Decision, TimeAnswer, TimeCurveOptions
from wearline.operations.shared.base import NOT_BOOLEAN, SMALLEST, NonNegative, Positive, RequestModel, Seed
from wearline.operations.shared.compound import AnyDuration
from wearline.operations.shared.distributions import Distribution, Duration
from wearline.operations.shared.examples import Example
from wearline.solver.age import AgeReplacement
from wearline.solver.block import BlockReplacement
from wearline.solver.imperfect_repair import ImperfectRepair
from wearline.solver.minimal_repair import MinimalRepair
from wearline.solver.ranges import unchecked

_LIFETIME = "X, the time to failure of a new unit."
_PLANNED_COST = "c_p, the cost of one planned replacement."
_FAILURE_COST = "c_f, the whole cost of one replacement after a failure, its consequences included."
_REPAIR_COST = "c_m, the cost of one repair."


class AgeRequest(RequestModel):
    """A unit that is replaced at age T or at failure, whichever comes first."""

    lifetime: AnyDuration = Field(description=_LIFETIME)
    planned_cost: Positive = Field(description=_PLANNED_COST)
    failure_cost: NonNegative = Field(description=_FAILURE_COST)
    discount_rate: NonNegative = Field(
        default=0,
        description="δ, continuous and per unit of time: 5% a year is 0.0488 in years and 5.57e-6 in hours. "
        "cost_rate is then the level rate with the same present value.",
    )
    curve: TimeCurveOptions | None = Field(default=None, description=TIME_CURVE)

    @field_validator("discount_rate")
    @classmethod
    def _zero_or_not_tiny(cls, rate: float) -> float:
        if 0 < rate < SMALLEST:
            raise ValueError(f"Input should be 0, or at least {SMALLEST:g}")
        return rate

    def to_solver(self) -> AgeReplacement:
        return unchecked(
            AgeReplacement,
            lifetime=self.lifetime.to_solver(),
            planned_cost=self.planned_cost,
            failure_cost=self.failure_cost,
            discount_rate=self.discount_rate,
        )


class BlockRequest(RequestModel):
    """A unit that is replaced every T whatever its age, and at each failure."""

    lifetime: Duration = Field(description=_LIFETIME)
    planned_cost: Positive = Field(description=_PLANNED_COST)
    failure_cost: NonNegative = Field(description=_FAILURE_COST)
    curve: TimeCurveOptions | None = Field(default=None, description=TIME_CURVE)

    def to_solver(self) -> BlockReplacement:
        return BlockReplacement(
            lifetime=self.lifetime.to_solver(), planned_cost=self.planned_cost, failure_cost=self.failure_cost
        )


class MinimalRepairRequest(RequestModel):
    """A unit that is replaced every T. In between, repairs leave it as old as it was."""

    failures: Distribution = Field(
        description="The time to the first failure. Its cumulative hazard H(t) is the expected number of "
        "failures by age t."
    )
    planned_cost: Positive = Field(description=_PLANNED_COST)
    repair_cost: NonNegative = Field(description=_REPAIR_COST)
    curve: TimeCurveOptions | None = Field(default=None, description=TIME_CURVE)

    def to_solver(self) -> MinimalRepair:
        return unchecked(
            MinimalRepair,
            failures=self.failures.to_solver(),
            planned_cost=self.planned_cost,
            repair_cost=self.repair_cost,
        )


class ImperfectRepairRequest(RequestModel):
    """A unit that is replaced every T. In between, each repair takes back part of its age."""

    failures: Duration = Field(description=_LIFETIME)
    planned_cost: Positive = Field(description=_PLANNED_COST)
    repair_cost: NonNegative = Field(description=_REPAIR_COST)
    kijima: Literal["I", "II"] = Field(
        description="I: a repair acts on the age gained since the last repair. II: on the whole virtual age."
    )
    age_factor: Annotated[float, Field(ge=0, le=1), NOT_BOOLEAN] = Field(
        description="q, the share of that age that a repair leaves: 0 is as new, 1 is as old."
    )
    seed: Seed = Field(default=0, description="Type II is simulated; the same seed gives the same answer.")
    curve: TimeCurveOptions | None = Field(default=None, description=TIME_CURVE)

    def to_solver(self) -> ImperfectRepair:
        return ImperfectRepair(
            failures=self.failures.to_solver(),
            planned_cost=self.planned_cost,
            repair_cost=self.repair_cost,
            kijima=self.kijima,
            age_factor=self.age_factor,
        )


class EstimatedDecision(Decision):
    relative_error: float = Field(
        description="The estimated relative error of the cost rate; a standard error if it was simulated."
    )


class EstimatedAnswer(TimeAnswer, EstimatedDecision):
    pass


_BEARING = {"family": "weibull", "shape": 2.5, "scale": 1000}

AGE_EXAMPLES = (
    Example(
        name="bearing",
        title="A part that wears out, and costs five times more when it fails",
        request={"lifetime": _BEARING, "planned_cost": 1, "failure_cost": 5},
        known_answer={"/optimum/time": 493.04695, "/optimum/cost_rate": 0.003462042739},
    ),
    Example(
        name="discounted",
        title="A long-lived asset, in years, discounted at 4% a year",
        request={
            "lifetime": {"family": "weibull", "shape": 3.5, "scale": 40},
            "planned_cost": 3,
            "failure_cost": 11,
            "discount_rate": 0.04,
        },
        known_answer={"/optimum/time": 25.999205, "/optimum/cost_rate": 0.1184230415},
    ),
)

BLOCK_EXAMPLES = (
    Example(
        name="lamps",
        title="Lamps changed together on a fixed schedule",
        request={
            "lifetime": {"family": "gamma", "shape": 4, "scale": 50},
            "planned_cost": 1,
            "failure_cost": 6,
        },
        known_answer={"/optimum/time": 85.84292, "/optimum/cost_rate": 0.01836898348},
    ),
)

MINIMAL_REPAIR_EXAMPLES = (
    Example(
        name="compressor",
        title="A machine whose repairs only get it running again",
        request={"failures": _BEARING, "planned_cost": 10, "repair_cost": 2},
        known_answer={"/optimum/time": 1618.644583, "/optimum/cost_rate": 0.01029668084},
    ),
)

IMPERFECT_REPAIR_EXAMPLES = (
    Example(
        name="half-restored",
        title="Each repair takes back half of the age gained since the last",
        request={
            "failures": _BEARING,
            "planned_cost": 10,
            "repair_cost": 2,
            "kijima": "I",
            "age_factor": 0.5,
        },
        known_answer={"/status": "optimal"},
    ),
)
