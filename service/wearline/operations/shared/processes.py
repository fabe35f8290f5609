"""Processes, tagged by `process`, and the deteriorating system that they describe."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wearline.errors import InputError
from wearline.operations.shared.base import NOT_BOOLEAN, NonNegative, Positive, RequestModel
from wearline.operations.shared.distributions import Distribution, Duration
from wearline.solver import processes as solver
from wearline.solver.ranges import unchecked
from wearline.solver.system import DeterioratingSystem

Ratio = Annotated[float, Field(ge=1e-6, le=1e6), NOT_BOOLEAN]
_PROCESS = "How the n-th time relates to the first."
_FIRST = "The distribution of the first time (X₁ for working times, Y₁ for repair times)."
_MOST_LOG_SHOCKS = 200


class GeometricProcess(RequestModel):
    """The n-th time is first / ratio^(n−1) (Lam)."""

    process: Literal["geometric"] = Field(description=_PROCESS)
    first: Duration = Field(description=_FIRST)
    ratio: Ratio = Field(
        description="Lam's a for working times, b for repair times. Above 1 each time is shorter than the "
        "last; below 1, longer. A machine that wears has a > 1 or b < 1."
    )

    def to_solver(self) -> solver.GeometricProcess:
        return unchecked(solver.GeometricProcess, first=self.first.to_solver(), ratio=self.ratio)


class AlphaSeriesProcess(RequestModel):
    """The n-th time is first / n^exponent (Ramudu)."""

    process: Literal["alpha_series"] = Field(description=_PROCESS)
    first: Duration = Field(description=_FIRST)
    exponent: Annotated[float, Field(ge=-20, le=20), NOT_BOOLEAN] = Field(
        description="α. Above 0 each time is shorter than the last; below 0, longer."
    )

    def to_solver(self) -> solver.AlphaSeriesProcess:
        return unchecked(solver.AlphaSeriesProcess, first=self.first.to_solver(), exponent=self.exponent)


class PartialProductProcess(RequestModel):
    """The n-th time is first / ratio^(2^(n−2)) for n ≥ 2 (Rizwan)."""

    process: Literal["partial_product"] = Field(description=_PROCESS)
    first: Duration = Field(description=_FIRST)
    ratio: Ratio = Field(description="γ₀. Below 1 the times lengthen, faster and faster.")
    as_published: bool = Field(
        default=False,
        description="Use the exponent 2^(n−1) of the paper's tables, not the 2^(n−2) of its definition.",
    )

    def to_solver(self) -> solver.PartialProductProcess:
        return solver.PartialProductProcess(self.first.to_solver(), self.ratio, self.as_published)


class ExtremeShockProcess(RequestModel):
    """The n-th time ends at the first shock whose damage exceeds threshold·threshold_ratio^(n−1) (Rizwan)."""

    process: Literal["extreme_shock"] = Field(description=_PROCESS)
    shock_interval: Duration = Field(description="W, the time between shocks; its mean is λ.")
    damage: Distribution = Field(description="D, the damage of one shock; its mean is δ.")
    threshold: Positive = Field(description="M, the most damage that a new system survives.")
    threshold_ratio: Annotated[float, Field(ge=1e-6, le=1), NOT_BOOLEAN] = Field(
        description="a. Each repair multiplies the threshold by this."
    )

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if self.damage.to_solver().cumulative_hazard(self.threshold) > _MOST_LOG_SHOCKS:
            message = "Practically no shock exceeds this threshold; give it in the same unit as the damage"
            raise InputError("/threshold", message)
        return self

    def to_solver(self) -> solver.ExtremeShockProcess:
        interval, damage = self.shock_interval.to_solver(), self.damage.to_solver()
        return solver.ExtremeShockProcess(interval, damage, self.threshold, self.threshold_ratio)


Process = Annotated[
    GeometricProcess | AlphaSeriesProcess | PartialProductProcess | ExtremeShockProcess,
    Field(discriminator="process"),
]


class DeterioratingSystemRequest(RequestModel):
    """The fields shared by the policies for a system that repairs do not make new."""

    working: Process = Field(description="Xₙ, the working time that ends in the n-th failure.")
    repair: Process | None = Field(
        default=None, description="Yₙ, the time that the n-th repair takes. Without it, repairs take no time."
    )
    repair_cost_rate: NonNegative = Field(description="c (Lam's C), the cost per unit of repair time.")
    reward_rate: NonNegative = Field(description="r, what the system earns per unit of working time.")
    replacement_cost: NonNegative = Field(description="R (Lam's C₁ or C₂), the cost of one replacement.")
    cost_per_repair: NonNegative = Field(default=0, description="k, the fixed cost of each repair.")
    replacement_time: NonNegative = Field(default=0, description="τ, the mean time that a replacement takes.")
    replacement_cost_rate: NonNegative = Field(
        default=0, description="c_p, the cost per unit of replacement time."
    )

    def to_solver(self) -> DeterioratingSystem:
        return unchecked(
            DeterioratingSystem,
            working=self.working.to_solver(),
            repair=self.repair.to_solver() if self.repair else None,
            repair_cost_rate=self.repair_cost_rate,
            reward_rate=self.reward_rate,
            replacement_cost=self.replacement_cost,
            cost_per_repair=self.cost_per_repair,
            replacement_time=self.replacement_time,
            replacement_cost_rate=self.replacement_cost_rate,
        )
