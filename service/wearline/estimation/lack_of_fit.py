"""Whether any single family describes the data: a likelihood-ratio test against the three compound lifetimes.

A mixture of two Weibulls can follow most departures from a family, so it serves as the general alternative,
under any censoring. Its ratio has no χ² law, since its shapes and scales are free to chase any cluster. So
the levels here are nominal: `benchmarks/life_shapes_study.py` measures the false alarms that they give.
"""

from collections.abc import Iterable, Sequence

from scipy import special

from wearline.estimation.censored import Lifetimes
from wearline.estimation.compound_fit import CompoundFit, CompoundName
from wearline.estimation.lifetime import fit_lifetime
from wearline.estimation.mixture import fit_limited_population, fit_mixture
from wearline.estimation.results import Fit
from wearline.estimation.threshold import fit_threshold
from wearline.work import Work

# With fewer, a model of three or five parameters follows the failures whatever they came from.
FEWEST_FAILURES: dict[CompoundName, int] = {"threshold": 4, "mixture": 6, "limited_population": 3}
FEWEST_TO_TEST = 8
_LEVELS: dict[CompoundName, float] = {"threshold": 0.005, "mixture": 0.01, "limited_population": 0.02}


def fit_compound(data: Lifetimes, name: CompoundName, work: Work) -> CompoundFit:
    if data.failures < FEWEST_FAILURES[name]:
        return CompoundFit(name, "degenerate", None, -float("inf"), 5 if name == "mixture" else 3)
    if name == "limited_population":
        plain = fit_lifetime(data, "weibull", work)
        return fit_limited_population(data, plain if isinstance(plain, Fit) else None, work)
    return fit_mixture(data, work) if name == "mixture" else fit_threshold(data, work)


def beat_every_family(compounds: Iterable[CompoundFit], fits: Sequence[Fit]) -> list[CompoundFit]:
    """Those that are better than each of `fits` by more than chance explains; the best by AIC first.

    They were fitted to the lives at one set of covariates, so `fits` must be too.
    """

    def beats(compound: CompoundFit, fit: Fit) -> bool:
        limit = special.chdtri(compound.parameter_count - fit.parameter_count, _LEVELS[compound.name])
        return bool(2 * (compound.log_likelihood - fit.log_likelihood) > limit)

    better = [one for one in compounds if fits and all(beats(one, fit) for fit in fits)]
    return sorted(better, key=lambda one: one.parameter_count - one.log_likelihood)
