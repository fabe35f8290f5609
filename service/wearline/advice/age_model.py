"""The check on policy N's premise: does age explain the failures better than their count does?"""

from dataclasses import dataclass

from wearline.advice.series import Series
from wearline.estimation.budget import Budget
from wearline.estimation.results import Fit, ranked
from wearline.estimation.virtual_age import AGE_MODELS, fit_virtual_age

# In AICc: about twenty times the evidence.
CLEARLY_BETTER = 6.0


@dataclass(frozen=True)
class AgeModel:
    fit: Fit
    advantage: float


def better_age_model(working: Series, budget: Budget) -> AgeModel | None:
    """Fitted to the same times, and with the same allowance for units that differ."""
    spells = working.spells
    fits = ranked(
        fit_virtual_age(
            spells, model, "power_law" if model == "power_law" else "weibull", budget, len(spells.starts) > 1
        )
        for model in AGE_MODELS
    )
    if not fits or working.chosen.family == "exponential":
        return None
    advantage = working.fits[0].aicc - fits[0].aicc
    return AgeModel(fits[0], advantage) if advantage >= CLEARLY_BETTER else None
