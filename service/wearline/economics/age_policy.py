"""The age policy of a group whose failures follow age more clearly than their count."""

from dataclasses import dataclass

from wearline.errors import InputError
from wearline.estimation.terms import pay_for_terms
from wearline.models.virtual_age import VirtualAgeFit
from wearline.solver.imperfect_repair import ImperfectRepair, solve_imperfect_repair
from wearline.solver.system import DeterioratingSystem
from wearline.work import Work

# The Kijima solver counts its own work. It gets a share of its usual allowance, which is charged in advance.
_SIMULATED_SHARE, _EXACT_SHARE = 0.5, 0.1
_TERMS_PER_ALLOWANCE = 2e8


@dataclass(frozen=True)
class AgeRule:
    model: VirtualAgeFit
    problem: ImperfectRepair
    status: str  # a solution's, or "no_evidence_of_wear" or "unsolved"
    time: float | None = None


def age_policy(
    model: VirtualAgeFit, system: DeterioratingSystem, repair_time: float, wears: bool, seed: int, work: Work
) -> AgeRule:
    # The power law is Kijima's model with an age factor of 1.
    problem = ImperfectRepair(
        failures=model.fit.parameters.distribution,
        planned_cost=system.replacement_loss,
        repair_cost=system.cost_per_repair + system.downtime_loss_rate * repair_time,
        kijima="II" if model.fit.model == "kijima_2" else "I",
        age_factor=model.fit.parameters.age_factor,
    )
    if not wears or problem.planned_cost == 0:
        return AgeRule(model, problem, "unsolved" if wears else "no_evidence_of_wear")
    share = _SIMULATED_SHARE if problem.is_simulated else _EXACT_SHARE
    pay_for_terms(work, 0 if problem.is_minimal_repair else share * _TERMS_PER_ALLOWANCE)
    try:
        solution = solve_imperfect_repair(problem, seed=seed, work_factor=share * work.factor)
    except InputError:
        return AgeRule(model, problem, "unsolved")
    return AgeRule(model, problem, solution.status, solution.optimum.time if solution.optimum else None)
