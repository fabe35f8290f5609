"""Warnings that ordinary requests do not raise, each beside a request that does not call for it."""

import numpy as np
import pytest

from wearline.limits import Limits
from wearline.operations.fits import LIFETIME as FIT

LIFETIME, KIJIMA = "/v1/fits/lifetime", "/v1/policies/imperfect-repair"
REPAIRS = {"failures": {"family": "weibull", "shape": 3, "scale": 100}, "planned_cost": 9, "repair_cost": 2}


def lives(count, **fields):
    """Evenly spaced quantiles of a Weibull life of shape 3."""
    times = 100 * (-np.log((np.arange(count) + 0.5) / count)) ** (1 / 3)
    return {"observations": [{"time": time} for time in times.tolist()], **fields}


def with_load(kind):
    rows = lives(40)["observations"]
    return {"observations": [row | {"covariates": {"load": kind(at % 5)}} for at, row in enumerate(rows)]}


@pytest.mark.parametrize(
    ("code", "route", "raising", "plain"),
    [
        ("simulated", KIJIMA, *(REPAIRS | {"kijima": kind, "age_factor": 0.5} for kind in ("II", "I"))),
        ("close_ranking", LIFETIME, *(lives(count, families=["gamma", "lognormal"]) for count in (6, 400))),
        ("text_read_as_numbers", LIFETIME, with_load(str), with_load(float)),
    ],
)
def test_a_warning_is_raised_only_where_it_applies(client, code, route, raising, plain):
    answers = (client.post(route, json=request).json() for request in (raising, plain))
    assert [code in {one["code"] for one in answer["warnings"]} for answer in answers] == [True, False]


def test_bounds_that_the_work_limit_cuts_short_are_called_rough():
    request = FIT.request(**lives(10, families=["weibull"]))
    answers = (FIT.run(request, Limits(work_factor=factor)) for factor in (3e-4, 1))
    assert ["rough_bounds" in {one.code for one in answer.warnings} for answer in answers] == [True, False]
