"""Policy T's cost rate by methods that share nothing with the solver.

Each `*_sums` function gives F₁(T) … F_N(T) and E[min(U_N, T)].
"""

import mpmath as mp
import numpy as np
from scipy import integrate, signal, special

from wearline.solver.distributions import Exponential
from wearline.solver.processes import GeometricProcess
from wearline.solver.system import DeterioratingSystem


def geometric(mean, ratio):
    return GeometricProcess(Exponential(mean), ratio)


def system(working, repair=None, **costs):
    costs = {"repair_cost_rate": 20, "reward_rate": 10, "replacement_cost": 3000, **costs}
    return DeterioratingSystem(working=working, repair=repair, **costs)


def cost_rate(one, sums, repair_means, failure_cost=None):
    """The renewal-reward ratio. The last Fₖ is the chance of reaching the cap."""
    cdfs, working = sums
    repairing = mp.fsum(mp.mpf(mean) * cdf for mean, cdf in zip(repair_means, cdfs[:-1], strict=False))
    surcharge = 0 if failure_cost is None else failure_cost - one.replacement_cost
    cost = one.repair_cost_rate * repairing + one.cost_per_repair * mp.fsum(cdfs[:-1])
    cost += one.replacement_cost + surcharge * cdfs[-1] + one.replacement_cost_rate * one.replacement_time
    return float((cost - one.reward_rate * working) / (working + repairing + one.replacement_time))


@mp.workdps(250)
def exponential_sums(means, age):
    """Partial fractions, for exponential times whose means all differ."""
    rates = [1 / mp.mpf(mean) for mean in means]
    decays = [mp.exp(-rate * age) for rate in rates]
    cdfs, weights = [], []
    for count, new in enumerate(rates):
        weights = [weight * new / (new - rate) for weight, rate in zip(weights, rates[:count], strict=True)]
        weights.append(1 - mp.fsum(weights))
        cdfs.append(1 - mp.fdot(weights, decays[: count + 1]))
    terms = zip(weights, decays, rates, strict=True)
    return cdfs, mp.fsum(weight * (1 - decay) / rate for weight, decay, rate in terms)


def gamma_sums(shapes, scale, age):
    """Sums of gamma times with one scale are gamma. `shapes` are those of the sums."""
    shapes, x = np.asarray(shapes, dtype=float), age / scale
    failed = shapes[-1] * scale * special.gammainc(shapes[-1] + 1, x)
    return special.gammainc(shapes, x).tolist(), failed + age * special.gammaincc(shapes[-1], x)


@mp.workdps(80)
def weibull_sums(shape, scales, age, terms=110):
    """A Weibull Laplace transform is a power series in s^(−shape), so products invert term by term."""
    shape = mp.mpf(shape)
    gammas = [mp.gamma(shape * power + 1) for power in range(terms)]
    base = [0] + [-((-1) ** power) * gammas[power] / mp.factorial(power) for power in range(1, terms)]
    product, cdfs = [1] + [0] * (terms - 1), []
    for scale in scales:
        x = (mp.mpf(age) / scale) ** shape
        stage = [term * x**power for power, term in enumerate(base)]
        product = [mp.fdot(product[: power + 1], stage[power::-1]) for power in range(terms)]
        parts = [term / gamma for term, gamma in zip(product, gammas, strict=True)]
        assert abs(parts[-1]) < 1e-20
        cdfs.append(mp.fsum(parts))
    return cdfs, age * (1 - mp.fsum(part / (shape * power + 1) for power, part in enumerate(parts)))


def two_sums(first, ratio, age):
    """Adaptive quadrature for a SciPy distribution and the same divided by `ratio`."""
    cuts = first.ppf([1e-9, 1e-3, 0.5, 0.999])
    cuts = [cut for cut in (*cuts, *(age - cuts / ratio)) if 0 < cut < age]

    def integral(function, end, points):
        return integrate.quad(function, 0, end, points=points, epsabs=1e-13 * end, epsrel=1e-11, limit=300)[0]

    both = integral(lambda u: first.cdf(ratio * (age - first.ppf(u))), first.cdf(age), first.cdf(cuts))
    idle = integral(lambda x: first.cdf(x) * first.cdf(ratio * (age - x)), age, cuts)
    return [first.cdf(age), both], age - idle


def shock_sums(shape, scale, fatal_chances, age, most_shocks=600):
    """With gamma intervals, mix the gamma sums over the number of shocks so far."""
    shocks = np.arange(1, most_shocks + 1)
    reached, counts, cdfs = special.gammainc(shape * shocks, age / scale), np.eye(1, most_shocks + 1)[0], []
    assert reached[-1] < 1e-30
    for chance in fatal_chances:
        counts = signal.lfilter([0, chance], [1, chance - 1], counts)
        cdfs.append(counts[1:] @ reached)
    idle = age * reached - shape * shocks * scale * special.gammainc(shape * shocks + 1, age / scale)
    return cdfs, age - counts[1:] @ idle
