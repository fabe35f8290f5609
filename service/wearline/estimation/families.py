"""Each family in coordinates that suit a search: `location`, the log of a typical time, and `log_shape`."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearline.estimation import hazards
from wearline.estimation.maximise import Box, Point
from wearline.solver import distributions as solver
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Values
from wearline.solver.ranges import unchecked

_WIDEST_LIFETIME_SIGMA = 20.0


@dataclass(frozen=True)
class Family:
    """`shapes` is the range of the shape, if there is one; `cost` is the work of one likelihood term."""

    name: str
    formula: Callable[..., Distribution]
    shapes: tuple[float, float] | None = None
    cost: float = 1.0
    hazard: hazards.Hazard = hazards.WEIBULL
    fixed_shape: float | None = None  # for a Weibull distribution under another name

    @property
    def box(self) -> Box:
        shape = {"log_shape": (math.log(self.shapes[0]), math.log(self.shapes[1]))} if self.shapes else {}
        return {"location": (-150.0, 150.0)} | shape

    @property
    def lifetime_box(self) -> Box:
        """Under heavy censoring a true lognormal maximum can lie as far out as a policy accepts."""
        if self.name != "lognormal":
            return self.box
        return self.box | {"log_shape": (-math.log(_WIDEST_LIFETIME_SIGMA), self.box["log_shape"][1])}

    def build(self, point: Point) -> Distribution:
        return self.formula(*(point[name] for name in self.box))

    @property
    def searched_as(self) -> "Family":
        """A power law's coefficient can overflow on the way to the maximum; a Weibull scale cannot."""
        return FAMILIES["weibull"] if self.name == "power_law" else self


def _power_law(location: Values, shape: Values) -> Distribution:
    return unchecked(solver.PowerLaw, coefficient=np.exp(-np.exp(shape) * location), exponent=np.exp(shape))


def _gompertz(location: Values, shape: Values) -> Distribution:
    # The location is the log time at which H = 1, which stays put as the family tends to the exponential.
    return unchecked(solver.Gompertz, shape=np.exp(shape), rate=np.logaddexp(0, -shape) * np.exp(-location))


FAMILIES = {
    family.name: family
    for family in (
        Family("exponential", lambda at: unchecked(solver.Exponential, mean=np.exp(at)), fixed_shape=1),
        Family(
            "weibull",
            lambda at, shape: unchecked(solver.Weibull, shape=np.exp(shape), scale=np.exp(at)),
            (0.05, 1000),
        ),
        Family("power_law", _power_law, (0.05, 1000)),
        Family("rayleigh", lambda at: unchecked(solver.Rayleigh, scale=np.exp(at) / 2**0.5), fixed_shape=2),
        Family(
            "gamma",
            lambda at, shape: unchecked(solver.Gamma, shape=np.exp(shape), scale=np.exp(at - shape)),
            (0.05, 1e5),
            25,
            hazards.GAMMA,
        ),
        Family(
            "lognormal",
            lambda at, shape: unchecked(solver.Lognormal, mu=at, sigma=np.exp(-shape)),
            (0.1, 1000),
            8,
            hazards.LOGNORMAL,
        ),
        Family(
            "loglogistic",
            lambda at, shape: unchecked(solver.Loglogistic, shape=np.exp(shape), scale=np.exp(at)),
            (0.05, 1000),
            5,
            hazards.LOGLOGISTIC,
        ),
        Family("gompertz", _gompertz, (1e-30, 1e4), 2, hazards.GOMPERTZ),
    )
}
