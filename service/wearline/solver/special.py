"""Special functions in the scaled forms that SciPy lacks, so that far tails do not underflow."""

import numpy as np
from scipy import special

from wearline.solver.numerics import Values

_SMALLEST_TRUSTED_TAIL = 1e-30


def _tail_fraction(shape: Values, x: Values) -> Values:
    """x^shape·e^(−x) / Γ(shape, x) by Legendre's continued fraction, for x well above shape."""
    fraction = x + 61 - shape
    for depth in range(30, 0, -1):
        fraction = x + 2 * depth - 1 - shape - depth * (depth - shape) / fraction
    return fraction


def scaled_exponential_integral(x: Values) -> Values:
    """e^x·E₁(x)."""
    return np.where(x < 50, np.exp(x) * special.exp1(x), 1 / _tail_fraction(0.0, np.maximum(x, 50)))


def gamma_hazards(shape: Values, log_x: Values) -> tuple[Values, Values]:
    """H(x) and log(x·h(x)) of the gamma distribution with scale 1."""
    shape, log_x = np.broadcast_arrays(shape, log_x)
    x = np.exp(log_x)
    log_kernel = shape * log_x - x - special.gammaln(shape)
    below = np.where(log_x < -600, np.exp(log_kernel) / shape, special.gammainc(shape, x))
    cumulative = np.array(-np.log1p(-below))
    # Up to here the difference keeps 13 digits, and SciPy's upper tail is ten times slower for small shapes.
    upper = below > 0.999
    cumulative[upper] = -np.log(special.gammaincc(shape[upper], x[upper]))
    log_intensity = np.array(log_kernel + cumulative)
    far = cumulative > -np.log(_SMALLEST_TRUSTED_TAIL)
    if far.any():
        overflowed = np.isinf(x[far])
        log_intensity[far] = np.where(overflowed, log_x[far], np.log(_tail_fraction(shape[far], x[far])))
        cumulative[far] = np.where(overflowed, np.inf, log_intensity[far] - log_kernel[far])
    return cumulative, log_intensity


def gamma_log_time(shape: Values, cumulative_hazard: Values) -> Values:
    """log x at which the gamma distribution with scale 1 reaches a cumulative hazard (at most 700)."""
    shape, cumulative_hazard = np.broadcast_arrays(shape, cumulative_hazard)
    below = -np.expm1(-cumulative_hazard)
    leading_term = (np.log(below) + special.gammaln(shape + 1)) / shape
    x = np.empty(shape.shape)
    early = cumulative_hazard < 1
    x[early] = special.gammaincinv(shape[early], below[early])
    x[~early] = special.gammainccinv(shape[~early], np.exp(-cumulative_hazard[~early]))
    return np.where(leading_term < -40, leading_term, np.log(x))


def weibull_restricted_mean(shape: Values, log_time: Values) -> Values:
    """∫₀ᵗ exp(−u^shape) du. Early in life its series is several times quicker than SciPy's gammainc."""
    order, cumulative = 1 / shape, np.exp(shape * log_time)
    late = cumulative > 1.5
    argument = np.where(late, 0.0, cumulative)
    total, term, divisor = np.ones_like(argument), np.ones_like(argument), np.empty_like(argument)
    # Terms that are too small to change any sum are skipped, so no asset's result depends on another's.
    largest, bound, count = float(np.fmax.reduce(argument, axis=None, initial=0)), 1.0, 0
    while bound > 5e-17:
        count += 1
        bound *= largest / count
        term *= argument
        term /= np.add(order, count, out=divisor)
        total += term
    result = np.asarray(np.exp(log_time - argument) * total)
    if late.any():
        order = np.broadcast_to(order, late.shape)[late]
        result[late] = special.gamma(1 + order) * special.gammainc(order, cumulative[late])
    return result
