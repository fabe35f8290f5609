"""Simulated logs, and the advice on them."""

import numpy as np

from benchmarks.aging_fleets import moment as years_from_now
from benchmarks.simulated_fleets import Fleet, Times, moment
from wearline.limits import Limits
from wearline.operations.advice.request_schema import AdviceRequest
from wearline.operations.advice.run import ADVICE

COSTS = Fleet().costs
WEAR_FREE = {"working": Times(1500), "repair": Times(8, "lognormal", 0.4)}
# Failures a year: 40 sound assets and one bad one. The mean, which a new one has, is 100 / 41.
ONE_BAD = {f"S{at}": 2 for at in range(40)} | {"BAD": 20}


def simulated(seed=1, **fleet):
    return Fleet(**fleet).request(np.random.default_rng(seed))


def orders(asset, gaps, repair=None, **fields):
    """One order per gap. Every repair takes the same time, or has no end if that is None."""
    starts = np.cumsum(np.add(gaps, repair or 0))
    return [
        {"asset": asset, "failed_at": moment(start), **fields}
        | ({} if repair is None else {"restored_at": moment(start + repair)})
        for start in starts
    ]


def steady(rates, years=6, cost=1000, **facts):
    """Evenly spaced failures at each asset's yearly rate, so that its forecast is known without a model.

    `facts` are columns of the register, each by asset.
    """
    orders = [
        {"asset": name, "failed_at": years_from_now(-(count + (at + 0.5) / len(rates)) / rate), "cost": cost}
        for at, (name, rate) in enumerate(rates.items())
        for count in range(round(rate * years))
    ]
    register = [
        {"asset": name, "installed_at": years_from_now(-20)}
        | {column: own[name] for column, own in facts.items() if name in own}
        for name in rates
    ]
    return {
        "work_orders": orders,
        "assets": register,
        "as_of": years_from_now(0),
        "log_start": years_from_now(-years),
    }


def by_id(answer):
    return {asset.id: asset for asset in answer.assets}


def going(answer):
    return {asset.id for asset in answer.assets if asset.action.startswith("replace")}


def warning(answer, code):
    (found,) = (one for one in answer.warnings if one.code == code)
    return found


def advise(request, limits=None, **changes):
    return ADVICE.run(AdviceRequest(**request | changes), limits or Limits())


def codes(answer):
    return {warning.code for warning in answer.warnings}
