"""Find the date from which a log is complete.

Failures are taken as a Poisson process in asset-time, so that a fleet whose install dates show it growing
has a level rate. Wear bends that rate; a change in what is recorded breaks it. So a step counts only if

1. it is large, and far beyond chance;
2. it fits better than any smooth rise: a ramp or parabola from any date on, or a log-quadratic;
3. no single asset makes it, and it is not just new ids joining while the old ones go on as before.

`python -m benchmarks.coverage_study` measures how often these limits find a step, and mistake wear for one.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from wearline.tables.cells import Flags, Numbers, Positions
from wearline.tables.clock import DAY

_LEAST_RATIO, _RATIO_OF_STRAYS = 2.2, 30
# Log-likelihoods, over the counts' dispersion: against a level rate, and against the best smooth one.
_BEYOND_CHANCE, _BEYOND_SMOOTH = 9.0, 1.5
_MORE_IF_SMALL = 6.0  # over the step's ratio: chance makes small steps out of wear more often than large ones
_FEWEST_AFTER, _LEAST_SHARE_AFTER, _SHORTEST_AFTER = 12, 0.25, 14 * DAY
_PRICE_OF_TREND = 2.0  # with a free trend after it, a step could imitate any rise
_BINS = 40
_MOST_STEPS = 3
_MOST_SPLITS = 50_000  # more than one for each day, which is all that the answer gives


class Step(NamedTuple):
    at: float  # the time of the order next to it, on its busy side
    ratio: float  # of the rates on the busy and on the quiet side


def find_rise(asset: Positions, time: Numbers, entered: Numbers, left: Numbers, since: float) -> Step | None:
    """The last step up in these failures, which are by asset and then in time.

    `entered` and `left` say when each asset was in service, and are NaN where that is unknown.
    """
    # A burst of alarms is one event.
    first_of_day = (np.diff(asset, prepend=-1) != 0) | (np.diff(time // DAY, prepend=np.nan) != 0)
    order = np.argsort(time[first_of_day])
    asset, time, found = asset[first_of_day][order], time[first_of_day][order], None
    for _ in range(_MOST_STEPS):
        step = _step(asset, time, entered, left, since)
        if step is None:
            break
        asset, time, since, found = asset[time >= step.at], time[time >= step.at], step.at, step
    return found


def find_fall(asset: Positions, time: Numbers, entered: Numbers, left: Numbers, until: float) -> Step | None:
    """A step down is a step up with time reversed."""
    step = find_rise(asset[::-1], -time[::-1], -left, -entered, -until)
    return step and Step(-step.at, step.ratio)


def _step(asset: Positions, time: Numbers, entered: Numbers, left: Numbers, since: float) -> Step | None:
    total = len(time)
    if total < _FEWEST_AFTER or time[-1] <= since:
        return None
    place = _share_of_asset_time(time, entered, left, since)
    before = np.flatnonzero(
        (np.diff(place, prepend=0) > 0) & (place < 1) & (time[-1] - time >= _SHORTEST_AFTER)
    )
    before = before[total - before >= max(_FEWEST_AFTER, _LEAST_SHARE_AFTER * total)]
    before = before[:: len(before) // _MOST_SPLITS + 1]
    quiet, busy = before / place[before], (total - before) / (1 - place[before])
    gain = xlogy(before, quiet / total) + xlogy(total - before, busy / total)
    # New machines seldom fail at first, which leaves each a failure or so short. That is no gap in the log.
    missing = (busy - quiet) * place[before]
    are_strays = (before > 0) & (busy >= _RATIO_OF_STRAYS * quiet)
    is_run_in = (missing < min(1.5 * len(entered), 0.2 * total)) & ~are_strays
    gain[(busy < _LEAST_RATIO * quiet) | is_run_in] = 0
    if gain.max(initial=0) < _BEYOND_CHANCE:
        return None
    # Wear after the step draws the best split late, so the sharpest local contrast is tried too.
    reach = max(_FEWEST_AFTER, total // 20)
    earlier = place[before] - np.append(np.zeros(reach), place)[before]
    later = place[np.minimum(before + reach, total - 1)] - place[before]
    contrast = np.where(gain >= _BEYOND_CHANCE, earlier / np.clip(before, 1, reach) / (later + 1e-12), 0)
    for best in dict.fromkeys((np.argmax(gain), np.argmax(contrast))):
        count = int(before[best])
        dispersion, ratio = _dispersion(place, count), busy[best] * place[count] / max(count, 1)
        sharp = (_BEYOND_SMOOTH + _MORE_IF_SMALL / ratio) * dispersion
        if gain[best] < _BEYOND_CHANCE * dispersion or _sharpness(place, count) < sharp:
            continue
        if _is_shared(asset, count) and not _is_growth(asset, time, count, ratio, np.isnan(entered)):
            return Step(float(time[count]), float(ratio))
    return None


def _share_of_asset_time(time: Numbers, entered: Numbers, left: Numbers, since: float) -> Numbers:
    """How much of the fleet's time in service, up to the last failure, has passed at each failure."""
    ins = np.clip(np.nan_to_num(entered, nan=since), since, time[-1])
    outs = np.clip(np.nan_to_num(left, nan=time[-1]), ins, time[-1])
    knots = np.unique(np.concatenate([ins[ins > since], outs[outs < time[-1]], [since, time[-1]]]))
    serving = np.searchsorted(np.sort(ins), knots, "right") - np.searchsorted(np.sort(outs), knots, "right")
    passed = np.append(0, np.cumsum(np.maximum(serving[:-1], 1) * np.diff(knots)))
    return np.asarray(np.interp(time, knots, passed / passed[-1]))


def _dispersion(place: Numbers, before: int) -> float:
    """The variance of the busy side's counts over their mean. Taken between neighbours, to omit a trend."""
    counts = np.histogram(place[before:], int(np.clip((len(place) - before) // 5, 2, 20)))[0]
    estimate = float(np.mean(np.diff(counts) ** 2) / 2 / counts.mean())
    return max(1.0, estimate / (1 + (3 / len(counts)) ** 0.5))  # less one standard error


def _sharpness(place: Numbers, before: int) -> float:
    """By how much a step, with or without a trend after it, is likelier than the best smooth rate."""
    grid = np.linspace(0, 1, _BINS + 1)
    edges = np.unique(np.concatenate([grid, np.quantile(place, grid), [place[before]]]))
    counts, widths, middles = np.histogram(place, edges)[0], np.diff(edges), (edges[1:] + edges[:-1]) / 2
    after = edges[:-1] >= place[before]

    def likelihood(means: Numbers) -> Numbers:
        return np.asarray((xlogy(counts, np.maximum(means, 1e-300)) - means).sum(axis=-1))

    stepped = np.where(after, 0, widths * before / place[before])
    stepped[after] = _log_polynomial(counts[after], widths[after], middles[after], 1)
    # The jump itself must be large: against the end of the quiet side, should that be rising already.
    late = place[before] / 2
    approach = max(before / place[before], ((place[:before] >= late).sum() - 1) / late)
    if stepped[after][0] / widths[after][0] < _LEAST_RATIO * approach:
        return 0
    # A level plus a ramp or a parabola from each knot on. EM finds the share of failures that each explains.
    knots = edges[:-1, None]
    ramps = np.concatenate(
        [np.diff((np.maximum(edges - knots, 0) / (1 - knots)) ** power) for power in (2, 3)]
    )
    share = np.full((len(ramps), 1), 0.5)
    for _ in range(50):
        mixed = (1 - share) * widths + share * ramps
        share = np.minimum((counts * share * ramps / mixed).sum(axis=1, keepdims=True) / len(place), 1 - 1e-9)
    smooth = np.vstack([len(place) * mixed, _log_polynomial(counts, widths, middles, 2)])
    level = np.where(after, widths * (len(place) - before) / (1 - place[before]), stepped)
    return float(
        np.maximum(likelihood(level), likelihood(stepped) - _PRICE_OF_TREND) - likelihood(smooth).max()
    )


def _log_polynomial(counts: Positions, widths: Numbers, middles: Numbers, degree: int) -> Numbers:
    """The means of a Poisson regression, by iteratively reweighted least squares."""
    terms = np.vander((middles - middles.mean()) / (np.ptp(middles) or 1), degree + 1)
    means = counts + 0.5
    for _ in range(15):
        target, root = np.log(means / widths) + counts / means - 1, np.sqrt(means)
        fitted = terms @ np.linalg.lstsq(terms * root[:, None], target * root)[0]
        means = widths * np.exp(np.clip(fitted, -30, 30))
    return np.asarray(means)


def _is_shared(asset: Positions, before: int) -> bool:
    counts = np.bincount(asset[before:])
    return bool(np.count_nonzero(counts) >= 3 and counts.max() <= 0.5 * counts.sum())


def _is_growth(asset: Positions, time: Numbers, before: int, ratio: float, undated: Flags) -> bool:
    """Whether the assets seen before the step kept their own rate, while ids without install dates joined."""
    veterans, first = np.unique(asset[:before], return_index=True)
    is_veteran = np.isin(asset[before:], veterans)
    if not before or (~is_veteran & undated[asset[before:]]).mean() < 0.25:
        return False
    # Each is known by its first failure, which therefore says nothing of its rate.
    earlier, later = before - len(veterans), is_veteran.sum()
    odds = len(veterans) * (time[-1] - time[before]) / (time[before] - time[first]).sum()

    def likelihood(change: float) -> float:
        return float(later * np.log(change * odds) - (earlier + later) * np.log1p(change * odds))

    return likelihood(1) > likelihood(ratio)
