"""The test for lack of fit, and the bounds of the three compound lifetimes, on simulated lives.

python -m benchmarks.life_shapes_study [SAMPLES]
"""

import sys
from collections.abc import Callable
from typing import get_args

import numpy as np

from benchmarks.measure import Report
from wearline.estimation.censored import Lifetimes
from wearline.estimation.compound_fit import CompoundName
from wearline.estimation.families import FAMILIES
from wearline.estimation.lack_of_fit import FEWEST_TO_TEST, beat_every_family, fit_compound
from wearline.estimation.life_model import fit_families
from wearline.operations.fits.fields import usable
from wearline.work import Work

Draw = Callable[[np.random.Generator, int], np.ndarray]


def mixed(share: float, first: Draw, second: Draw) -> Draw:
    return lambda random, size: np.where(
        random.random(size) < share, first(random, size), second(random, size)
    )


def weibull(shape: float, scale: float, location: float = 0) -> Draw:
    return lambda random, size: location + scale * random.weibull(shape, size)


SINGLE: dict[str, Draw] = {
    "Weibull 0.7": weibull(0.7, 100),
    "exponential": weibull(1, 100),
    "Weibull 3": weibull(3, 100),
    "lognormal": lambda random, size: random.lognormal(4, 0.8, size),
    "gamma": lambda random, size: random.gamma(3, 30, size),
}
COMPOUND: dict[CompoundName, Draw] = {
    "threshold": weibull(1.6, 100, 200),
    "mixture": mixed(0.25, weibull(1.2, 10), weibull(4, 100)),
    "limited_population": mixed(0.4, weibull(2, 30), lambda random, size: np.full(size, 1e9)),
}
WATCHES = ("complete", "stopped early", "random censoring", "inspections", "late entry")


def watched(draw: Draw, size: int, watch: str, random: np.random.Generator) -> Lifetimes:
    """Censoring hides about half of the failures. No unit is watched past the age 1,000,000."""
    lives, typical = draw(random, size), min(float(np.median(draw(random, 2000))), 200)
    end, entry, after = np.full(size, 1e6), np.zeros(size), None
    if watch != "complete":
        end = np.full(size, typical) if watch == "stopped early" else random.uniform(0.2, 2.2, size) * typical
    if watch == "late entry":
        entry = end * random.uniform(0, 0.6, size)
    time, failed = np.minimum(lives, end), lives <= end
    if watch == "inspections":
        end = np.ceil(end / (step := typical / 12)) * step
        time, failed = np.minimum(np.ceil(lives / step) * step, end), lives <= end
        after = np.where(failed, np.maximum(time - step, 0).round(9), time)
    return Lifetimes(time, failed, entry, np.ones(size), after).where(lives > entry)


def alarm(data: Lifetimes) -> CompoundName | None:
    """What the test says to try first, with the default families."""
    if data.failures < FEWEST_TO_TEST:
        return None
    fits, _ = usable(fit_families(data, FAMILIES.keys() - {"power_law"}, None, 0.95, Work()))
    better = beat_every_family((fit_compound(data, name, Work()) for name in get_args(CompoundName)), fits)
    return better[0].name if better else None


def main(samples: int = 30) -> int:
    report, random = Report(f"Lack of fit: {samples} samples for each figure"), np.random.default_rng(1)
    draws, rates = list(SINGLE.values()), []
    for watch in WATCHES:
        shares = [
            np.mean(
                [bool(alarm(watched(draws[at % len(draws)], size, watch, random))) for at in range(samples)]
            )
            for size in (25, 80, 400)
        ]
        report.note(
            f"false alarms, {watch}, with 25, 80 and 400 units: " + ", ".join(map("{:.1%}".format, shares))
        )
        rates.append(np.mean(shares))
    report.at_most("false alarms, under the worst kind of censoring", max(rates), 0.08)
    for name, draw in COMPOUND.items():
        logs = [watched(draw, 150, "random censoring", random) for _ in range(samples // 2)]
        named, truth = list(map(alarm, logs)), np.quantile(draw(random, 10**6), 0.1)
        fits = (fit_compound(data, name, Work()) for data in logs)
        ends = [fit.plausible().ages_at(-np.log([0.9]), [0.025, 0.975]) for fit in fits if fit.plausible]
        report.note(
            f"{name}, 150 units: noticed in {np.mean([bool(one) for one in named]):.0%}, and named first in "
            f"{named.count(name) / len(named):.0%}; the 95% bounds held the B10 life in "
            f"{np.mean([low <= truth <= high for low, high in ends]):.0%}"
        )
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
