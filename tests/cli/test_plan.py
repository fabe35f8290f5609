"""`wearline plan`, and what it shares with `wearline advise`."""

import json

import pytest

from benchmarks.aging_fleets import moment
from tests.charts.pictures import texts
from tests.cli.terminal import ORDERS, wearline
from wearline.api.bodies import XLSX
from wearline.limits import Limits
from wearline.operations.plans.plan import plan_from_file
from wearline.operations.plans.plan_request import PlanUploadFields

FORM = {"replacement_cost": 12000, "budget": 36000, "years": 4}
FLAGS = ("--replacement-cost", 12000, "--budget", 36000, "--years", 4)


def test_plan_gives_the_apis_answer_workbook_and_tables(client, tmp_path):
    def upload(accept, query=""):
        files, headers = {"file": ORDERS.read_bytes()}, {"Accept": accept}
        return client.post(f"/v1/plans/upload{query}", files=files, data=FORM, headers=headers).content

    run = wearline(
        "plan", ORDERS, *FLAGS, "--json", "--xlsx", tmp_path / "a.xlsx", "--plot", tmp_path / "a.svg"
    )
    assert run.output == upload("application/json") + b"\n"
    assert (tmp_path / "a.xlsx").read_bytes() == upload(XLSX)
    assert {"Replacement plan", "Back-test", "Oldest first"} <= set(texts((tmp_path / "a.svg").read_bytes()))
    assert wearline("plan", ORDERS, *FLAGS, "--table", "years").output == upload("text/csv", "?table=years")


def test_the_page_leads_with_what_to_replace_and_shows_dates_ages_and_money():
    answer, run = (
        json.loads(wearline("plan", ORDERS, *FLAGS, "--json").output),
        wearline("plan", ORDERS, *FLAGS),
    )
    first = answer["assets"][0]
    assert run.text.startswith(answer["summary"] + "\n")
    assert run.row(first["id"])[1:4] == [answer["as_of"][:10], "1", f"{first['age'] / 8766:.1f}"]
    assert run.row(first["id"])[-2:] == ["12,000", f"{first['saving']:,.0f}"]
    assert run.row("Total")[:4] == ["Total", "144,000", "12", "144,000"]


def test_a_budget_may_be_repeated_for_each_year():
    run = wearline("plan", ORDERS, "--replacement-cost=12000", "--budget=100", "--budget=200", "--json")
    assert [year["budget"] for year in json.loads(run.output)["years"]] == [100, 200]


@pytest.mark.parametrize("command", ["plan", "advise"])
def test_a_large_fleet_does_not_flood_the_terminal(command):
    log = "asset,group,failed_at\n" + "".join(
        f"unit-{at},kind {at % 40},{moment(-at / 99)}\n" for at in range(900)
    )
    brief, whole = (
        wearline(command, "-", "--replacement-cost=1", *more, stdin=log) for more in ([], ["--all"])
    )
    assert brief.text.count("\n") < 100
    assert whole.text.count("\nunit-") == 900


def test_serious_warnings_come_before_the_tables_and_name_flags():
    run = wearline("plan", ORDERS, "--replacement-cost=12000", "--budget=0", "--years=30")
    assert run.text.split("\n\n")[1].startswith("SERIOUS: From year")
    assert "--years" in run.text.split("\n\n")[1]


@pytest.mark.parametrize(("name", "code"), [("plan.csv", 2), ("missing/plan.xlsx", 4)])
def test_a_workbook_that_cannot_be_written_is_refused(tmp_path, name, code):
    run = wearline("plan", ORDERS, *FLAGS, "--xlsx", tmp_path / name)
    assert (run.code, "--xlsx" in run.errors) == (code, True)


def test_progress_names_each_step_and_only_moves_on():
    told = []
    plan_from_file(
        {"file": ORDERS.read_bytes()}, PlanUploadFields(**FORM), Limits(), lambda *one: told.append(one)
    )
    steps, shares = zip(*told, strict=True)
    assert {"Fitting", "Scheduling", "Forecasting", "Back-testing"} <= set(steps)
    assert list(shares) == sorted(shares)
