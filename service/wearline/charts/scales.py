"""An axis: where a value lies between 0 and 1, and which values to label.

Matplotlib sees only those positions, so values near 1e300 or 1e-300 draw as well as everyday ones.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from matplotlib.ticker import MaxNLocator

from wearline.solver.numerics import Array

Values: TypeAlias = float | Sequence[float | None] | Array

# Far enough outside the frame that a line leaves it at the true slope.
_FAR = 1000.0
_HUGE = 1e307
_TINY = 1e-300
# Where a count of 0 stands on a logarithmic axis.
_LOG_ZERO = 0.5


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    whole: bool = False
    logarithmic: bool = False

    @classmethod
    def between(cls, low: float, high: float, *, below: float = 0, above: float = 0) -> "Scale":
        """With margins, as shares of the span. A span that is only rounding error is widened."""
        low, high = (max(-_HUGE, min(_HUGE, float(end))) for end in (low, high))
        size = max(abs(low), abs(high))
        if high - low <= max(1e-9 * size, _TINY):
            reach = 0.05 * size if size > _TINY else 1.0
            low, high = low - reach * (low != 0), high + reach
        return cls(low - below * (high - low), high + above * (high - low))

    @classmethod
    def from_zero(cls, values: Iterable[float | None]) -> "Scale":
        known = [0.0, *(value for value in values if value is not None)]
        return cls.between(min(known), max(known), below=0.06 * (min(known) < 0), above=0.06)

    @classmethod
    def of_counts(cls, first: float, last: float) -> "Scale":
        margin = max(0.6, 0.02 * (last - first))
        return cls(first - margin, last + margin, whole=True)

    @classmethod
    def of_ratios(cls, low: float, high: float, *, whole: bool) -> "Scale":
        low = max(low, _LOG_ZERO if whole else _TINY)
        margin = math.exp(min(2.0, 0.02 * (math.log(high) - math.log(low))))
        return cls(low / margin, min(high, _HUGE) * margin, whole, logarithmic=True)

    def place(self, values: Values) -> Array:
        """A null value gives NaN, which Matplotlib leaves as a gap."""
        at, low, high = np.asarray(values, dtype=float), self.low, self.high
        if self.logarithmic:
            at = np.log(np.maximum(at, _LOG_ZERO if self.whole else _TINY))
            low, high = math.log(low), math.log(high)
        with np.errstate(over="ignore"):
            return np.asarray(np.clip((at - low) / (high - low), -_FAR, _FAR))

    def ticks(self, most: int) -> dict[float, str]:
        """Round values, with their labels."""
        if self.logarithmic:
            first, last = math.ceil(math.log10(self.low)), math.floor(math.log10(self.high))
            powers = range(first, last + 1, math.ceil((last - first + 1) / most) or 1)
            zero = {0.0: "0"} if self.whole and self.low < _LOG_ZERO else {}
            return zero | {10.0**power: _label(10.0**power, power, 10.0**power) for power in powers}
        unit = 10.0 ** math.floor(math.log10(self.high - self.low))
        locator = MaxNLocator(most, steps=[1, 2, 5, 10], min_n_ticks=2)
        found = [float(tick) for tick in locator.tick_values(self.low / unit, self.high / unit)]
        step = (found[1] - found[0]) * unit
        values = [tick * unit for tick in found]
        if self.whole and step < 0.99:
            step, values = 1.0, list(range(math.ceil(self.low), math.floor(self.high) + 1))
        values = [round(value / step) and value for value in values if self.low <= value <= self.high]
        values = [value for value in values if value >= 0 or not self.whole]
        last_digit = math.floor(math.log10(step) + 0.01)
        return {value: _label(value, last_digit, max(map(abs, values))) for value in values}


def _label(value: float, last_digit: int, largest: float) -> str:
    if value == 0:
        return "0"
    if 1e-3 <= largest < 1e9:
        text = f"{value:,.{max(0, -last_digit)}f}"
    else:
        digits = max(0, math.floor(math.log10(abs(value)) + 1e-12) - last_digit)
        mantissa, _, exponent = f"{value:.{digits}e}".partition("e")
        text = f"{mantissa}e{int(exponent)}"
    return text.replace("-", "−")
