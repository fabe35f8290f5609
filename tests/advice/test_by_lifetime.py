"""Parts that are replaced at failure. True values come from the age policy's formula, integrated here."""

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.aging_fleets import moment
from tests.advice.logs import advise
from wearline.estimation.spells import Spells
from wearline.models.by_lifetime import p_hazard_rises

DAYS = np.linspace(0, 600, 6001)
SURVIVAL = stats.weibull_min.sf(DAYS, 3, scale=200)
LIVED = integrate.cumulative_trapezoid(SURVIVAL, DAYS, initial=0)
COSTS = (500 + 4000 * (1 - SURVIVAL[1:])) / LIVED[1:]


def seals(shape=3, **fields):
    rng, orders = np.random.default_rng(0), []
    for pump in range(40):
        days = np.cumsum(200 * rng.weibull(shape, 60))
        orders += [
            {"asset": f"P{pump}", "failed_at": moment(day / 365.25 - 6), **fields}
            for day in days[days < 2191]
        ]
    request = {"work_orders": orders, "replacement_cost": 500, "cost_per_repair": 4000, "time_unit": "days"}
    return request | {"as_of": moment(0), "replaced_at_failure": True}


@pytest.fixture(scope="module")
def answer():
    return advise(seals())


def test_parts_get_the_age_policys_optimum(answer):
    (group,) = answer.groups
    assert (group.basis, group.optimum.n, group.n_interval) == ("lifetime", 1, (1, 1))
    assert (group.optimum.time, group.optimum.cost_rate) == pytest.approx(
        (DAYS[1 + COSTS.argmin()], COSTS.min()), rel=0.08
    )
    assert group.time_interval[0] < DAYS[1 + COSTS.argmin()] < group.time_interval[1]


def test_a_part_is_due_at_that_age_and_worth_what_keeping_it_saves(answer):
    best, end = answer.groups[0].optimum.time, 1 + COSTS.argmin()
    for part in answer.assets:
        assert (part.action == "replace_now") == (part.age >= best)
        assert (part.replace_by - answer.as_of).days == pytest.approx(max(best - part.age, 0), abs=1)
        now = min(np.searchsorted(DAYS, part.age), end)
        saved = COSTS.min() * (LIVED[end] - LIVED[now]) - 4000 * (SURVIVAL[now] - SURVIVAL[end])
        assert part.repair_limit == pytest.approx(saved / SURVIVAL[now], abs=30)
    # The elementary renewal theorem, for parts of every age.
    assert np.mean([part.yearly_failures for part in answer.assets]) == pytest.approx(
        365.25 / LIVED[-1], rel=0.05
    )


def test_parts_that_fail_at_random_are_run_to_failure():
    answer = advise(seals(shape=1))
    assert (answer.groups[0].status, answer.groups[0].basis) == ("no_evidence_of_wear", "lifetime")
    assert answer.summary.startswith("Replace only at failure")


def test_a_failure_that_costs_no_more_than_a_replacement_is_waited_for():
    answer = advise(seals(), cost_per_repair=0)
    assert answer.groups[0].status == "never_replace"
    assert {part.action for part in answer.assets} == {"repair"}


def test_each_component_has_a_life_of_its_own():
    request = seals(component="seal")
    bearings = [row | {"component": "bearing"} for row in seals(shape=1)["work_orders"]]
    groups = advise(request, work_orders=request["work_orders"] + bearings).groups
    assert [(group.group, group.status) for group in groups] == [
        ("bearing", "no_evidence_of_wear"),
        ("seal", "optimal"),
    ]


def test_the_test_of_a_rising_hazard_holds_its_level_on_censored_exponential_lives():
    rng = np.random.default_rng(1)

    def lives():
        times, ends = rng.exponential(1, 15), rng.exponential(3, 15)
        return Spells(np.minimum(times, ends), times < ends, np.ones(15), np.arange(15))

    assert np.mean([p_hazard_rises(lives()) <= 0.05 for _ in range(3000)]) == pytest.approx(0.05, abs=0.015)


def test_running_to_failure_is_doubted_if_planned_work_may_have_changed_parts():
    request = seals(shape=1, type="corrective")
    request["work_orders"].append({"asset": "P0", "failed_at": moment(-1), "type": "preventive"})
    assert [one.code for one in advise(request).warnings if one.severity == "serious"] == [
        "planned_changes_unknown"
    ]
