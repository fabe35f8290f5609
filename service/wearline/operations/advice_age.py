"""The age policy of a group whose failures follow age more clearly than their count."""

from wearline.advice.group import Analysis
from wearline.estimation.budget import Budget
from wearline.limits import Limits
from wearline.operations.fit_fields import KIJIMA, why_unusable
from wearline.schemas.advice import AgePolicy
from wearline.schemas.distributions import distribution_from_solver


def age_policy(analysis: Analysis | None, limits: Limits, budget: Budget) -> AgePolicy | None:
    if analysis is None or analysis.age_model is None or why_unusable(analysis.age_model.fit):
        return None
    fit, system = analysis.age_model.fit, analysis.system
    kijima = KIJIMA.get(fit.model)
    return AgePolicy.model_validate(
        {
            "model": fit.model,
            "aicc_advantage": analysis.age_model.advantage,
            "policy": "imperfect-repair" if kijima else "minimal-repair",
            "failures": distribution_from_solver(fit.parameters.distribution),
            "kijima": kijima,
            "age_factor": fit.parameters.age_factor if kijima else None,
            "planned_cost": system.replacement_loss,
            "repair_cost": system.cost_per_repair + system.downtime_loss_rate * analysis.mean_repair_time,
            "time": None,
        }
    )
