"""The parts that every policy's request and answer share."""

import math
from typing import Annotated, Any

from pydantic import Field

from wearline.cautions.kind import Caution
from wearline.operations.shared.base import NOT_BOOLEAN, Positive, RequestModel, ResponseModel
from wearline.solver import results
from wearline.solver.results import Status

COUNT_CURVE = "Which counts to show. It never bounds the search; by default the range shows the minimum."
TIME_CURVE = "Which ages to show. It never bounds the search; by default the range shows the minimum."


class CountCurveOptions(RequestModel):
    max_n: Annotated[int, Field(ge=1, le=1_000_000), NOT_BOOLEAN] = Field(
        description="Show every count up to this one. The server's limit is 10,000 by default."
    )


class TimeCurveOptions(RequestModel):
    times: list[Positive] = Field(
        min_length=1, description="The ages T to show. The server's limit is 10,000 of them by default."
    )


class CountRange(ResponseModel):
    low: int = Field(description="The lowest count.")
    high: int | None = Field(description="The highest count; null if there is no upper end.")


class TimeRange(ResponseModel):
    low: float = Field(description="The lowest age.")
    high: float | None = Field(description="The highest age; null if there is no upper end.")


class Optimum(ResponseModel):
    """The best policy. A field that does not apply to the policy is null."""

    n: int | None = Field(description="N*: replace at this failure.")
    time: float | None = Field(description="T*: replace at this age.")
    cost_rate: float = Field(description="The long-run cost per unit of time. Below 0 it is a net income.")
    availability: float | None = Field(description="The long-run share of time spent working, 0 to 1.")
    cycle_length: float | None = Field(description="The mean time from one replacement to the next.")
    n_range: CountRange | None = Field(
        description="The counts around N* whose cost_rate + reward_rate is within 1% of the best."
    )
    time_range: TimeRange | None = Field(
        description="The ages around T* whose cost_rate + reward_rate is within 1% of the best."
    )


class CountPoint(ResponseModel):
    n: int = Field(description="N, the failure at which to replace.")
    cost_rate: float | None = Field(description="C(N); null if too large for a number.")
    criterion: float | None = Field(
        description="Rizwan's B(N), at least 1 exactly when C(N+1) ≥ C(N); or Reddy's S(n). "
        "Null if too large for a number, or if replacing is free."
    )


class TimePoint(ResponseModel):
    time: float = Field(description="T, the age at which to replace.")
    cost_rate: float | None = Field(description="C(T); null if too large for a number.")


class Predicted(ResponseModel):
    """The outcome falls from `low` to `high` at least 90% of the time."""

    mean: float = Field(description="The expected value.")
    low: float = Field(description="The 5th percentile.")
    high: float = Field(description="The 95th percentile.")


class Decision(ResponseModel):
    """What to do, without the curve."""

    status: Status = Field(
        description="`optimal`: see `optimum`. `never_replace`: no finite policy beats `limit_cost_rate` by "
        "more than a millionth. `diverges`: the policy's expected repair time is infinite."
    )
    optimum: Optimum | None = Field(description="The globally best policy; null unless `status` is optimal.")
    limit_cost_rate: float | None = Field(description="The cost rate of never replacing; null if infinite.")
    summary: str = Field(description="One sentence that a planner can act on.")
    warnings: list[Caution] = Field(description="What to know before acting on it.")


class CountAnswer(Decision):
    curve: list[CountPoint] = Field(description="The cost rate by failure count.")


class TimeAnswer(Decision):
    curve: list[TimePoint] = Field(description="The cost rate by age.")


def finite(value: float | None) -> float | None:
    """JSON has no infinity, so it becomes null. A NaN is a fault, and is left for the schema to refuse."""
    return None if value is None or math.isinf(value) else value


def optimum_fields(optimum: results.Optimum | None) -> dict[str, Any] | None:
    """Plain fields, here and below: Pydantic builds nested models from them far faster than Python can."""
    if optimum is None:
        return None
    counts, times = optimum.n_range, optimum.time_range
    return {
        "n": optimum.n,
        "time": optimum.time,
        "cost_rate": optimum.cost_rate,
        "availability": optimum.availability,
        "cycle_length": finite(optimum.cycle_length),
        "n_range": counts and {"low": counts[0], "high": counts[1]},
        "time_range": times and {"low": times[0], "high": times[1]},
    }


def decision_fields(solution: results.Solution, summary: str, warnings: list[Caution]) -> dict[str, Any]:
    return {
        "status": solution.status,
        "optimum": optimum_fields(solution.optimum),
        "limit_cost_rate": finite(solution.limit_cost_rate),
        "summary": summary,
        "warnings": warnings,
    }


def count_points(curve: results.Curve | None) -> list[Any]:
    assert curve is not None
    assert curve.criterion is not None
    return [
        {"n": int(n), "cost_rate": finite(cost), "criterion": criterion if math.isfinite(criterion) else None}
        for n, cost, criterion in zip(
            curve.at.tolist(), curve.cost_rate.tolist(), curve.criterion.tolist(), strict=True
        )
    ]


def time_points(curve: results.Curve | None) -> list[Any]:
    assert curve is not None
    points = zip(curve.at.tolist(), curve.cost_rate.tolist(), strict=True)
    return [{"time": time, "cost_rate": finite(cost)} for time, cost in points]
