"""The n-th working or repair time of a process, drawn from its definition."""

import math

import numpy as np

from wearline.solver.numerics import Array, Values
from wearline.solver.processes import (
    AlphaSeriesProcess,
    ExtremeShockProcess,
    GeometricProcess,
    PartialProductProcess,
    Process,
    ScaledProcess,
)
from wearline.solver.simulation.draws import Dice

_MOST_SHOCKS_AT_ONCE = 2**17
# Times that have a finite sum are played until this share of the sum is left.
_NEGLIGIBLE = 1e-6


def log_divisor(process: Process, n: Values) -> Values:
    """The n-th time is a draw of the first, divided by the exponential of this."""
    match process:
        case GeometricProcess(_, ratio):
            return (n - 1) * math.log(ratio)
        case AlphaSeriesProcess(_, exponent):
            return exponent * np.log(n)
        case PartialProductProcess(_, ratio, as_published):
            power = 2.0 ** np.minimum(n - 1 if as_published else n - 2, 1000)
            return np.where(n == 1, 0.0, power * math.log(ratio))
    raise TypeError(f"The simulator cannot draw from {type(process).__name__}")


def draw_stage(dice: Dice, process: Process, n: int, horizons: Array) -> Array:
    """One n-th time per horizon. A time beyond its horizon may be cut short, but stays beyond it."""
    if isinstance(process, ScaledProcess):
        return np.asarray(dice.draw(process.first, horizons.size) * np.exp(-log_divisor(process, n)))
    assert isinstance(process, ExtremeShockProcess)
    threshold = process.threshold * process.threshold_ratio ** (n - 1)
    elapsed, intact, shocks = np.zeros(horizons.size), np.arange(horizons.size), 2
    while intact.size:
        count, shape = shocks * intact.size, (shocks, intact.size)
        fatal = dice.draw(process.damage, count).reshape(shape) > threshold
        intervals = dice.draw(process.shock_interval, count).reshape(shape)
        broken = np.logical_or.accumulate(fatal)
        intervals[1:][broken[:-1]] = 0
        elapsed[intact] += intervals.sum(axis=0)
        intact = intact[~broken[-1] & (elapsed[intact] < horizons[intact])]
        shocks = min(2 * shocks, _MOST_SHOCKS_AT_ONCE // max(intact.size, 1))
    return elapsed


def last_stage(process: Process | None) -> float:
    """The stage after which the remaining times add up to next to nothing; infinite if they never do."""
    decades = -math.log(_NEGLIGIBLE)
    match process:
        case None:
            return 0
        case GeometricProcess(_, ratio) if ratio > 1:
            return float(decades / math.log(ratio) + 1)
        case AlphaSeriesProcess(_, exponent) if exponent > 1:
            return float(np.exp(min(decades / (exponent - 1), 700)) + 1)
        case PartialProductProcess(_, ratio) if ratio > 1:
            return max(math.log2(decades / math.log(ratio)), 0) + 3
    return math.inf
