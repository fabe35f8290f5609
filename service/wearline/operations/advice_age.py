"""The age policy of a group whose failures follow age more clearly than their count."""

from typing import Any

from wearline.advice.group import Analysis
from wearline.errors import InputError
from wearline.estimation.budget import Budget
from wearline.limits import Limits
from wearline.operations.fit_fields import KIJIMA, why_unusable
from wearline.schemas.advice import AgePolicy
from wearline.schemas.distributions import distribution_from_solver
from wearline.solver.imperfect_repair import ImperfectRepair, solve_imperfect_repair

# The Kijima solver counts its own work. It gets a share of its usual allowance, which is charged in advance.
_SIMULATED_SHARE, _EXACT_SHARE = 0.5, 0.1
_TERMS_PER_ALLOWANCE = 2e8


def _outcome(problem: ImperfectRepair, seed: int, limits: Limits, budget: Budget) -> dict[str, Any]:
    if problem.planned_cost == 0:
        return {"status": "unsolved", "time": None}
    share = _SIMULATED_SHARE if problem.is_simulated else _EXACT_SHARE
    budget.spend(0 if problem.is_minimal_repair else share * _TERMS_PER_ALLOWANCE)
    try:
        solution = solve_imperfect_repair(problem, seed=seed, work_factor=share * limits.work_factor)
    except InputError:
        return {"status": "unsolved", "time": None}
    return {"status": solution.status, "time": solution.optimum and solution.optimum.time}


def age_policy(analysis: Analysis | None, seed: int, limits: Limits, budget: Budget) -> AgePolicy | None:
    if analysis is None or analysis.age_model is None or why_unusable(analysis.age_model.fit):
        return None
    fit, system = analysis.age_model.fit, analysis.system
    # The power law is Kijima's model with an age factor of 1.
    problem = ImperfectRepair(
        failures=fit.parameters.distribution,
        planned_cost=system.replacement_loss,
        repair_cost=system.cost_per_repair + system.downtime_loss_rate * analysis.mean_repair_time,
        kijima="II" if fit.model == "kijima_2" else "I",
        age_factor=fit.parameters.age_factor,
    )
    outcome: dict[str, Any] = {"status": "no_evidence_of_wear", "time": None}
    if analysis.evidence.working_shortens:
        outcome = _outcome(problem, seed, limits, budget)
    kijima = KIJIMA.get(fit.model)
    return AgePolicy.model_validate(
        {
            "model": fit.model,
            "aicc_advantage": analysis.age_model.advantage,
            "policy": "imperfect-repair" if kijima else "minimal-repair",
            "failures": distribution_from_solver(problem.failures),
            "kijima": kijima,
            "age_factor": problem.age_factor if kijima else None,
            "planned_cost": problem.planned_cost,
            "repair_cost": problem.repair_cost,
            **outcome,
        }
    )
