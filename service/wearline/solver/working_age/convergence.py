"""Whether policy T's series converge. It is decided from the parameters, never from a few terms.

The series are Σ yₖ·Fₖ(T) for the repair time and, if repairs have a fixed cost, Σ Fₖ(T) for their number.
With P(X ≤ t) ~ t^p near 0, −log Fₖ(T) grows with k as follows.

    working times with a finite sum    not at all: Fₖ(T) tends to P(ΣX ≤ T) > 0
    α-series with α = 1                as k·I(T), where I falls from ∞ to 0
    lengthening partial product        as p·2^k times a constant
    any other                          faster than k, and no faster than k³
"""

import math

import numpy as np
from scipy import optimize

from wearline.solver.numerics import gauss_legendre, saturating
from wearline.solver.processes import (
    BOUNDED,
    AlphaSeriesProcess,
    GeometricProcess,
    PartialProductProcess,
    Process,
)
from wearline.solver.system import DeterioratingSystem
from wearline.solver.working_age.quadrature import Quadrature, power_at_zero


def wears_out(process: Process) -> bool:
    """Whether all the times together have a finite sum."""
    return process.growth(lag=0) == BOUNDED


def lengthens_doubly(process: Process | None) -> bool:
    return isinstance(process, PartialProductProcess) and bool(process.ratio < 1)


@saturating
def converges_below(system: DeterioratingSystem) -> float:
    """The age from which a cycle without a cap on failures has an infinite expected cost or length.

    It is 0 if that is so at every age, and infinite if at none.
    """
    working, repair = system.working, system.repair
    if wears_out(working):
        finite = system.cost_per_repair == 0 and (repair is None or wears_out(repair))
        return math.inf if finite else 0.0
    if repair and lengthens_doubly(repair):
        return math.inf if _outruns(working, repair) else 0.0
    harmonic = isinstance(working, AlphaSeriesProcess) and working.exponent == 1
    if harmonic and isinstance(repair, GeometricProcess) and repair.ratio < 1:
        assert isinstance(working, AlphaSeriesProcess)
        return _critical_age(Quadrature.of(working.first), -math.log(repair.ratio))
    return math.inf


def _outruns(working: Process, repair: Process) -> bool:
    """Whether Fₖ falls as fast as partial-product repairs grow. In a tie, a factor 1/Γ(p·k) settles it."""
    if not (isinstance(working, PartialProductProcess) and lengthens_doubly(working)):
        return False
    # Fₖ holds the factors of all k stages, whose exponents add up to twice the last.
    fall = math.log(2 * power_at_zero(working.first)) + working.growth(lag=0)[1]
    return fall >= repair.growth(lag=0)[1] - 1e-10


def _critical_age(quadrature: Quadrature, log_growth: float) -> float:
    """The T at which I(T) is the log of the repairs' growth, for working times X/k.

    Let L(s) = −log E[exp(−s·X)]. Tilting Uₖ by k·s gives I = L(s) at T = ∫ₛ^∞ L′(v)/v dv.
    """
    log_mean = float(quadrature.distribution.log_mean_time)

    def excess(log_rate: float) -> float:
        return float(quadrature.laplace_exponent(np.array([log_rate]))[0]) - log_growth

    # L(s) ≤ s·E[X] gives one end, and L(s) ≥ −log(P(s·X ≤ 50) + exp(−50)) the other.
    low = math.log(log_growth) - log_mean - 1
    high = math.log(50) - float(quadrature.distribution.log_time_at(math.exp(-log_growth - 2)))
    log_rate = optimize.brentq(excess, low, high, xtol=1e-12)
    return math.exp(-log_rate) * _tilted_total(quadrature, log_rate)


def _tilted_total(quadrature: Quadrature, log_rate: float) -> float:
    """s·∫ₛ^∞ L′(v)/v dv, where L′(v) is the mean of X tilted by v."""
    edges = np.concatenate([np.arange(0, 4, 0.5), np.arange(4, 51, 1.0)])
    at, weights = gauss_legendre(6)
    widths = np.diff(edges)[:, None]
    shifts = (edges[:-1, None] + widths * at).ravel()
    return float(
        np.sum((widths * weights).ravel() * quadrature.laplace_slope(log_rate + shifts) / np.exp(shifts))
    )
