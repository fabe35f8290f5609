"""The cost rate of simulated cycles, its standard error, and the reasons not to trust that error."""

import math
from dataclasses import dataclass

import numpy as np

from wearline.solver.numerics import Array
from wearline.solver.simulation.cycles import Cycles, check_finite

# An event seen less often than this is rare. It matters if `_MISSED` more would double the variance.
_RARE, _MISSED = 30, 15
# The variance must rest on at least this many cycles, and no cycle may hold this share of all the time.
_FEWEST_EFFECTIVE, _LARGEST_SHARE = 20, 0.1
# Relative differences below this are rounding.
ROUNDING = 1e-12


@dataclass(frozen=True, slots=True)
class Spread:
    """The mean and the 5th, 25th, 50th, 75th, 95th and 99th percentiles."""

    mean: float
    p05: float
    p25: float
    p50: float
    p75: float
    p95: float
    p99: float


@dataclass(frozen=True, slots=True)
class Doubt:
    """A reason why the true cost rate may be farther away than the standard error suggests."""

    code: str
    message: str


@dataclass(frozen=True, slots=True)
class Simulation:
    """A cycle's cost is net of its reward, and is never discounted."""

    cost_rate: float
    standard_error: float
    cycles: int
    cycle_cost: Spread
    cycle_length: Spread
    doubts: tuple[Doubt, ...] = ()


def estimate(played: Cycles, discount_rate: float = 0.0) -> Simulation:
    """Total cost over total length. By the delta method its error is √(Σ(cost − rate·length)²) / Σ length.

    Discounting takes each cycle's cost to be paid at its end, and weighs each moment by its present value.
    """
    cost, length, count = played.cost, played.length, played.cost.size
    if discount_rate:
        cost, length = (
            cost * np.exp(-discount_rate * length),
            -np.expm1(-discount_rate * length) / discount_rate,
        )
    total_length = length.sum()
    cost_rate = cost.sum() / total_length
    # Each cycle's pull on the estimate, in units of the largest, so that its powers stay within a float.
    pull = (cost - cost_rate * length) / total_length
    largest = np.abs(pull).max()
    check_finite(total_length, cost_rate, largest, np.abs(played.cost).sum())
    error, effective = 0.0, math.inf
    if largest > ROUNDING * np.abs(cost).max() / total_length:
        squares = np.square(pull / largest, out=pull)
        error = float(largest * np.sqrt(squares.sum() * count / (count - 1)))
        effective = squares.sum() ** 2 / np.square(squares).sum()

    doubts = _rare_events(played, cost_rate, max(error, ROUNDING * abs(cost_rate)) * total_length)
    if not doubts and not error and any(event.cost for event in played.events):
        message = (
            "Every cycle came out the same. A standard error of 0 says only that other outcomes are rare."
        )
        doubts = (Doubt("rare_event", message),)
    if not doubts and (effective < _FEWEST_EFFECTIVE or length.max() > _LARGEST_SHARE * total_length):
        message = (
            "A few extreme cycles decide the result, so the standard error may be far too small. "
            "Simulate more cycles, or compare several seeds."
        )
        doubts = (Doubt("few_cycles_dominate", message),)
    return Simulation(float(cost_rate), error, count, _spread(played.cost), _spread(played.length), doubts)


def _rare_events(played: Cycles, cost_rate: float, total_error: float) -> tuple[Doubt, ...]:
    for event, seen in played.events.items():
        if seen < _RARE and abs(event.cost - cost_rate * event.length) * _MISSED**0.5 > total_error:
            message = (
                f"The {played.cost.size:,} cycles held too few {event.plural} ({seen}) to measure their "
                "cost, so the standard error may be far too small. Simulate more cycles."
            )
            return (Doubt("rare_event", message),)
    return ()


def _spread(values: Array) -> Spread:
    percentiles = np.percentile(values, [5, 25, 50, 75, 95, 99], method="inverted_cdf")
    return Spread(float(values.mean()), *percentiles.tolist())
