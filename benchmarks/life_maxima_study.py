"""The maxima of the three compound lifetimes against SurPyval's and reliability's, on simulated lives.

    python -m benchmarks.life_maxima_study [SAMPLES]

Every answer is scored by one likelihood, from SciPy. A rival's answer is set aside where it is degenerate: a
threshold below 0 or at the pole, or a mixture with a spike. `reliability` is compared if it is installed.
"""

import contextlib
import importlib.util
import io
import sys
import warnings
from collections import Counter
from collections.abc import Iterator

import numpy as np
import surpyval
from scipy import stats

from benchmarks.life_shapes_study import COMPOUND, mixed, watched, weibull
from benchmarks.measure import Report
from wearline.estimation.censored import Lifetimes
from wearline.estimation.lack_of_fit import fit_compound
from wearline.work import Work

# Each population's share, shape, scale and threshold.
Answer = list[tuple[float, float, float, float]]
CASES = [
    *COMPOUND.items(),
    ("threshold", weibull(3, 100, 60)),
    ("mixture", mixed(0.5, weibull(3, 50), weibull(5, 100))),
    ("mixture", mixed(0.6, weibull(1, 100), weibull(8, 80))),
    ("limited_population", mixed(0.8, weibull(1.2, 60), lambda random, size: np.full(size, 1e9))),
]


def densities(answer: Answer, ages: np.ndarray) -> np.ndarray:
    return np.array(
        [share * stats.weibull_min(shape, at, scale).pdf(ages) for share, shape, scale, at in answer]
    )


def log_likelihood(answer: Answer, data: Lifetimes) -> float:
    failed = sum(
        share * stats.weibull_min(shape, at, scale).cdf(data.time[~data.failed])
        for share, shape, scale, at in answer
    )
    return float(
        np.log(densities(answer, data.time[data.failed]).sum(axis=0)).sum() + np.log1p(-failed).sum()
    )


def is_degenerate(answer: Answer, data: Lifetimes) -> bool:
    _, shape, _, threshold = answer[0]
    if len(answer) == 1:
        return threshold < 0 or (threshold > 0 and shape <= 1)
    parts = densities(answer, data.time[data.failed])
    failures = (parts / parts.sum(axis=0)).sum(axis=1)
    return any(count < 2.5 or part[1] > 3 * count**2 for count, part in zip(failures, answer, strict=True))


def by_surpyval(name: str, data: Lifetimes) -> Answer:
    given = {"x": data.time, "c": (~data.failed).astype(int)}
    if name == "mixture":
        model = surpyval.MixtureModel(dist=surpyval.Weibull, m=2)
        model = model.fit(**given) or model
        return [(share, shape, scale, 0) for share, (scale, shape) in zip(model.w, model.params, strict=True)]
    model = surpyval.Weibull.fit(**given, offset=name == "threshold", lfp=name != "threshold")
    share = model.lfp_p if hasattr(model, "lfp_p") else model.p
    return [(share, model.params[1], model.params[0], model.gamma)]


def by_reliability(name: str, data: Lifetimes) -> Answer:
    from reliability import Fitters

    given = {"failures": data.time[data.failed], "right_censored": data.time[~data.failed]}
    given |= {"show_probability_plot": False, "print_results": False}
    if name == "mixture":
        fit = Fitters.Fit_Weibull_Mixture(**given)
        return [
            (fit.proportion_1, fit.beta_1, fit.alpha_1, 0),
            (fit.proportion_2, fit.beta_2, fit.alpha_2, 0),
        ]
    if name == "threshold":
        fit = Fitters.Fit_Weibull_3P(**given)
        return [(1, fit.beta, fit.alpha, fit.gamma)]
    fit = Fitters.Fit_Weibull_DS(**given)
    return [(fit.DS, fit.beta, fit.alpha, 0)]


def outcomes(name: str, data: Lifetimes) -> Iterator[tuple[str, str]]:
    ours = fit_compound(data, name, Work())
    for rival in (by_surpyval, *[by_reliability] * bool(importlib.util.find_spec("reliability"))):
        try:
            with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
                theirs = rival(name, data)
                lead = ours.log_likelihood - log_likelihood(theirs, data)
                degenerate = is_degenerate(theirs, data)
        except (ValueError, ArithmeticError):
            yield rival.__name__, "theirs failed"
            continue
        outcome = "higher" if not lead <= 1e-3 else "equal" if lead > -1e-3 else "lower"
        yield rival.__name__, "theirs degenerate" if degenerate and outcome == "lower" else outcome


def main(samples: int = 3) -> int:
    report, random, lower = Report("Wearline's maxima against the rivals'"), np.random.default_rng(1), 0
    for name in COMPOUND:
        tally = Counter[tuple[str, str]]()
        for draw in (draw for case, draw in CASES if case == name):
            for at in range(samples):
                watch = "random censoring" if at % 2 or name == "limited_population" else "complete"
                tally.update(outcomes(name, watched(draw, (40, 120, 500)[at % 3], watch, random)))
        for rival in sorted({rival for rival, _ in tally}):
            counts = (
                f"{outcome} {count}" for (whose, outcome), count in sorted(tally.items()) if whose == rival
            )
            report.note(f"{name}, {rival.replace('_', ' ')}: {', '.join(counts)}")
        lower += sum(count for (_, outcome), count in tally.items() if outcome == "lower")
    report.at_most("maxima that are lower by over 0.001", lower, 0)
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
