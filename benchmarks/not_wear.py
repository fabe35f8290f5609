"""Simulated logs that look like wear and are not. Nothing here uses Wearline. Time is in years, and 0 is now.

In none of them is any asset worse than a new one would be, so no replacement pays. Each has a price of a
few years' repairs, at which a trend that is taken for wear would soon call for one.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.aging_fleets import moment

REPAIR = 1000
Request = dict[str, Any]


def _times(
    rng: np.random.Generator, rate: Callable[[np.ndarray], Any], start: float, end: float = 0
) -> np.ndarray:
    """A Poisson process, by thinning."""
    most = np.max(rate(np.linspace(start, end, 200)))
    times = np.sort(rng.uniform(start, end, rng.poisson(1.05 * most * (end - start))))
    return times[rng.random(len(times)) * 1.05 * most < rate(times)]


def _request(failures: list[np.ndarray], price: float, **fields: Any) -> Request:
    orders = [
        {"asset": f"A{asset}", "failed_at": moment(at)} for asset, own in enumerate(failures) for at in own
    ]
    return {
        "work_orders": orders,
        "as_of": moment(0),
        "cost_per_repair": REPAIR,
        "replacement_cost": price,
    } | fields


def _with_repeats(rng: np.random.Generator, times: np.ndarray, chance: float) -> np.ndarray:
    """Each visit fails to cure the fault with this chance, and brings another within days."""
    visits = [times]
    while len(visits[-1]):
        again = visits[-1][rng.random(len(visits[-1])) < chance]
        visits.append(again + rng.exponential(3 / 365, len(again)))
    whole = np.sort(np.concatenate(visits))
    return whole[whole < 0]


def like_assets(rng: np.random.Generator) -> Request:
    rate, years = rng.uniform(1, 8), rng.uniform(2, 8)
    return _request(
        [_times(rng, lambda at: rate + 0 * at, -years) for _ in range(rng.integers(10, 80))],
        2 * rate * REPAIR,
    )


def season(rng: np.random.Generator) -> Request:
    """Four to nine months that run into the bad season, which may double the failures."""
    years, swing = rng.uniform(1 / 3, 3 / 4), rng.uniform(0.2, 0.4)
    return _request(
        [_times(rng, lambda at: 12 * np.exp(swing * np.cos(2 * np.pi * at)), -years) for _ in range(100)],
        30 * REPAIR,
    )


def repeat_visits(rng: np.random.Generator) -> Request:
    years, chance = rng.uniform(0.5, 4), rng.uniform(0.3, 0.55)
    return _request(
        [_with_repeats(rng, _times(rng, lambda at: 4 + 0 * at, -years), chance) for _ in range(60)],
        20 * REPAIR,
    )


def season_and_repeats(rng: np.random.Generator) -> Request:
    swing = rng.uniform(0.2, 0.4)
    faults = (_times(rng, lambda at: 10 * np.exp(swing * np.cos(2 * np.pi * at)), -0.5) for _ in range(100))
    return _request([_with_repeats(rng, own, 0.4) for own in faults], 40 * REPAIR)


def taken_up(rng: np.random.Generator) -> Request:
    """The share of failures that get an order grows for three to six of the log's five years."""
    years = rng.uniform(3, 6)
    request = _request(
        [_times(rng, lambda at: 4 * np.minimum(0.15 + (at + 5) / years, 1), -5) for _ in range(60)],
        8 * REPAIR,
    )
    register = [{"asset": f"A{asset}", "installed_at": moment(-rng.uniform(5, 30))} for asset in range(60)]
    return request | {"assets": register * int(rng.integers(2)), "trust": ["coverage_changes"]}


def free_downtime(rng: np.random.Generator) -> Request:
    """Repairs take ever longer as each machine ages, but time has no price."""
    failures = [_times(rng, lambda at: 4 + 0 * at, -5) for _ in range(40)]
    request = _request(failures, 9 * REPAIR)
    hours = (
        2 * np.exp(0.5 * (np.concatenate(failures) + 5)) * rng.lognormal(0, 0.4, len(request["work_orders"]))
    )
    orders = [
        order | {"downtime": f"{own:.2f} h"} for order, own in zip(request["work_orders"], hours, strict=True)
    ]
    return request | {
        "work_orders": orders,
        "assets": [{"asset": f"A{asset}", "installed_at": moment(-5)} for asset in range(40)],
    }


def turnover(rng: np.random.Generator) -> Request:
    """80 places, each filled by one vehicle after another. None is marked when it goes."""
    failures = []
    for _ in range(80):
        arrived = -10 - rng.uniform(0, 8)
        while arrived < 0:
            left = arrived + rng.uniform(4, 12)
            if left > -10:
                failures.append(_times(rng, lambda at: 5 + 0 * at, max(arrived, -10), min(left, 0)))
            arrived = left
    return _request(failures, 12 * REPAIR)


WORLDS = {
    "like assets": like_assets,
    "a season in a short log": season,
    "repeat visits for one fault": repeat_visits,
    "both of those": season_and_repeats,
    "a system taken up gradually": taken_up,
    "downtime that rises, priced at 0": free_downtime,
    "vehicles that come and go unmarked": turnover,
}
