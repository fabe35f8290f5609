"""The other choices that a plan is compared with: oldest first, and other budgets."""

import numpy as np

from wearline.solver.numerics import Array, Indices, Mask

# Multiples of a budget that binds; and otherwise shares of the least budget that pays for everything.
_LARGER = 1.5
_MULTIPLES = (0.25, 0.5, 0.75, _LARGER, 2, 3)
_SHARES = (0.05, 0.1, 0.2, 0.35, 0.5, 0.75)
_ROUNDING = 1e-9
BUDGETS_SOLVED = len(_MULTIPLES) + 1


def oldest_first(
    price: Array, ages: Array, due_at: Array, lives: Array, budget: Array, committed: Indices
) -> Mask:
    """Each year's money goes to its commitments, and then down the assets that are due, by age, past any that
    it cannot pay for."""
    replaced, born = np.zeros((len(price), len(budget)), bool), -ages
    due_at = np.where(committed < 0, due_at, committed)
    for year, money in enumerate(budget.tolist()):
        due = np.flatnonzero(due_at <= year)
        due = due[np.lexsort((born[due], committed[due] != year))]
        for asset, cost in zip(due.tolist(), price[due].tolist(), strict=True):
            if cost <= money:
                money -= cost
                replaced[asset, year], born[asset], due_at[asset] = True, year, year + lives[asset]
    return replaced


def usable(budget: Array, price: Array) -> Array:
    """Where all cost the same, only whole prices can be spent. Saying so makes the lower bound tight."""
    if np.ptp(price) > 0 or not price[0]:
        return budget
    whole = np.floor(budget / price[0] + _ROUNDING) + _ROUNDING
    return np.asarray(np.minimum(budget, whole * price[0]))


def other_budgets(given: float, enough: float) -> list[float]:
    """Mean yearly budgets to try, from 0 up to one that pays for all that is due. That may be infinite."""
    others = given * np.array(_MULTIPLES) if 0 < given < enough else enough * np.array(_SHARES)
    rounded = (float(f"{money:.3g}") for money in others)
    # One point past what is enough shows that more money buys nothing.
    larger = [given * _LARGER] if given >= enough else []
    return sorted({0.0, given, enough, *larger, *(money for money in rounded if money < enough)} - {np.inf})
