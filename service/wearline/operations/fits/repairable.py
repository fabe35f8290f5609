"""Fitting repairable systems."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from wearline.cautions import fits as cautions
from wearline.cautions.kind import Caution, by_severity
from wearline.errors import InputError, TooLargeError
from wearline.estimation import trend
from wearline.estimation.choice import by_repairable_score
from wearline.estimation.plots import CumulativeFailures
from wearline.estimation.results import Fit, Rejected
from wearline.estimation.spells import Spells, outages_of, resolution_of, spread_ties, ties
from wearline.estimation.stagewise import STAGE_MODELS, fit_stagewise, process_of, units_do_differ
from wearline.estimation.virtual_age import AGE_MODELS, age_factor_interval, fit_virtual_age
from wearline.limits import Limits
from wearline.operations.fits import fields as fit_fields
from wearline.operations.fits.fields import KIJIMA, MODEL_NAMES, process_from_solver
from wearline.operations.fits.schema import RepairableFitAnswer, RepairableFitRequest
from wearline.operations.shared.distributions import distribution_from_solver
from wearline.text import counted, listing
from wearline.work import Work

_STAGE_FAMILIES = ("exponential", "weibull", "gamma", "lognormal")


def _spells(request: RepairableFitRequest, limits: Limits) -> tuple[Spells, Spells]:
    assets = request.assets
    if sum(len(asset.gaps) or 1 for asset in assets) > limits.max_rows:
        raise TooLargeError("/assets", f"A fit takes at most {limits.max_rows:,} gaps (WEARLINE_MAX_ROWS)")
    if not (above_zero := [gap for asset in assets for gap in asset.gaps if gap > 0]):
        raise InputError("/assets", "No asset has a gap above 0, so there is no failure to fit")
    apart = request.simultaneous == "count"
    resolution = request.resolution or (resolution_of(above_zero) if apart else 0.0)
    outages = [
        outages_of(spread_ties(one.gaps, resolution) if apart else one.gaps, one.repair_times)
        for one in assets
    ]
    working = Spells.of((gaps, asset.running_for) for (gaps, _), asset in zip(outages, assets, strict=True))
    return working, Spells.of((repairs, None) for _, repairs in outages)


def _stage_fits(
    spells: Spells, models: Sequence[str], request: RepairableFitRequest, work: Work
) -> Iterator[Fit | Rejected]:
    for model in STAGE_MODELS:
        for family in dict.fromkeys(request.families or _STAGE_FAMILIES) if model in models else ():
            yield fit_stagewise(spells, model, family, work)


def _working_fits(spells: Spells, request: RepairableFitRequest, work: Work) -> Iterator[Fit | Rejected]:
    yield from _stage_fits(spells, request.models or STAGE_MODELS, request, work)
    for model in AGE_MODELS:
        families = ["power_law"] if model == "power_law" else request.families or ["weibull"]
        for family in dict.fromkeys(families) if model in (request.models or AGE_MODELS) else ():
            yield fit_virtual_age(spells, model, family, work)


def _repair_fits(spells: Spells, request: RepairableFitRequest, work: Work) -> Iterator[Fit | Rejected]:
    if len(spells):
        models = [model for model in request.models or () if model in STAGE_MODELS]
        yield from _stage_fits(spells, models or STAGE_MODELS, request, work)


def _model_fields(fit: Fit, repair: Fit | None) -> dict[str, Any]:
    stagewise, kijima = fit.model in STAGE_MODELS, KIJIMA.get(fit.model)
    return {
        "model": fit.model,
        "working": _process(fit) if stagewise else None,
        "repair": _process(repair) if stagewise and repair else None,
        "failures": None if stagewise else distribution_from_solver(fit.parameters.distribution),
        "kijima": kijima,
        "age_factor": fit.parameters.age_factor if kijima else None,
        "at_boundary": bool(kijima) and fit.parameters.age_factor in (0, 1),
    }


def _process(fit: Fit) -> Any:
    return process_from_solver(process_of(fit.parameters))


def _summary(fits: list[Fit], failures: int, tests: dict[str, Any]) -> str:
    if not fits:
        return f"No model could be fitted to {counted(failures, 'failure')}."
    within, laplace, lewis_robinson = (
        tests[name] and tests[name]["direction"] for name in ("within_assets", "laplace", "lewis_robinson")
    )
    finding = {
        None: "there are too few to test for a trend",
        "none": "working times show no trend at the 5% level",
        "shortening": "working times are getting shorter",
        "lengthening": "working times are getting longer",
    }[within]
    if laplace == lewis_robinson and laplace not in (None, "none", within):
        finding = (
            f"within each asset {finding}, but the Laplace and Lewis-Robinson tests find the times {laplace}"
        )
    family = "" if fits[0].model == "power_law" else f" with {fits[0].family} times"
    model = MODEL_NAMES[fits[0].model]
    return f"The best fit to {counted(failures, 'failure')} is the {model} model{family}; {finding}."


def _merged(request: RepairableFitRequest) -> list[dict[str, Any]]:
    return [
        {"asset": position, "id": asset.id, "time": age, "failures": count}
        for position, asset in enumerate(request.assets if request.simultaneous == "merge" else ())
        for age, count in ties(asset.gaps)
    ]


def _zero_warnings(merged: list[dict[str, Any]], zero_gaps: int, zero_repairs: int) -> Iterator[Caution]:
    if zero_gaps:
        names = listing(dict.fromkeys(one["id"] or f"asset {one['asset']}" for one in merged), 4)
        ids = dict.fromkeys(one["id"] for one in merged if one["id"])
        yield cautions.ZERO_GAPS.found(
            gaps=counted(zero_gaps, "gap"), names=names, assets=ids, send={"simultaneous": "count"}
        )
    if zero_repairs:
        yield cautions.ZERO_REPAIR_TIMES.found(times=counted(zero_repairs, "repair time"))


def run(request: RepairableFitRequest, limits: Limits) -> RepairableFitAnswer:
    working, all_repairs = _spells(request, limits)
    repairs, work = all_repairs.where(all_repairs.amount > 0), Work(limits.work_factor, "/assets")
    fits, rejected = fit_fields.usable(_working_fits(working, request, work))
    fits, ranks = by_repairable_score(fits)
    repair_fits, repair_rejected = fit_fields.usable(_repair_fits(repairs, request, work))
    plot = CumulativeFailures(working, work)

    entries = fit_fields.scores(fits, request.confidence, ranks)
    for fit, entry in zip(fits, entries, strict=True):
        entry |= _model_fields(fit, repair_fits[0] if repair_fits else None)
        entry["curve"] = fit_fields.failure_points(plot.age, plot.expected(fit))
        if fit.model in KIJIMA:
            low, high = age_factor_interval(working, fit, request.confidence, work)
            entry["intervals"]["age_factor"] = {"estimate": entry["age_factor"], "low": low, "high": high}

    tests = {
        "laplace": fit_fields.trend_fields(trend.laplace(working)),
        "lewis_robinson": fit_fields.trend_fields(trend.lewis_robinson(working, work)),
        "within_assets": fit_fields.trend_fields(trend.within_units(working, work)),
        "repair_times": fit_fields.trend_fields(trend.within_units(repairs, work)),
    }
    zero_gaps = sum(len(asset.gaps) for asset in request.assets) - working.failures
    merged = _merged(request)
    repair_scores = zip(repair_fits, fit_fields.scores(repair_fits, request.confidence), strict=True)
    return RepairableFitAnswer.model_validate(
        {
            "summary": _summary(fits, working.failures, tests),
            "warnings": by_severity(
                [
                    *fit_fields.ranking_warnings(ranks, working.failures),
                    *_zero_warnings(merged, zero_gaps, len(all_repairs) - len(repairs)),
                    *(
                        [cautions.ASSETS_DIFFER.found()]
                        if units_do_differ(working, "geometric", "weibull", work)
                        else []
                    ),
                ]
            ),
            "failures": working.failures,
            "zero_gaps": zero_gaps,
            "merged": merged,
            "trend_tests": tests,
            "fits": entries,
            "rejected": list(map(asdict, rejected)),
            "repair_fits": [
                score | {"model": fit.model, "process": _process(fit)} for fit, score in repair_scores
            ],
            "repair_rejected": list(map(asdict, repair_rejected)),
            "mean_cumulative_failures": fit_fields.failure_points(plot.age, plot.observed),
        }
    )
