"""A group's models by count as the fields of an answer. They make a request for a paper's policy."""

from typing import Any

from wearline.economics.age_policy import AgeRule, age_policy
from wearline.economics.decisions import GroupDecision
from wearline.economics.holding import Holding
from wearline.economics.policy import typical_policy
from wearline.errors import InputError
from wearline.estimation import plots
from wearline.estimation.stagewise import process_of
from wearline.models.by_count import CountFit, own_past_signs
from wearline.models.interface import DRAWS
from wearline.models.stage_times import StageTimes
from wearline.operations.fits import fields as fit_fields
from wearline.operations.fits.fields import number, process_from_solver
from wearline.operations.shared.answers import count_points, finite
from wearline.operations.shared.distributions import distribution_from_solver
from wearline.solver.failure_count import default_last_n, solve_failure_count

_CONFIDENCE, _LONGEST_FULL_CURVE = 0.95, 120


def _process_fits(times: StageTimes | None) -> list[dict[str, Any]]:
    if times is None:
        return []
    entries = zip(times.fits, fit_fields.scores(times.fits, _CONFIDENCE), times.weights.tolist(), strict=True)
    return [
        score
        | {"model": fit.model, "process": process_from_solver(process_of(fit.parameters)), "weight": weight}
        for fit, score, weight in entries
    ]


def _stage_points(times: StageTimes | None) -> list[dict[str, Any]]:
    if times is None:
        return []
    means = plots.stage_means(times.spells, times.chosen, times.factors, times.work)
    return [
        {"n": n, "count": count, "observed": number(observed), "fitted": number(fitted)}
        for n, count, observed, fitted in zip(
            means.stage, means.times, means.observed, means.fitted, strict=True
        )
    ]


def _fit(model: CountFit) -> dict[str, Any]:
    working, repair = model.working, model.repair
    plot = plots.CumulativeFailures(working.spells, working.work)
    return {
        "model": working.chosen.model,
        "working": process_from_solver(working.process),
        "repair": process_from_solver(repair.process) if repair else None,
        "working_fits": _process_fits(working),
        "repair_fits": _process_fits(repair),
        "working_times": _stage_points(working),
        "repair_times": _stage_points(repair),
        "mean_cumulative_failures": fit_fields.failure_points(plot.age, plot.observed),
        "curve": fit_fields.failure_points(plot.age, plot.expected(working.chosen, working.factors)),
    }


def _age_policy(policy: AgeRule) -> dict[str, Any]:
    problem, kijima = policy.problem, fit_fields.KIJIMA.get(policy.model.fit.model)
    return {
        "model": policy.model.fit.model,
        "aicc_advantage": policy.model.advantage,
        "policy": "imperfect-repair" if kijima else "minimal-repair",
        "failures": distribution_from_solver(problem.failures),
        "kijima": kijima,
        "age_factor": problem.age_factor if kijima else None,
        "planned_cost": problem.planned_cost,
        "repair_cost": problem.repair_cost,
        "status": policy.status,
        "time": policy.time,
    }


def count_fields(decision: GroupDecision, cost_per_repair: float, seed: int) -> dict[str, Any]:
    fit, by_age, times = decision.group.by_count, decision.group.by_virtual_age, decision.group.times
    if fit is None:
        return {"fit": None, "age_policy": None, "curve": []}
    system = decision.prices.typical.system(
        fit.working.process, fit.repair.process if fit.repair else None, cost_per_repair
    )
    repair_time, wears = (
        times.repairs.spells.mean_amount if fit.repair else 0.0,
        "failures" in own_past_signs(times),
    )
    fields: dict[str, Any] = {
        "fit": _fit(fit),
        "age_policy": by_age
        and _age_policy(age_policy(by_age, system, repair_time, wears, seed, times.work)),
    }
    if not decision.policy:
        # Without evidence of wear there is no optimum, but the fit may still bound one.
        typical = Holding.of(fit.model(decision.model, seed).drawn(DRAWS), decision.prices.of_typical(), 0.0)
        counts = typical_policy(typical, decision.replacing_years).failures_interval
        fields["n_interval"] = counts and (counts[0], None)
    try:
        solution = solve_failure_count(system)
    except InputError:  # N* is too large to state
        return fields | {"curve": []}
    if default_last_n(solution.optimum) <= times.most_failures < _LONGEST_FULL_CURVE:
        solution = solve_failure_count(system, times.most_failures + 1)
    limit = (
        {"limit_cost_rate": finite(solution.limit_cost_rate)}
        if decision.model.kept.by_failure or not decision.policy
        else {}
    )
    return fields | limit | {"curve": count_points(solution.curve)}
