"""The lifetimes that some data allow, as weighted draws: what a prediction must average over.

They are the points and weights behind a fit's bounds, so a prediction from them is the Bayesian one with a
flat prior on log scale and log shape. Families count by their share of the evidence.
`benchmarks/spares_study.py` measures how often a stock from them is enough.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wearline.estimation.life_model import LifeModel
from wearline.estimation.maximise import Point
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array, saturating

_DRAWS = 1024
_LEAST_EVIDENCE = 1e-3


class Plausible(NamedTuple):
    """Lifetimes of one family, with a row of parameters and a weight for each."""

    lifetimes: Distribution
    weights: Array

    @saturating
    def ages_at(self, cumulative_hazards: Array, levels: list[float]) -> Array:
        """A row for each level: that quantile of the age by which each hazard is reached."""
        ages = np.exp(self.lifetimes.log_time_at(cumulative_hazards))
        return np.quantile(ages, levels, axis=0, weights=self.weights, method="inverted_cdf")


def _points(model: LifeModel) -> tuple[Point, Array]:
    bounds, maximum, even = model.bounds, model.fit.maximum, np.full(_DRAWS, 1 / _DRAWS)
    if bounds.weights is not None:
        return bounds.points, bounds.weights.mean(axis=0)
    if bounds.method == "wald":
        noise = np.random.default_rng(0).standard_normal((len(maximum.point), _DRAWS))
        return maximum.moved((maximum.spread @ noise)[..., None]), even
    # With no failure, the hazard that the units have run up is a standard exponential variable.
    hazards = np.log1p(-(np.arange(_DRAWS)[:, None] + 0.5) / _DRAWS) / np.log1p(-bounds.confidence)
    return {"location": maximum.point["location"] - np.log(hazards) / model.paper_slope}, even


@saturating
def plausible_lifetimes(models: Sequence[LifeModel], evidence: Array) -> list[Plausible]:
    """Draws outside the range that a fit may have are left out: they are too extreme to compute with."""
    found, has_shape = [], np.array([not model.likelihood.family.fixed_shape for model in models])
    # The exponential and Rayleigh are Weibulls that assume their shape, which few failures leave wide open.
    if (evidence * has_shape).any():
        evidence = evidence * has_shape / (evidence @ has_shape)
    for model, share in zip(models, evidence, strict=True):
        if share >= _LEAST_EVIDENCE:
            points, weights = _points(model)
            box = model.likelihood.box
            kept = np.all(
                [(box[name][0] <= at) & (at <= box[name][1]) for name, at in points.items()], axis=0
            )[:, 0]
            # A power law's coefficient can overflow where the same Weibull's scale does not.
            likelihood = replace(model.likelihood, family=model.likelihood.family.searched_as)
            drawn = likelihood.describe({name: at[kept] for name, at in points.items()}).distribution
            found.append(Plausible(drawn, share * weights[kept]))
    return found
