"""What every policy's solver returns."""

from dataclasses import dataclass
from typing import Literal

from wearline.solver.numerics import Array, Values

Status = Literal["optimal", "never_replace", "diverges"]

# Both are shares of cost rate + reward rate, which stays positive where the cost rate crosses zero.
LEAST_SAVING = 1e-6
NEAR_OPTIMAL = 0.01


def beats_limit(best: Values, limit: Values) -> Values:
    """Whether a policy is worth having. Both rates include the reward rate; the limit may be infinite."""
    return best < limit * (1 - LEAST_SAVING)


@dataclass(frozen=True, slots=True)
class Optimum:
    """The best policy. A range holds the neighbours that cost at most 1% more; None is no upper end."""

    cost_rate: float
    n: int | None = None
    time: float | None = None
    availability: float | None = None
    cycle_length: float | None = None
    n_range: tuple[int, int | None] | None = None
    time_range: tuple[float, float | None] | None = None


@dataclass(frozen=True, slots=True)
class Curve:
    """Cost rates at chosen failure counts or ages. A rate too large for a float is infinite."""

    at: Array
    cost_rate: Array
    criterion: Array | None = None


@dataclass(frozen=True, slots=True)
class Solution:
    """`optimum` is set when the status is "optimal". `limit_cost_rate`, for never replacing, may be infinite.

    `relative_error` is set by the solvers that approximate: their estimate of the cost rates' error.
    """

    status: Status
    optimum: Optimum | None
    limit_cost_rate: float
    curve: Curve | None = None
    relative_error: float | None = None
