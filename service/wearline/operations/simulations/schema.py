"""The request and answer of /v1/simulations."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, RootModel, model_validator

from wearline.cautions.kind import Caution
from wearline.errors import InputError
from wearline.operations.policies import classic_schema as classic
from wearline.operations.policies import failure_finding_schema as finding
from wearline.operations.policies.failure_count_schema import RIZWAN, FailureCountRequest
from wearline.operations.policies.series_system_schema import WAZIRI, SeriesSystemRequest
from wearline.operations.policies.working_age_schema import (
    LENGTHENING_REPAIRS,
    PLANNED_IS_CHEAPER,
    AgeOrCountRequest,
    WorkingAgeRequest,
)
from wearline.operations.shared.base import NOT_BOOLEAN, Name, Positive, RequestModel, ResponseModel, Seed
from wearline.operations.shared.examples import Example
from wearline.solver.simulation.cycles import DEFAULT_CYCLES, FEWEST_CYCLES, MOST_CYCLES

# The policies that cannot be simulated, and why.
EXEMPT_POLICIES = {
    "economic-life": "its costs are given as tables, and it has no random cycle to play out",
    "technology-change": "it compares expected cost rates directly, and has no random cycle to play out",
}

_Count = Annotated[int, Field(ge=1, le=1_000_000), NOT_BOOLEAN]
_POLICY = "The policy to simulate, as in /v1/policies/<name>."
_REQUEST = "That policy's request. Its `curve` and `seed` play no part."
_N = "N, the failure at which to replace."
_TIME = "T, the age at which to replace."
_CHOICES = ("n", "time", "strategy")


class _Simulation(RequestModel):
    _takes: ClassVar[str] = "only time"

    cycles: Annotated[int, Field(ge=FEWEST_CYCLES, le=MOST_CYCLES), NOT_BOOLEAN] = Field(
        default=DEFAULT_CYCLES,
        description="How many replacement cycles to play. Four times as many halve the standard error.",
    )
    seed: Seed = Field(default=0, description="The same seed gives the same answer.")

    @model_validator(mode="before")
    @classmethod
    def _no_other_choices(cls, data: Any) -> Any:
        """A null is let through, so that an optimum's n and time can be copied as they stand."""
        if not isinstance(data, dict):
            return data
        others = [name for name in _CHOICES if name not in cls.model_fields]
        for name in others:
            if data.get(name) is not None:
                raise InputError(f"/{name}", f"This policy takes {cls._takes}")
        return {key: value for key, value in data.items() if key not in others}


class FailureCountSimulation(_Simulation):
    """Replace at failure N."""

    _takes = "only n"
    policy: Literal["failure-count"] = Field(description=_POLICY)
    request: FailureCountRequest = Field(description=_REQUEST)
    n: _Count = Field(description=_N)


class WorkingAgeSimulation(_Simulation):
    """Replace at working age T, or at the request's max_failures."""

    _takes = "only time; a cap on failures goes in request.max_failures"
    policy: Literal["working-age"] = Field(description=_POLICY)
    request: WorkingAgeRequest = Field(description=_REQUEST)
    time: Positive = Field(description=_TIME)


class AgeOrCountSimulation(_Simulation):
    """Replace at working age T or at failure N. Give either, or both."""

    _takes = "only n and time"
    policy: Literal["age-or-count"] = Field(description=_POLICY)
    request: AgeOrCountRequest = Field(description=_REQUEST)
    n: _Count | None = Field(default=None, description=_N)
    time: Positive | None = Field(default=None, description=_TIME)

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.n is None and self.time is None:
            raise InputError("/n", "Give n, time or both")
        return self


class SeriesSystemSimulation(_Simulation):
    """Replace a series system at age T, under one of its strategies."""

    _takes = "only time and strategy"
    policy: Literal["series-system"] = Field(description=_POLICY)
    request: SeriesSystemRequest = Field(description=_REQUEST)
    time: Positive = Field(description=_TIME)
    strategy: Name | None = Field(
        default=None, description="The name of the strategy to follow. Required if there are several."
    )

    @model_validator(mode="after")
    def _names_a_strategy(self) -> Self:
        names = list(self.request.critical_by_strategy())
        if self.strategy not in names and (self.strategy or len(names) > 1):
            raise InputError("/strategy", f"Input should be one of {', '.join(map(repr, names))}")
        return self

    def critical(self) -> list[str]:
        strategies = self.request.critical_by_strategy()
        return strategies[self.strategy or next(iter(strategies))]


class AgeSimulation(_Simulation):
    """Replace at age T or at failure."""

    policy: Literal["age"] = Field(description=_POLICY)
    request: classic.AgeRequest = Field(description=_REQUEST)
    time: Positive = Field(description=_TIME)


class BlockSimulation(_Simulation):
    """Replace every T and at each failure."""

    policy: Literal["block"] = Field(description=_POLICY)
    request: classic.BlockRequest = Field(description=_REQUEST)
    time: Positive = Field(description="T, the interval between planned replacements.")


class MinimalRepairSimulation(_Simulation):
    """Replace every T, with minimal repairs."""

    policy: Literal["minimal-repair"] = Field(description=_POLICY)
    request: classic.MinimalRepairRequest = Field(description=_REQUEST)
    time: Positive = Field(description=_TIME)


class ImperfectRepairSimulation(_Simulation):
    """Replace every T, with imperfect repairs."""

    policy: Literal["imperfect-repair"] = Field(description=_POLICY)
    request: classic.ImperfectRepairRequest = Field(description=_REQUEST)
    time: Positive = Field(description=_TIME)


class FailureFindingSimulation(_Simulation):
    """Test every T for a hidden failure."""

    policy: Literal["failure-finding"] = Field(description=_POLICY)
    request: finding.FailureFindingRequest = Field(description=_REQUEST)
    time: Positive = Field(description="T, the interval between tests.")


PolicySimulation = Annotated[
    FailureCountSimulation
    | WorkingAgeSimulation
    | AgeOrCountSimulation
    | SeriesSystemSimulation
    | AgeSimulation
    | BlockSimulation
    | MinimalRepairSimulation
    | ImperfectRepairSimulation
    | FailureFindingSimulation,
    Field(discriminator="policy"),
]


class SimulationRequest(RootModel[PolicySimulation]):
    """A policy's request with the N or T to try, tagged by `policy`."""

    @model_validator(mode="before")
    @classmethod
    def _has_a_cycle(cls, data: Any) -> Any:
        policy = data.get("policy") if isinstance(data, dict) else None
        if isinstance(policy, str) and policy in EXEMPT_POLICIES:
            raise InputError("/policy", f"{policy} cannot be simulated: {EXEMPT_POLICIES[policy]}")
        return data


class CycleSpread(ResponseModel):
    """The mean and quantiles over the simulated cycles."""

    mean: float = Field(description="The mean.")
    p05: float = Field(description="The 5th percentile.")
    p25: float = Field(description="The lower quartile.")
    p50: float = Field(description="The median.")
    p75: float = Field(description="The upper quartile.")
    p95: float = Field(description="The 95th percentile.")
    p99: float = Field(description="The 99th percentile.")


class SimulationAnswer(ResponseModel):
    cost_rate: float = Field(
        description="The total cost of all cycles over their total length. With a discount rate, the level "
        "rate with the same present value."
    )
    standard_error: float = Field(
        description="The standard error of cost_rate, by the delta method. Trust it only without warnings."
    )
    availability: float | None = Field(
        default=None,
        description="For failure-finding: the share of all the time in which the unit could work.",
    )
    availability_error: float | None = Field(default=None, description="Its standard error.")
    cycles: int = Field(description="How many cycles were played.")
    seed: int = Field(description="The seed that repeats this answer.")
    cycle_cost: CycleSpread = Field(description="The cost of one cycle, less its reward. Never discounted.")
    cycle_length: CycleSpread = Field(description="The length of one cycle, downtime included.")
    summary: str = Field(description="The result in a sentence.")
    warnings: list[Caution] = Field(description="Things to know before acting on the result.")


def _example(policy: str, title: str, solved: Example, **choice: float | str) -> Example:
    """Each choice is close to the optimum of that policy's own example."""
    return Example(name=policy, title=title, request={"policy": policy, "request": solved.request, **choice})


EXAMPLES = (
    _example("failure-count", "Rizwan's system, shock by shock, replaced at failure 8", RIZWAN, n=8),
    _example("working-age", "Lengthening repairs, replaced at age 2,034", LENGTHENING_REPAIRS, time=2034),
    _example("age-or-count", "Replaced at age 542 or at failure 13", PLANNED_IS_CHEAPER, n=13, time=542),
    _example("series-system", "Waziri's system under policy B", WAZIRI, strategy="B", time=4.94),
    _example("age", "A bearing, replaced at age 493 or at failure", classic.AGE_EXAMPLES[0], time=493),
    _example("block", "Lamps, changed every 86", classic.BLOCK_EXAMPLES[0], time=86),
    _example("minimal-repair", "Replaced every 1,619", classic.MINIMAL_REPAIR_EXAMPLES[0], time=1619),
    _example("imperfect-repair", "Replaced every 2,500", classic.IMPERFECT_REPAIR_EXAMPLES[0], time=2500),
    _example("failure-finding", "A standby pump, tested every 150 days", finding.EXAMPLES[1], time=150),
)
