"""Simulated logs, and the plans for them."""

import numpy as np

from benchmarks import aging_fleets
from wearline.limits import Limits
from wearline.operations.plans.plan import PLAN
from wearline.operations.plans.plan_request import PlanRequest


def simulated(kind=aging_fleets.rising, assets=30, seed=1):
    rng = np.random.default_rng(seed)
    return kind(rng, assets).request(rng)


def plan(request, limits=None, **changes):
    return PLAN.run(PlanRequest(**request | changes), limits or Limits())


def severities(answer):
    return {warning.code: warning.severity for warning in answer.warnings}
