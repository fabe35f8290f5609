"""Advice as the fields of an answer."""

from typing import Any

from wearline.advice.assets import AssetAdvice
from wearline.advice.costs import Costs
from wearline.advice.evidence import Evidence
from wearline.advice.group import Analysis, GroupAdvice
from wearline.advice.series import Series
from wearline.estimation import plots
from wearline.estimation.budget import Budget
from wearline.estimation.stagewise import process_of
from wearline.estimation.trend import Trend
from wearline.operations import fit_fields
from wearline.operations.fit_fields import number, process_from_solver
from wearline.schemas.answers import count_points, finite, optimum_fields

_CONFIDENCE = 0.95


def _process_fits(series: Series | None) -> list[dict[str, Any]]:
    if series is None:
        return []
    entries = zip(
        series.fits, fit_fields.scores(series.fits, _CONFIDENCE), series.weights.tolist(), strict=True
    )
    return [
        score
        | {"model": fit.model, "process": process_from_solver(process_of(fit.parameters)), "weight": weight}
        for fit, score, weight in entries
    ]


def _stage_points(series: Series | None, budget: Budget) -> list[dict[str, Any]]:
    if series is None:
        return []
    means = plots.stage_means(series.spells, series.chosen, series.factors, budget)
    return [
        {"n": n, "count": count, "observed": number(observed), "fitted": number(fitted)}
        for n, count, observed, fitted in zip(
            means.stage, means.times, means.observed, means.fitted, strict=True
        )
    ]


def _fit(analysis: Analysis, budget: Budget) -> dict[str, Any]:
    working, repair = analysis.working, analysis.repair
    plot = plots.CumulativeFailures(working.spells, budget)
    return {
        "model": working.chosen.model,
        "working": process_from_solver(working.process),
        "repair": process_from_solver(repair.process) if repair else None,
        "working_fits": _process_fits(working),
        "repair_fits": _process_fits(repair),
        "working_times": _stage_points(working, budget),
        "repair_times": _stage_points(repair, budget),
        "mean_cumulative_failures": fit_fields.failure_points(plot.age, plot.observed),
        "curve": fit_fields.failure_points(plot.age, plot.expected(working.chosen, working.factors)),
    }


def _wear(evidence: Evidence) -> dict[str, Any]:
    def test(trend: Trend | None, shorter: bool, longer: bool) -> dict[str, Any] | None:
        if trend is None:
            return None
        direction = "shortening" if shorter else "lengthening" if longer else "none"
        return {"statistic": trend.statistic, "p_value": trend.p_value, "direction": direction}

    return {
        "found": evidence.wears,
        "p_value": evidence.p_value,
        "working_times": test(evidence.working, evidence.working_shortens, evidence.working_lengthens),
        "repair_times": test(evidence.repair, evidence.repairs_shorten, evidence.repairs_lengthen),
    }


def group_fields(group: GroupAdvice, costs: Costs, budget: Budget) -> dict[str, Any]:
    """All but the words and the age policy."""
    records, analysis = group.records, group.analysis
    solution = analysis.solution if analysis else None
    return {
        "group": group.name,
        "status": group.status,
        "optimum": analysis and optimum_fields(analysis.optimum),
        "n_interval": analysis and analysis.n_interval,
        "limit_cost_rate": solution and finite(solution.limit_cost_rate),
        "asset_count": len(records.assets),
        "failures": records.failures,
        "most_failures": records.most_failures,
        "wear": analysis and _wear(analysis.evidence),
        "costs": vars(costs) | {"cost_per_repair": group.repair_cost.mean},
        "cost_per_repair_source": group.repair_cost.source,
        "fit": analysis and _fit(analysis, budget),
        "curve": count_points(solution.curve) if solution else [],
    }


def asset_fields(asset: AssetAdvice) -> dict[str, Any]:
    history = asset.history
    return {
        "id": history.id,
        "group": history.group,
        "action": asset.action,
        "failures": asset.failures,
        "down": history.down,
        "running_for": history.current.running_for,
        "start_known": history.current.start_known,
        "silent": asset.silent,
        "expected_next_working_time": number(asset.next_working_time),
        "expected_next_repair_time": number(asset.next_repair_time),
        "extra_cost_of_repair": number(asset.extra_cost),
        "replace_probability": number(asset.probability),
    }
