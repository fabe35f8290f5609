"""Simulated logs, and the advice on them."""

import numpy as np

from benchmarks.simulated_fleets import Fleet, Times, moment
from wearline.limits import Limits
from wearline.operations.advice.request_schema import AdviceRequest
from wearline.operations.advice.run import ADVICE

COSTS = Fleet().costs
WEAR_FREE = {"working": Times(1500), "repair": Times(8, "lognormal", 0.4)}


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


def advise(request, limits=None, **changes):
    return ADVICE.run(AdviceRequest(**request | changes), limits or Limits())


def codes(answer):
    return {warning.code for warning in answer.warnings}
