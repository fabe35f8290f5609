"""Which lifetime family to put first.

A score is −2·log L plus a charge, and lower is better. With enough failures the charge is AICc's, plus one
parameter's worth for a family other than the customary exponential and Weibull: it was picked from several.
Rayleigh's shape of 2 counts as such a pick, so it never comes before the Weibull of which it is one case.

With few failures AICc is undefined or crushes any shape, and ignoring real wear costs a policy far more than
imagining some. So a shape is then charged 1: it is kept if it lies a standard error from the exponential's.
`benchmarks/life_choice.py` prices both rules by the cost of the policies that they lead to.
"""

import math
from collections.abc import Iterable

from wearline.estimation.results import Fit

FEW_FAILURES = 10
_CUSTOMARY = ("exponential", "weibull", "power_law")
_PICKED_FAMILY = 2.0
# The age factor is the best of several peaks, under either of two rules, and is free to take any value where
# the hazard is level. So it finds more in noise than one parameter does (benchmarks/kijima_choice.py).
_PICKED_AGE_FACTOR = 4.0


def life_score(fit: Fit) -> float:
    """Infinite if there are fewer failures than parameters: one failure shows no shape."""
    has_shape = "log_shape" in fit.maximum.point or fit.family == "rayleigh"
    size = fit.parameter_count + (fit.family == "rayleigh")
    if has_shape and fit.failures < size:
        return math.inf
    score = -2 * fit.log_likelihood + _PICKED_FAMILY * (fit.family not in _CUSTOMARY)
    # The same test for every family, with or without a shape, so that all are charged on one scale.
    if fit.failures < FEW_FAILURES + size - has_shape - 1:
        return score + 2 * size - has_shape
    return score + 2 * size * fit.failures / (fit.failures - size - 1)


def _in_order(fits: list[Fit], scores: list[float]) -> tuple[list[Fit], list[float]]:
    """Ties keep their order. Rounding keeps one model under two names in order in every unit of time."""
    best = min(filter(math.isfinite, scores), default=0.0)
    order = sorted(range(len(fits)), key=lambda at: round(scores[at] - best, 6))
    return [fits[at] for at in order], [scores[at] for at in order]


def by_life_score(fits: Iterable[Fit]) -> tuple[list[Fit], list[float]]:
    """The fits, best first, and their scores."""
    fits = sorted(fits, key=lambda fit: fit.family not in _CUSTOMARY)
    return _in_order(fits, list(map(life_score, fits)))


def by_repairable_score(fits: list[Fit]) -> tuple[list[Fit], list[float]]:
    """By AICc. With few failures the renewal model's families compare as lifetimes, from their best AICc."""
    renewals = [fit for fit in fits if fit.model == "renewal" and fit.failures < FEW_FAILURES]
    shift = min((fit.aicc for fit in renewals), default=0.0) - min(map(life_score, renewals), default=0.0)
    shift = shift if math.isfinite(shift) else 0.0
    scores = [life_score(fit) + shift if renewals and fit.model == "renewal" else fit.aicc for fit in fits]
    charges = (_PICKED_AGE_FACTOR * fit.model.startswith("kijima") for fit in fits)
    return _in_order(fits, [score + charge for score, charge in zip(scores, charges, strict=True)])
