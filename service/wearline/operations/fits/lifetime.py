"""Fitting lifetimes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from wearline.cautions import fits as cautions
from wearline.cautions.kind import Caution, by_severity
from wearline.errors import InputError, TooLargeError
from wearline.estimation import plots
from wearline.estimation.censored import Lifetimes
from wearline.estimation.choice import by_life_score
from wearline.estimation.covariates import Covariate, encode
from wearline.estimation.families import FAMILIES
from wearline.estimation.life_model import LifeModel, fit_families
from wearline.estimation.paper import probability_plot
from wearline.estimation.plausible import Plausible, plausible_lifetimes
from wearline.estimation.product_limit import Steps, product_limit
from wearline.estimation.results import Fit, Rejected, evidence_shares
from wearline.estimation.survivors import survivors_by_age
from wearline.limits import Limits
from wearline.operations.fits import compound, life_wording
from wearline.operations.fits import fields as fit_fields
from wearline.operations.fits.fields import rows
from wearline.operations.fits.life_request import LifetimeFitRequest, LifetimeOptions, Observation
from wearline.operations.fits.life_schema import LifetimeFitAnswer
from wearline.operations.shared.base import LARGEST
from wearline.operations.shared.distributions import distribution_from_solver
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array
from wearline.text import listing
from wearline.work import Work

_DEFAULT_FAMILIES = [name for name in FAMILIES if name != "power_law"]
_MOST_MODES = 50

Columns = Mapping[str, Array | Sequence[str]]


def _fit_fields(model: LifeModel, steps: Steps, options: LifetimeOptions, work: Work) -> dict[str, Any]:
    fit, data = model.fit, model.likelihood.data
    ages = plots.curve_ages(data)
    plot = probability_plot(
        model, product_limit(model.levelled, work) if data.covariates else steps, options.percents
    )
    time, low, high = model.percentiles(options.percents)
    survival, least, most = model.survival_at(options.ages)
    line = dict(zip(("time", "low", "high"), plot.line_times, strict=True))
    fields = {
        "distribution": distribution_from_solver(fit.parameters.distribution),
        "mean": fit_fields.number(fit.mean),
        "mean_beyond_data": model.mean_beyond_data,
        "percentiles": rows(percent=np.array(options.percents), time=time, low=low, high=high),
        "survival_at": rows(time=np.array(options.ages), survival=survival, low=least, high=most),
        "effects": dict(
            zip(
                data.covariates.names if data.covariates else (),
                rows(**model.effects()._asdict()),
                strict=True,
            )
        ),
        "bounds": model.bounds.method,
        "curve": rows(time=ages, survival=plots.fitted_survival(fit, ages[0], ages)),
        "probability_plot": {
            "points": rows(time=plot.times, percent=plot.points[0], height=plot.points[1]),
            "line": rows(**line, percent=plot.line[0], height=plot.line[1]),
            "rulings": rows(percent=plot.rulings[0], height=plot.rulings[1]),
        },
    }
    if not fit.failures:
        scale = fit.parameters.named().get("scale")
        fields["intervals"] = {"scale": {"estimate": scale, "low": scale, "high": None}} if scale else {}
    return fields


def _fitted(data: Lifetimes, options: LifetimeOptions, work: Work) -> tuple[list[Fit], list[Rejected]]:
    families = dict.fromkeys(options.families or (["weibull"] if options.shape else _DEFAULT_FAMILIES))
    return fit_fields.usable(fit_families(data, families, options.shape, options.confidence, work))


@dataclass(frozen=True)
class _Findings:
    """What all failures together, or one mode, show. `models` and `ranks` are best first."""

    data: Lifetimes
    models: list[LifeModel]
    ranks: list[float]
    rejected: list[Rejected]
    others: compound.Compounds
    summary: str
    warnings: list[Caution]

    @classmethod
    def of(
        cls,
        data: Lifetimes,
        fitted: tuple[list[Fit], list[Rejected]],
        options: LifetimeOptions,
        read: list[Covariate],
        work: Work,
    ) -> "_Findings":
        (fits, ranks), rejected, failures = by_life_score(fitted[0]), fitted[1], round(data.failures)
        models = [LifeModel.of(data, fit, options.confidence, work) for fit in fits]
        best = models[0] if models else None
        others = compound.compounds_of(best, data, fits, options, work)
        warnings = [
            *compound.warnings(others, fits, options, bool(data.covariates), failures),
            *fit_fields.ranking_warnings(ranks, failures),
            *(life_wording.fit_warnings(best, rejected, options) if best else ()),
        ]
        summary = life_wording.summary(best, failures, options, read)
        if chosen := others.chosen:
            summary += f" But `{chosen.name}` fits far better. {compound.described(chosen)}"
        elif others.better:
            summary += " But it does not describe the data well: see the warnings."
        return cls(data, models, ranks, rejected, others, summary, by_severity(warnings))


def _part(found: _Findings, options: LifetimeOptions, work: Work) -> dict[str, Any]:
    """The fields that all failures together, and each mode, have."""
    data, models, others = found.data, found.models, found.others
    steps, best = product_limit(data, work), models[0] if models else None
    scores = fit_fields.scores([model.fit for model in models], options.confidence, found.ranks)
    time, survival, at_risk = plots.survival_steps(data, steps)
    return {
        "summary": found.summary,
        "warnings": found.warnings,
        "failures": round(data.failures),
        "fits": [
            score | _fit_fields(model, steps, options, work)
            for model, score in zip(models, scores, strict=True)
        ],
        "rejected": [asdict(one) | {"model": None} for one in found.rejected],
        "estimator": "turnbull" if data.in_interval.any() else "kaplan_meier",
        "kaplan_meier": rows(time=time, survival=survival, at_risk=at_risk),
        **{
            name: compound.compound_fields(fit, others, best, data, options)
            for name, fit in others.asked.items()
        },
    }


def _checked(
    everything: Lifetimes, columns: Columns, options: LifetimeOptions, work: Work
) -> tuple[Lifetimes, list[Covariate]]:
    # A unit that has not run yet adds nothing to any likelihood.
    data = everything.where(ran := everything.time > 0)
    if not data.failures and not (options.shape and not columns):
        remedy = "A lower bound needs a known Weibull `shape`, and no covariates"
        raise InputError(work.pointer, f"No unit has failed, so no lifetime can be estimated. {remedy}")
    if not data.exposure:
        raise InputError(work.pointer, "No unit was watched for any time: every entry equals its time")
    if len(data.mode_names) > _MOST_MODES:
        message = (
            f"There are {len(data.mode_names):,} failure modes, and a fit takes {_MOST_MODES}. Group the "
            "rare ones"
        )
        raise InputError(work.pointer, message)
    if options.also and columns:
        raise InputError(
            "/also", "These lifetimes take no covariates. Fit the units of each kind on their own"
        )
    covariates, read = encode(columns, ran, everything.count, options.at, work.pointer)
    return replace(data, covariates=covariates), read


def answer_fields(
    everything: Lifetimes, columns: Columns, options: LifetimeOptions, work: Work, warnings: Sequence[Caution]
) -> dict[str, Any]:
    """`columns` are the covariates. Errors about the data point where `work` does."""
    data, read = _checked(everything, columns, options, work)
    # Every fit comes before any bounds, which can make do with the work that is left.
    samples = [data, *map(data.failing_by, data.mode_names)]
    fitted = [_fitted(sample, options, work) for sample in samples]
    whole, *modes = (
        _part(_Findings.of(*pair, options, read, work), options, work)
        for pair in zip(samples, fitted, strict=True)
    )
    return whole | {
        "warnings": by_severity([*whole["warnings"], *life_wording.data_warnings(data, read), *warnings]),
        "units": int(everything.count.sum()),
        "in_service": [{"age": age, "count": count} for age, count in survivors_by_age(everything)],
        "confidence": options.confidence,
        "covariates": list(map(asdict, read)),
        "modes": [part | {"mode": mode} for mode, part in zip(data.mode_names, modes, strict=True)],
    }


def _column(name: str, observations: Sequence[Observation]) -> Array | list[str]:
    values: list[Any] = [(row.covariates or {}).get(name) for row in observations]
    if None in values:
        message = f"{name} is missing here. Every observation needs every covariate"
        raise InputError(f"/observations/{values.index(None)}/covariates", message)
    # As everywhere, numbers may be sent as text.
    with suppress(ValueError):
        if (abs(numbers := np.array([float(value) for value in values])) <= LARGEST).all():
            return numbers
    for position, value in enumerate(values):
        if type(value) is not type(values[0]):
            message = (
                f"{name} is {value!r} here, but {values[0]!r} in the first observation. Send all numbers "
                "or all labels"
            )
            raise InputError(f"/observations/{position}/covariates", message)
    return values


def _observed(request: LifetimeFitRequest, limits: Limits) -> tuple[Lifetimes, Columns, list[Caution]]:
    seen = request.observations
    if len(seen) > limits.max_rows:
        message = f"A fit takes at most {limits.max_rows:,} observations (WEARLINE_MAX_ROWS)"
        raise TooLargeError("/observations", message)
    data = Lifetimes.of((row.time, row.failed, row.entry, row.count, row.after, row.mode) for row in seen)
    names = dict.fromkeys(name for row in seen for name in row.covariates or ())
    columns = {name: _column(name, seen) for name in names}
    quoted = [
        name
        for name in names
        if isinstance(columns[name], np.ndarray) and type((seen[0].covariates or {})[name]) is str
    ]
    warnings = [cautions.TEXT_READ_AS_NUMBERS.found(names=listing(quoted))] if quoted else []
    return data, columns, warnings


def run(request: LifetimeFitRequest, limits: Limits) -> LifetimeFitAnswer:
    (data, columns, warnings), work = _observed(request, limits), Work(limits.work_factor, "/observations")
    return LifetimeFitAnswer.model_validate(answer_fields(data, columns, request, work, warnings))


@dataclass(frozen=True)
class FittedLife:
    """The best lifetime, and the others that the data allow."""

    lifetime: Distribution
    plausible: list[Plausible]
    failures: int
    oldest: float
    warnings: list[Caution]


def fitted_life(request: LifetimeFitRequest, limits: Limits) -> FittedLife:
    """Of all failures together. A lifetime in `also` stands in for the families if it beats them all."""
    (everything, columns, warnings), work = (
        _observed(request, limits),
        Work(limits.work_factor, "/observations"),
    )
    data, read = _checked(everything, columns, request, work)
    found = _Findings.of(data, _fitted(data, request, work), request, read, work)
    if not found.models:
        raise InputError("/observations", f"No lifetime could be fitted. {found.rejected[0].message}")
    about = [one for one in life_wording.data_warnings(data, read) if one.code != cautions.MODE_MISSING.code]
    facts = round(data.failures), float(data.time.max())
    if (chosen := found.others.chosen) and chosen.lifetime and chosen.plausible:
        own = [one for one in found.warnings if one.code == cautions.NO_INTERIOR_MAXIMUM.code]
        return FittedLife(chosen.lifetime, [chosen.plausible()], *facts, [*own, *about, *warnings])
    plausible = plausible_lifetimes(found.models, evidence_shares(found.ranks))
    # The families are averaged, so nobody has to choose between them.
    own = [one for one in found.warnings if one.code != cautions.CLOSE_RANKING.code]
    return FittedLife(
        found.models[0].fit.parameters.distribution, plausible, *facts, [*own, *about, *warnings]
    )
