"""90% bounds on MTBF, MTTR and availability. Each function takes arrays, and gives NaN for what has none."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from wearline.solver.numerics import Array, Values, saturating

CONFIDENCE = 0.9
_TAIL = (1 - CONFIDENCE) / 2


@dataclass(frozen=True)
class Estimates:
    estimate: Array
    low: Array
    high: Array


def _gamma_ratio(shape: Array, level: float) -> Array:
    """A gamma quantile over its mean. It moves slowly, so shapes that agree to four digits share one."""
    step = 10.0 ** (np.floor(np.log10(shape)) - 3)
    shapes, places = np.unique(np.round(shape / step) * step, return_inverse=True)
    return np.asarray((special.gammaincinv(shapes, level) / shapes)[places])


@saturating
def mtbf(failures: Array, uptime: Array, dispersion: Values) -> Estimates:
    """Uptime over failures, between 2T / χ²(2r + 2) and 2T / χ²(2r): the bounds for a test of fixed time.

    Failures that bunch tell only as much as fewer independent ones, so the dispersion divides r and T.
    """
    estimate, bunches = np.where(failures > 0, uptime / failures, np.nan), failures / dispersion
    low = uptime / (failures + dispersion) / _gamma_ratio(bunches + 1, 1 - _TAIL)
    high = estimate / _gamma_ratio(np.maximum(bunches, 1), _TAIL)
    return Estimates(estimate, np.where(uptime + failures > 0, low, np.nan), high)


@saturating
def mttr(repairs: Array, total: Array, variation: Array) -> Estimates:
    """The mean repair time, taken to be a gamma variable. `variation` is one time's variance over mean².

    For exponential times these are the χ² bounds.
    """
    estimate, shape = total / repairs, np.maximum(repairs / variation, 1)
    # Repairs that all took no time by the log say nothing of how long one may take.
    high = np.where(total > 0, estimate / _gamma_ratio(shape, _TAIL), np.nan)
    return Estimates(estimate, estimate / _gamma_ratio(shape, 1 - _TAIL), high)


@saturating
def availability(
    uptime: Array, downtime: Array, measured: Array, between: Estimates, repair: Estimates, usual: Values
) -> Estimates:
    """Uptime over uptime plus downtime. The odds of being down are MTTR / MTBF, so their log errors add.

    Only the share `measured` of the failures has a downtime, and the lower bound allows for the others.
    Without a repair time of its own, it takes failures at the MTBF's lower bound, each down for `usual`.
    """
    odds = downtime / uptime
    worse = np.hypot(np.log(repair.high / repair.estimate), np.log(between.estimate / between.low))
    better = np.hypot(np.log(repair.estimate / repair.low), np.log(between.high / between.estimate))
    highest = np.where(np.isnan(worse), odds + usual / between.low, odds / measured * np.exp(worse))
    lowest = np.where(np.isnan(better), 0, odds / np.exp(better))
    unknown = np.where(np.isnan(odds) | (measured == 0), np.nan, 1.0)
    return Estimates(unknown / (1 + odds), unknown / (1 + highest), unknown / (1 + lowest))
