"""What a real Odoo 19 exported of a simulated plant. plant.json has what was entered. See tests/odoo."""

import json
from pathlib import Path

import pytest

from wearline.limits import Limits
from wearline.operations.advice.run import ADVICE

EXPORTS = Path(__file__).parents[1] / "odoo" / "exports"
PLANT = json.loads((EXPORTS / "plant.json").read_text())
FORMS = ["en.csv", "de.csv", "fr.csv", "es.csv", "pt.csv", "search_read.json", "web_search_read.json"]
COSTS = {"replacement_cost": 9000, "cost_per_repair": 1500, "reward_rate": 20}


def advise(log, register, form, **fields):
    files = {"file": EXPORTS / f"{log}-{form}"} | (
        {"register": EXPORTS / f"{register}-{form}"} if register else {}
    )
    if form.endswith("json"):
        sent = {
            "work_orders" if part == "file" else "assets": json.loads(path.read_text())
            for part, path in files.items()
        }
        return ADVICE.run(ADVICE.request(**sent, **COSTS, **fields), Limits())
    contents = {part: path.read_bytes() for part, path in files.items()}
    return ADVICE.upload.run(contents, ADVICE.upload.fields(**COSTS, **fields), Limits(), lambda *_: None)


def without_report(answer):
    return answer.model_dump(include={"as_of", "assets", "yearly_saving"}), {
        one.code for one in answer.warnings
    }


@pytest.fixture(scope="module")
def english():
    return advise("requests", "equipment", "en.csv")


def test_the_plant_is_read_as_it_was_entered(english):
    plant = PLANT["maintenance"]
    assert english.report.layout == "odoo"
    assert {one.id for one in english.assets} == plant["failures"].keys() - set(plant["retired"])
    assert sorted(one.id for one in english.assets if one.down) == sorted(plant["down"])
    assert sum(group.failures for group in english.groups) == sum(plant["failures"].values())
    assert ({group.group for group in english.groups}, f"{english.as_of:%F}") == (
        {"Press", "Pump"},
        "2025-12-15",
    )
    assert english.report.asset_register.only_in_log == []
    assert "downtime" not in english.report.columns
    assert any(one.action.startswith("replace") for one in english.assets)


@pytest.mark.parametrize("form", [*FORMS[1:], "en-grouped.xlsx"])
def test_every_language_and_api_gives_the_same_advice(english, form):
    assert without_report(advise("requests", "equipment", form)) == without_report(english)


@pytest.mark.parametrize("form", FORMS)
def test_fleet_services_join_their_vehicles(form):
    answer = advise("services", "vehicles", form)
    assert {one.id for one in answer.assets} == PLANT["fleet"]["failures"].keys()
    (vans,) = answer.groups
    assert (vans.group, vans.failures) == ("Vans", sum(PLANT["fleet"]["failures"].values()))
    assert {"cost", "meter", "type", "status"} <= answer.report.columns.keys()
    assert "installed_at" in answer.report.asset_register.columns


def test_a_first_page_is_not_the_whole_log():
    first, second = json.loads((EXPORTS / "requests-web_search_read.json").read_text())
    for pages, is_whole in ((first, False), ([first, first], False), ([first, second], True)):
        warnings = ADVICE.run(ADVICE.request(work_orders=pages, **COSTS), Limits()).warnings
        assert ("more_pages" not in {one.code for one in warnings}) == is_whole
