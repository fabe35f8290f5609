"""The test for lack of fit, and the threshold, mixture and limited population as an answer's fields."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
from pydantic import ValidationError

from wearline.cautions import fits as cautions
from wearline.cautions.kind import Caution
from wearline.estimation import plots
from wearline.estimation.censored import Lifetimes
from wearline.estimation.compound_fit import CompoundFit, CompoundName
from wearline.estimation.lack_of_fit import FEWEST_FAILURES, FEWEST_TO_TEST, beat_every_family, fit_compound
from wearline.estimation.life_model import LifeModel, fit_families
from wearline.estimation.paper import curve_on_paper
from wearline.estimation.results import Fit
from wearline.operations.fits.fields import rows
from wearline.operations.fits.life_request import LifetimeOptions
from wearline.operations.shared.compound import lifetime_from_solver
from wearline.operations.shared.wording import figure
from wearline.solver.numerics import saturating
from wearline.text import listing
from wearline.work import TooMuchWorkError, Work

_FINDINGS = {
    "threshold": "nothing seems to fail before some age",
    "mixture": "they look like two populations, such as two failure modes or a weak batch",
    "limited_population": "only some of the units seem able to fail",
}
_WHY_NONE = {
    "threshold": "The failures are too few or too alike to place a threshold.",
    "mixture": "No two Weibulls each explain three or more failures without closing in on a cluster of them. "
    "If the later population has yet to fail, ask for limited_population.",
    "limited_population": "The data cannot tell the share from the shape and the scale.",
}
_PLAIN = {
    "threshold": "The data show no threshold: the best is 0, which is the two-parameter Weibull.",
    "limited_population": "The data show no units that cannot fail: the best share is 1, which is the "
    "two-parameter Weibull.",
}
_UNBOUNDED = (
    "It rises without bound as the threshold nears the first failure, so that failure was taken to lie at or "
    "before its age. Treat the threshold as rough."
)


@dataclass(frozen=True)
class Compounds:
    """`better` are those that beat every family, asked for or not; the best first."""

    asked: dict[CompoundName, CompoundFit]
    better: list[CompoundFit]

    @property
    def chosen(self) -> CompoundFit | None:
        """The best of those that were asked for and beat every family."""
        return next((one for one in self.better if one.name in self.asked and one.plausible), None)


def _usable(fit: CompoundFit) -> CompoundFit:
    try:
        if fit.lifetime:
            lifetime_from_solver(fit.lifetime)
    except ValidationError:
        return replace(fit, peak="degenerate", lifetime=None)
    return fit


def compounds_of(
    best: LifeModel | None, data: Lifetimes, fits: Sequence[Fit], options: LifetimeOptions, work: Work
) -> Compounds:
    """The test is made only if there is work to spare for it."""
    if best and data.covariates:
        data = best.levelled
        again = fit_families(data, (fit.family for fit in fits), options.shape, options.confidence, work)
        fits = [fit for fit in again if isinstance(fit, Fit)]
    asked = {name: _usable(fit_compound(data, name, work)) for name in options.also}
    tried = dict(asked)
    if fits and data.failures >= FEWEST_TO_TEST:
        spare = work.share(0.25)
        with suppress(TooMuchWorkError):
            for name in reversed(get_args(CompoundName)):
                tried[name] = tried.get(name) or fit_compound(data, name, spare)
        work.left += spare.left
    return Compounds(
        asked, beat_every_family(tried.values(), fits) if data.failures >= FEWEST_TO_TEST else []
    )


def described(fit: CompoundFit) -> str:
    if fit.lifetime is None:
        return "There is no estimate."
    one: Any = lifetime_from_solver(fit.lifetime)

    def weibull(part: Any) -> str:
        return f"shape {figure(part.shape)}, scale {figure(part.scale)}"

    if fit.name == "threshold":
        return (
            f"Nothing fails before age {figure(one.location)}; past it the life is Weibull ({weibull(one)})."
        )
    if fit.name == "limited_population":
        return f"{100 * one.share:.3g}% of units can fail, with a Weibull life ({weibull(one)})."
    early, late = one.components
    return (
        f"{100 * early.share:.3g}% of units have one Weibull life ({weibull(early)}), and the rest another "
        f"({weibull(late)})."
    )


def _why_not_interior(fit: CompoundFit, failures: int) -> str:
    if failures < FEWEST_FAILURES[fit.name]:
        return f"It takes at least {FEWEST_FAILURES[fit.name]} failures."
    if fit.peak == "plain_weibull":
        return _PLAIN[fit.name]
    return _UNBOUNDED if fit.peak == "unbounded" else _WHY_NONE[fit.name]


def warnings(
    found: Compounds, fits: Sequence[Fit], options: LifetimeOptions, has_covariates: bool, failures: int
) -> Iterator[Caution]:
    if found.better:
        best = found.better[0]
        names = [one.name for one in found.better if one.lifetime]
        unasked = [name for name in names if name not in found.asked]
        send = None
        if options.families or options.shape:
            advice = "Try all the families, without `families` or `shape`"
            advice += f"; or set `also` to {listing(unasked)}." if unasked and not has_covariates else "."
        elif has_covariates or not names:
            advice = "Give each failure its `mode`, or fit each batch on its own."
        elif names[0] in found.asked:
            advice = f"Use `{names[0]}` instead."
        else:
            advice = f"Set `also` to {listing(unasked)}, or give each failure its `mode`."
        if unasked and not has_covariates:
            send = {"also": [*found.asked, *unasked]}
        finding = (
            "a freer shape fits far better" if options.families or options.shape else _FINDINGS[best.name]
        )
        yield cautions.LACK_OF_FIT.found(finding=finding, family=fits[0].family, advice=advice, send=send)
    for fit in found.asked.values():
        if fit.peak != "interior":
            yield cautions.NO_INTERIOR_MAXIMUM.found(model=fit.name, why=_why_not_interior(fit, failures))


@saturating
def compound_fields(
    fit: CompoundFit, found: Compounds, best: LifeModel | None, data: Lifetimes, options: LifetimeOptions
) -> dict[str, Any]:
    why = "" if fit.peak == "interior" else f" {_why_not_interior(fit, round(data.failures))}"
    fields: dict[str, Any] = {
        "maximum": fit.peak,
        "message": described(fit) + why,
        "beats_every_family": any(one.name == fit.name for one in found.better),
    }
    if (lifetime := fit.lifetime) is None:
        empty: dict[str, Any] = {name: [] for name in ("percentiles", "survival_at", "curve", "line")}
        return fields | empty | {"log_likelihood": None, "distribution": None}
    percents, ages, asked_ages = np.array(options.percents), plots.curve_ages(data), np.array(options.ages)
    hazards, tail = -np.log1p(-percents / 100), (1 - options.confidence) / 2
    time = np.exp(lifetime.log_time_at(hazards))
    low, high = time * np.nan, time * np.nan
    if fit.plausible and len(hazards):
        low, high = fit.plausible().ages_at(hazards, [tail, 1 - tail])
    distribution = lifetime_from_solver(lifetime)
    return (
        fields
        | distribution.model_dump(exclude={"family"})
        | {
            "log_likelihood": fit.log_likelihood,
            "distribution": distribution,
            "percentiles": rows(
                percent=percents, time=time, low=np.minimum(low, time), high=np.maximum(high, time)
            ),
            "survival_at": rows(time=asked_ages, survival=np.exp(-lifetime.cumulative_hazard(asked_ages))),
            "curve": rows(time=ages, survival=plots.survival_from(lifetime, ages[0], ages)),
            "line": rows(**curve_on_paper(best, lifetime)) if best else [],
        }
    )
