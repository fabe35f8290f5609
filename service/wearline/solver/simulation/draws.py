"""Random times, drawn from each family's parameters and never through the solvers' hazards."""

from collections.abc import Callable

import numpy as np

from wearline.solver import compound
from wearline.solver import distributions as families
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array, Mask
from wearline.work import Work

# Units of work: one plain draw with its bookkeeping, one draw given an age, and one round of NumPy calls.
_PLAIN, _AGED, _ROUND = 50, 100, 40_000


class Dice:
    """A seeded generator that pays for its draws. `weights` multiply the price of draws and of rounds."""

    def __init__(
        self, generator: np.random.Generator, work: Work, remedy: str, weights: tuple[float, float] = (1, 1)
    ) -> None:
        self._generator, self._work, self._remedy, self._weights = generator, work, remedy, weights

    def draw(self, distribution: Distribution, count: int) -> Array:
        """The lives of `count` new units."""
        self._pay(_PLAIN * count)
        generator = self._generator
        match distribution:
            case families.Exponential(mean):
                return generator.exponential(mean, count)
            case families.Rayleigh(scale):
                return generator.rayleigh(scale, count)
            case families.Gamma(shape, scale):
                return generator.gamma(shape, scale, count)
            case families.Lognormal(mu, sigma):
                return generator.lognormal(mu, sigma, count)
            case families.Loglogistic(shape, scale):
                return np.exp(generator.logistic(np.log(scale), 1 / shape, count))
            case families.Gompertz(shape, rate):
                return np.asarray(np.log1p(generator.exponential(1 / shape, count)) / rate)
            case compound.ThresholdWeibull(location, shape, scale):
                return np.asarray(location + scale * generator.weibull(shape, count))
            case compound.WeibullMixture(share, first, second):
                return np.where(
                    generator.random(count) < share, self.draw(first, count), self.draw(second, count)
                )
            case compound.LimitedPopulation(share, shape, scale):
                return np.where(
                    generator.random(count) < share, scale * generator.weibull(shape, count), np.inf
                )
        shape, scale = _as_weibull(distribution)
        return scale * generator.weibull(shape, count)

    def draw_after(self, distribution: Distribution, ages: Array) -> Array:
        """The ages at which units fail, given that they have reached `ages`."""
        match distribution:
            case families.Gamma(shape, scale):
                return np.asarray(scale * self._until_accepted(_gamma_proposals(shape), ages / scale))
            case families.Lognormal(mu, sigma):
                normal = self._until_accepted(_normal_proposals, (np.log(ages) - mu) / sigma)
                return np.asarray(np.exp(mu + sigma * normal))
        self._pay(_AGED * ages.size)
        # In the other families some function of the age has no memory: it gains an exponential amount.
        gain = self._generator.standard_exponential(ages.size)
        match distribution:
            case families.Gompertz(shape, rate):
                return np.asarray(np.logaddexp(rate * ages, np.log(gain / shape)) / rate)
            case families.Loglogistic(shape, scale):
                log_odds = np.logaddexp(shape * np.log(ages / scale) + gain, np.log(np.expm1(gain)))
                return np.asarray(scale * np.exp(log_odds / shape))
        shape, scale = _as_weibull(distribution)
        return np.asarray(scale * ((ages / scale) ** shape + gain) ** (1 / shape))

    def _until_accepted(self, propose: "_Proposals", floors: Array) -> Array:
        values, waiting = np.empty(floors.size), np.arange(floors.size)
        while waiting.size:
            self._pay(_AGED * waiting.size)
            values[waiting], accepted = propose(self._generator, floors[waiting])
            waiting = waiting[~accepted]
        return values

    def _pay(self, units: float) -> None:
        self._work.spend(units * self._weights[0] + _ROUND * self._weights[1], self._remedy)


def _as_weibull(distribution: Distribution) -> tuple[float, float]:
    match distribution:
        case families.Weibull(shape, scale):
            return shape, scale
        case families.PowerLaw(coefficient, exponent):
            return exponent, coefficient ** (-1 / exponent)
        case families.Exponential(mean):
            return 1.0, mean
        case families.Rayleigh(scale):
            return 2.0, scale * 2**0.5
    raise TypeError(f"The simulator cannot draw from {type(distribution).__name__}")


# One try at a value above each floor, and whether to keep it. Below the bulk of the distribution the try is
# an ordinary draw; beyond it, the floor plus an exponential, thinned to the right density.
_Proposals = Callable[[np.random.Generator, Array], tuple[Array, Mask]]


def _normal_proposals(generator: np.random.Generator, floors: Array) -> tuple[Array, Mask]:
    in_tail, plain = floors > 0, generator.standard_normal(floors.size)
    rate = (floors + np.hypot(floors, 2)) / 2
    tail = floors + generator.standard_exponential(floors.size) / rate
    fits = generator.standard_exponential(floors.size) > (tail - rate) ** 2 / 2
    return np.where(in_tail, tail, plain), np.where(in_tail, fits, plain > floors)


def _gamma_proposals(shape: float) -> _Proposals:
    def propose(generator: np.random.Generator, floors: Array) -> tuple[Array, Mask]:
        in_tail, plain = floors > max(shape - 1, 0.1), generator.standard_gamma(shape, floors.size)
        # The exponential touches the density at `peak`, about one mean residual life beyond the floor.
        excess = floors - shape
        peak = floors + 2 * floors / (excess + np.sqrt(excess**2 + 4 * floors)) if shape > 1 else floors
        slope = max(shape - 1, 0) / peak
        tail = floors + generator.standard_exponential(floors.size) / (1 - slope)
        log_chance = (shape - 1) * np.log(tail / peak) - slope * (tail - peak)
        fits = generator.standard_exponential(floors.size) > -log_chance
        return np.where(in_tail, tail, plain), np.where(in_tail, fits, plain > floors)

    return propose
