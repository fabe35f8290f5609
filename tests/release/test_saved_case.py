"""A saved case of format 1 must open in every later release. Never edit saved-case-1.json."""

import json
from pathlib import Path

import pytest

import wearline
from tests.cli import terminal
from tests.cli.terminal import ORDERS

CASE = Path(__file__).with_name("saved-case-1.json")


def test_format_1_gives_what_its_fields_give_in_a_form(client):
    fields = json.loads(CASE.read_text(encoding="utf-8"))["settings"]
    form = {name: value if isinstance(value, str) else json.dumps(value) for name, value in fields.items()}
    expected = client.post("/v1/plans/upload", data=form, files={"file": ORDERS.read_bytes()}).json()
    assert [year["budget"] for year in expected["years"]] == [60000, 90000, 30000]
    assert json.loads(terminal.wearline("plan", ORDERS, "--settings", CASE, "--json").text) == expected
    assert wearline.plan(ORDERS, settings=CASE).model_dump(mode="json") == expected


def test_a_flag_or_a_keyword_wins_and_a_plans_case_serves_a_report():
    run = terminal.wearline("report", ORDERS, "--settings", CASE, "--time-unit", "weeks", "--json")
    assert json.loads(run.text)["time_unit"] == "weeks"
    assert wearline.report(ORDERS, settings=CASE, time_unit="weeks").time_unit == "weeks"
    assert wearline.advise(ORDERS, settings=CASE).time_unit == "days"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ('{"wearline": 1, "settings": {"budget": 6', "damaged"),
        ('{"wearline": 2, "anything": []}', "A newer Wearline saved it, in format 2"),
        ('{"replacement_cost": 5}', "has the form"),
        ('{"wearline": true, "settings": {}}', "has the form"),
        ('{"wearline": 1, "settings": []}', "has the form"),
        ("[1]", "has the form"),
        ('{"wearline": 1, "settings": {"budjet": 5}}', "Unknown here: budjet"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_in_plain_words(tmp_path, content, said):
    (case := tmp_path / "case.json").write_text(content)
    run = terminal.wearline("plan", ORDERS, "--settings", case, "--replacement-cost", 1)
    assert run.code == 1
    assert "case.json was not opened" in run.errors
    assert said in run.errors
    with pytest.raises(wearline.InputError, match=f"^/settings: .*{said}"):
        wearline.plan(ORDERS, settings=case, replacement_cost=1)


def test_a_wrong_value_is_blamed_on_the_file_or_the_flag_that_gave_it(tmp_path):
    (case := tmp_path / "case.json").write_text('{"wearline": 1, "settings": {"replacement_cost": -1}}')
    errors = terminal.wearline("advise", ORDERS, "--settings", case, "--reward-rate", "x").errors
    assert "case.json: replacement_cost: " in errors
    assert "--reward-rate: " in errors


def test_help_leaves_the_keys_of_json_as_they_are():
    text = " ".join(terminal.wearline("plan", "--help").text.split())
    assert '{"replacement_cost":' in text
    assert '"--' not in text
