"""Meter readings as each unit's use since new: typing slips left out, and resets bridged."""

from collections.abc import Sequence

import numpy as np

from wearline.cautions import log_checks
from wearline.records.arrays import Readings, Units
from wearline.tables.cells import Numbers, Positions
from wearline.tables.clock import DAY
from wearline.tables.ledger import Ledger

# A digit too many multiplies a reading by ten, so a step is doubted at half that against the usual use.
_FASTEST = 5
_GRACE = 14 * DAY  # a reading is often entered days after it was taken
_LOOK_AHEAD = 3


def read_use(
    asset: Positions, time: Numbers, value: Numbers, row: Positions, units: Units, ledger: Ledger
) -> Readings:
    """`row` is 0 for a reading from the register."""
    # A reading on the order that replaces a unit is the old unit's.
    ends = np.where(np.diff(units.asset, append=-1) != 0, np.inf, units.closed_at)
    unit = np.searchsorted(_pairs(units.asset, ends), _pairs(asset, time))
    order = np.lexsort((value, time, unit))
    unit, time, value, row = unit[order], time[order], value[order], row[order]
    same, rise, wait = np.diff(unit) == 0, np.diff(value), np.diff(time)
    rising = same & (rise > 0) & (wait > 0)
    rate = _usual_rates(unit[1:][rising], rise[rising] / wait[rising], len(units.asset))

    use, is_reset = value.copy(), np.zeros(len(value), bool)
    odd = same & ((rise < 0) | (rise > _FASTEST * rate[unit[1:]] * (wait + _GRACE)))
    doubted = np.unique(unit[1:][odd])
    for one, begin, end in zip(
        doubted, *(np.searchsorted(unit, doubted, side) for side in ("left", "right")), strict=True
    ):
        use[begin:end], resets = _mend(time[begin:end].tolist(), value[begin:end].tolist(), float(rate[one]))
        is_reset[begin:end][resets] = True
    kept = ~np.isnan(use)
    for kind, mended in ((log_checks.METER_SLIPS, ~kept), (log_checks.METER_RESETS, is_reset)):
        if mended.any():
            ledger.warn(kind, rows if len(rows := row[mended & (row > 0)]) else None)
    unit, time, use = unit[kept], time[kept], use[kept]
    return Readings(unit, time, use - _inherited(unit, time, use, rate, units)[unit])


def _pairs(first: Positions, second: Numbers) -> "np.typing.NDArray[np.complex128]":
    """Complex numbers sort as pairs."""
    pairs = first.astype(complex)
    pairs.imag = second
    return pairs


def _usual_rates(unit: Positions, rates: Numbers, count: int) -> Numbers:
    """Each unit's median use per second; the fleet's where a single slip could be that median."""
    usual = np.full(count, np.quantile(rates, 0.5, method="lower") if len(rates) else np.nan)
    counts = np.bincount(unit, minlength=count)
    middle = np.cumsum(counts) - counts + (counts - 1) // 2
    usual[counts >= 3] = rates[np.lexsort((rates, unit))][middle[counts >= 3]]
    return usual


def _mend(times: Sequence[float], values: Sequence[float], rate: float) -> tuple[list[float], list[int]]:
    """One unit's use, NaN for a slip, and where its meter restarted. Later readings tell the two apart."""

    def follows(earlier: int, later: int, slack: float = 1) -> bool:
        rise = values[later] - values[earlier]
        return rise >= 0 and not rise > slack * _FASTEST * rate * (times[later] - times[earlier] + _GRACE)

    def surprise(at: int) -> float:
        return abs(values[at] - values[last] - rate * (times[at] - times[last]))

    use, resets, last, offset = [values[0], *[np.nan] * (len(values) - 1)], [], 0, 0.0
    for at in range(1, len(values)):
        ahead = range(at + 1, min(at + 1 + _LOOK_AHEAD, len(values)))
        resumed = next((later for later in ahead if follows(last, later)), None)
        if follows(last, at):
            if resumed is not None and values[resumed] < values[at] and surprise(resumed) < surprise(at):
                continue
        elif not any(follows(at, later) for later in ahead) or (
            resumed is not None
            and not (values[last] <= values[at] <= values[resumed] and follows(at, resumed))
        ):
            continue
        elif not follows(last, at, _FASTEST):  # else the unit just worked hard
            usual = 0 if np.isnan(rate) else rate * (times[at] - times[last])
            from_zero = values[at] < values[last] and values[at] <= _FASTEST * (usual + rate * _GRACE)
            if last == 0 and not from_zero:  # nothing bears out the first reading
                use[0] = np.nan
            else:
                offset = use[last] + (max(values[at], usual) if from_zero else usual) - values[at]
                resets.append(at)
        use[at], last = values[at] + offset, at
    return use, resets


def _inherited(unit: Positions, time: Numbers, use: Numbers, rate: Numbers, units: Units) -> Numbers:
    """What a meter that ran on through a replacement showed when each unit was new."""
    first = np.flatnonzero(np.diff(unit, prepend=-1) != 0)
    first = first[(np.diff(units.asset, prepend=-1) == 0)[unit[first]]]
    own = np.nan_to_num(rate[unit[first]] * (time[first] - units.born_at[unit[first]]).clip(0))
    has_before = (first > 0) & (units.asset[unit[first - 1]] == units.asset[unit[first]])
    before = np.where(has_before, use[first - 1], 0)
    ran_on = np.where(
        has_before, use[first] >= before + own / 2, use[first] > _FASTEST * (own + rate[unit[first]] * _GRACE)
    )
    inherited = np.zeros(len(units.asset))
    inherited[unit[first]] = np.where(ran_on, np.maximum(use[first] - own, before), 0)
    return inherited
