"""How often a stock from a handful of simulated failures covers the demand that follows.

    python -m benchmarks.spares_study [TRIALS]

Each trial draws life data with 3 to 10 failures, asks for a 95% stock with the default families, and scores
it by its exact chance under the true lifetime. The rival takes the best fit as known.
"""

import sys

import numpy as np
from scipy import stats

from benchmarks.measure import Report
from wearline.limits import Limits
from wearline.operations.fits.life_request import LifetimeFitRequest
from wearline.operations.fits.lifetime import fitted_life
from wearline.planning.forecast_draws import UncertainParts
from wearline.planning.parts import Parts
from wearline.planning.spares import coming_demand, enough_for
from wearline.solver import Lognormal, Weibull
from wearline.solver.distributions import Distribution
from wearline.solver.fleets import stack
from wearline.solver.numerics import saturating
from wearline.work import Work

LEVEL, UNITS, LEAD_TIME = 0.95, 100, 15
TRUTHS = {
    "exponential": (Weibull(1, 100), stats.expon(scale=100)),
    "Weibull 0.7": (Weibull(0.7, 100), stats.weibull_min(0.7, scale=100)),
    "Weibull 1.5": (Weibull(1.5, 100), stats.weibull_min(1.5, scale=100)),
    "Weibull 3": (Weibull(3, 100), stats.weibull_min(3, scale=100)),
    "lognormal": (Lognormal(4.4, 0.7), stats.lognorm(0.7, scale=np.exp(4.4))),
}


def life_data(
    life: stats.rv_continuous, in_service: bool, random: np.random.Generator
) -> tuple[list[dict], float]:
    """The observations and the fleet's age: complete lives, or the fleet's own first failures so far."""
    failures = random.integers(3, 11)
    if not in_service:
        return [{"time": time} for time in life.rvs(size=failures, random_state=random)], 50
    age = life.ppf(failures / UNITS)
    while not 3 <= len(times := (lives := life.rvs(size=UNITS, random_state=random))[lives < age]) <= 10:
        pass
    survivors = {"time": age, "failed": False, "count": UNITS - len(times)}
    return [*({"time": time} for time in times), survivors], age


@saturating
def chances(truth: Distribution, observations: list[dict], age: float) -> tuple[float, float, float]:
    """Of the stock from the life data and from the best fit; and the first over the stock truly needed."""

    def fleet(lifetime: Distribution) -> Parts:
        return stack([Parts(lifetime=lifetime, age=age, count=UNITS)])

    life = fitted_life(LifetimeFitRequest(observations=observations), Limits())
    draws = UncertainParts(fleet(life.lifetime), life.plausible).around(LEVEL, LEAD_TIME, 42)
    ours, rival, needed = (
        enough_for(
            [(weight, coming_demand([parts], LEAD_TIME, Work())) for weight, parts in versions], LEVEL
        ).units
        for versions in (draws, [(1, fleet(life.lifetime))], [(1, fleet(truth))])
    )
    demand = coming_demand([fleet(truth)], LEAD_TIME, Work())
    return demand.at_most(ours), demand.at_most(rival), ours / needed


def main(trials: int = 20) -> int:
    report, random, covered = (
        Report(f"A 95% stock: {trials} trials of each kind"),
        np.random.default_rng(1),
        [],
    )
    for name, (truth, life) in TRUTHS.items():
        for in_service, kind in enumerate(("complete lives", "units in service")):
            found = np.array(
                [chances(truth, *life_data(life, bool(in_service), random)) for _ in range(trials)]
            )
            ours, rival, _ = found.mean(axis=0)
            covered.append(ours)
            report.note(
                f"{name}, {kind}: enough in {ours:.1%}; from the best fit alone {rival:.1%}; "
                f"typically {np.median(found[:, 2]):.1f} times the stock that the true life needs"
            )
    report.note(f"the least of those: {min(covered):.1%}")
    report.at_least("share of demands covered", np.mean(covered), 0.92)
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
