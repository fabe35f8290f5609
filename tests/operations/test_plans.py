"""The plan's routes: budgets in every form, limits, tables, and any log."""

import csv
import io
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.aging_fleets import WEAR_FREE, WEARING
from tests.operations.test_advice_any_input import costs, money, orders_of_an_asset
from tests.planning.plans import plan
from tests.refusals import answers_at_least, is_answered
from wearline.limits import Limits
from wearline.operations.plans.plan_examples import VANS
from wearline.operations.plans.plan_request import PlanUploadFields
from wearline.work import TooMuchWorkError

ORDERS = Path(__file__).parents[2] / "examples/work-orders.csv"


@pytest.mark.parametrize(
    ("sent", "budget", "years"),
    [("", None, 10), ("9000", [9000], 10), ("9000, 0", [9000, 0], 2), ("[250,300]", [250, 300], 2)],
)
def test_a_form_may_give_its_budget_as_text(sent, budget, years):
    fields = PlanUploadFields(replacement_cost=1, budget=sent)
    assert (fields.budget, fields.horizon) == (budget, years)


@pytest.mark.parametrize("budget", [-1, True, "250,000", "lots", "nan", [], [1, 2], [[1]], {"a": 1}, "[1,"])
def test_a_bad_budget_is_refused_by_name(client, budget):
    response = client.post("/v1/plans", json=VANS.request | {"budget": budget})
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, "/budget")


@pytest.mark.parametrize("budget", ["250,000", "1,5", "90000,50", "90.000,00"])
def test_a_comma_within_a_number_is_not_read_as_two_years(budget):
    with pytest.raises(ValueError, match="comma"):
        PlanUploadFields(replacement_cost=1, budget=budget)


def test_an_upload_takes_a_repeated_budget_and_holds_the_advice(client):
    files, form = {"file": ORDERS.read_bytes()}, {"replacement_cost": 12000}
    answer = client.post("/v1/plans/upload", files=files, data=form | {"budget": [24000, 0, 12000]}).json()
    advice = client.post("/v1/advice/upload", files=files, data=form).json()
    assert [year["capital"] for year in answer["years"]] == [24000, 0, 12000]
    assert [year["starts_at"][:10] for year in answer["years"]] == ["2025-12-26", "2026-12-26", "2027-12-26"]
    assert (answer["groups"], answer["report"]) == (advice["groups"], advice["report"])
    planned = {asset["id"]: asset for asset in answer["assets"]}
    for asset in advice["assets"]:
        # A plan first says where its budget parts from the advice.
        assert planned[asset["id"]].pop("reason").endswith(asset.pop("reason"))
        assert asset.items() <= planned[asset["id"]].items()


def test_a_plan_over_the_limits_is_refused_before_anything_is_fitted(monkeypatch):
    monkeypatch.setattr("wearline.operations.plans.plan.fit", None)
    with pytest.raises(TooMuchWorkError, match="fewer years"):
        plan(VANS.request, Limits(work_factor=60 / 2e6))
    orders = [{"asset": f"A{at}", "group": f"G{at}", "failed_at": "2020-01-01"} for at in range(8000)]
    monkeypatch.undo()
    monkeypatch.setattr(
        "wearline.operations.advice.run.fit_fleet", lambda *_, **__: pytest.fail("It was fitted")
    )
    with pytest.raises(TooMuchWorkError, match="fewer groups"):
        plan({"work_orders": orders, "replacement_cost": 1})
    with pytest.raises(TooMuchWorkError, match="fewer scenarios"):
        plan({"work_orders": orders[:4000], "replacement_cost": 1, "scenarios": [{"name": "a"}] * 2})


def test_the_tables_hold_the_answers_figures(client):
    def table(name):
        response = client.post(f"/v1/plans?table={name}", json=VANS.request, headers={"Accept": "text/csv"})
        return list(csv.DictReader(io.StringIO(response.text)))

    answer = client.post("/v1/plans", json=VANS.request).json()
    assert [row["replace_in"].split() for row in table("assets")] == [
        list(map(str, asset["replace_in"])) for asset in answer["assets"]
    ]
    assert [(row["year"], float(row["failures_high"])) for row in table("years")] == [
        (str(year["year"]), year["failures"]["high"]) for year in answer["years"]
    ]
    assert [row["name"] for row in table("alternatives")] == [one["name"] for one in answer["alternatives"]]
    assert float(table("budget_curve")[-1]["extra_cost"]) == 0
    assert sum(int(row["actual"]) for row in table("back_test")) == answer["back_test"]["actual"]


terms = st.fixed_dictionaries(
    {"years": st.sampled_from([1, 4, 30])}, optional={"budget": money | st.just(70_000)}
)


def check(response):
    if not is_answered(response):
        return
    answer = response.json()
    words = [
        answer["summary"],
        answer["back_test"]["summary"],
        *(one["message"] for one in answer["warnings"]),
    ]
    assert not re.search(r"\b(nan|inf|None)\b", " ".join(words))
    assert 0 <= answer["lower_bound"] <= answer["extra_cost"]
    assert answer["saving"] >= 0
    for year in answer["years"]:
        assert year["budget"] is None or year["capital"] <= year["budget"]
        for name in ("failures", "repair_cost", "downtime"):
            assert 0 <= year[name]["low"] <= year[name]["mean"] <= year[name]["high"]


@answers_at_least(0.5)
@settings(max_examples=25)
@given(assets=st.lists(orders_of_an_asset(), min_size=1, max_size=4), costs=costs, terms=terms)
def test_any_log(client, assets, costs, terms):
    check(client.post("/v1/plans", json={"work_orders": sum(assets, []), **costs, **terms}))  # noqa: RUF017


@answers_at_least(0.7)
@settings(max_examples=25)
@given(
    kind=st.sampled_from(list((WEARING | WEAR_FREE).values())),
    count=st.sampled_from([1, 3, 10]),
    costs=costs,
    terms=terms,
    facts=st.lists(
        st.sampled_from(
            [{}, {"installed_at": None}, {"retired": "yes"}, {"size": 1e9}, {"replacement_cost": 0}]
        ),
        max_size=10,
    ),
)
def test_any_register(client, kind, count, costs, terms, facts):
    rng = np.random.default_rng(count)
    request = kind(rng, count).request(rng) | costs | terms
    for row, own in zip(request["assets"], facts, strict=False):
        row.update(own)
    check(client.post("/v1/plans", json=request))
