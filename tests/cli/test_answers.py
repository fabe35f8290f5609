"""The commands give the API's answers, and show them readably."""

import csv
import io
import json

import pytest
from openpyxl import Workbook

from tests.charts.pictures import NAMES, lam, strategies, texts
from tests.cli.terminal import LAM, ORDERS, PARTS, wearline
from wearline.operations.advice.request_schema import AdviceUploadFields
from wearline.operations.policies import POLICIES

COSTS = ("--replacement-cost", 30000, "--reward-rate", 300)
EACH_POLICY = pytest.mark.parametrize("policy", POLICIES, ids=lambda policy: policy.name)


@EACH_POLICY
def test_solve_gives_the_apis_answer_to_every_example(client, policy):
    for example in policy.examples:
        response, request = client.post(policy.path, json=example.request), json.dumps(example.request)
        assert wearline("solve", policy.name, "-", "--json", stdin=request).output == response.content + b"\n"
        table = wearline("solve", policy.name, "-", stdin=request)
        assert (table.code, table.errors) == (0, "")
        assert table.text.startswith(response.json()["summary"] + "\n")


@EACH_POLICY
def test_batch_gives_the_apis_answer_under_every_policy(client, policy, tmp_path):
    body = {"assets": [{"id": "first", **policy.examples[0].request}]}
    response = client.post(f"{policy.path}/batch", json=body)
    assert (
        wearline("batch", policy.name, "-", "--json", stdin=json.dumps(body)).output
        == response.content + b"\n"
    )
    table = wearline("batch", policy.name, "-", "--plot", tmp_path / "a.svg", stdin=json.dumps(body))
    assert table.row("first")[1] == "optimal"
    assert "first" in texts((tmp_path / "a.svg").read_bytes())


def test_solve_tabulates_lams_optimum_and_plots_the_apis_chart(client, tmp_path):
    run = wearline("solve", "failure-count", LAM, "--plot", tmp_path / "lam.PNG")
    assert run.row("Cost rate") == ["Cost", "rate", "-4.962"]
    assert run.row("15")[-1] == "best"
    chart = client.post("/v1/policies/failure-count", json=lam(), headers={"Accept": "image/png"})
    assert (tmp_path / "lam.PNG").read_bytes() == chart.content


def test_a_curve_that_was_asked_for_is_shown_whole():
    run = wearline("solve", "failure-count", "-", stdin=json.dumps(lam(curve={"max_n": 40})))
    assert [int(line.split()[0]) for line in run.text.splitlines()[-40:]] == list(range(1, 41))


def test_batch_reads_csv_and_xlsx_and_writes_the_apis_csv(client):
    headers = {"Content-Type": "text/csv", "Accept": "text/csv"}
    expected = client.post("/v1/policies/age/batch", content=PARTS.read_bytes(), headers=headers).content
    workbook, content = Workbook(), io.BytesIO()
    for row in csv.reader(PARTS.read_text().splitlines()):
        workbook.active.append(row)
    workbook.save(content)
    assert wearline("batch", "age", PARTS, "--csv").output == expected
    assert wearline("batch", "age", "-", "--csv", stdin=content.getvalue()).output == expected


def test_a_large_batch_is_listed_whole_and_plotted_without_names(tmp_path):
    rows = "".join(f"part-{at},weibull,2,{10 * 1.1**at},1,5\n" for at in range(100))
    table = f"{PARTS.read_text().splitlines()[0]}\n{rows}"
    run = wearline("batch", "age", "-", "--plot", tmp_path / "a.svg", stdin=table)
    assert run.text.count("part-") == 100
    assert "Assets due by then" in texts((tmp_path / "a.svg").read_bytes())


def test_advise_gives_the_apis_answer(client):
    fields = {"time_unit": "days", "columns": '{"cost": null}', "corrective_codes": "corrective,CM"}
    form = {"replacement_cost": 30000, "reward_rate": 300, **fields}
    response = client.post("/v1/advice/upload", files={"file": ORDERS.read_bytes()}, data=form)
    codes = ("--corrective-codes", "corrective", "--corrective-codes", "CM")
    run = wearline(
        "advise", ORDERS, *COSTS, "--time-unit=days", "--columns", fields["columns"], *codes, "--json"
    )
    assert (run.code, run.output) == (0, response.content + b"\n")


def test_advise_lists_every_asset_in_its_table_and_its_csv(tmp_path):
    answer = json.loads(wearline("advise", ORDERS, *COSTS, "--json").output)
    table = wearline("advise", ORDERS, *COSTS, "--plot", tmp_path / "fleet.svg")
    rows = list(csv.DictReader(io.StringIO(wearline("advise", ORDERS, *COSTS, "--csv").text)))
    for asset, row in zip(answer["assets"], rows, strict=True):
        assert asset["action"] in "_".join(table.row(asset["id"]))
        assert (row["id"], row["action"], row["time_unit"]) == (asset["id"], asset["action"], "hours")
    assert f"Read {answer['report']['rows_read']} rows" in table.text
    assert "Repair or replace" in texts((tmp_path / "fleet.svg").read_bytes())


def test_advise_as_csv_disarms_formulas_and_still_warns():
    log = ORDERS.read_text().replace("P-107", "=1+1")
    run = wearline(
        "advise", "-", "--replacement-cost=30000", "--columns", '{"cost": null}', "--csv", stdin=log
    )
    assert "\n'=1+1," in run.text
    assert run.errors.startswith("wearline: warning: ")
    assert "--reward-rate" in run.errors


def test_advise_has_a_flag_for_every_field_of_the_upload():
    shown = wearline("advise", "--help", encoding="ascii").text.replace("\n", " ")
    assert [
        name for name in AdviceUploadFields.model_fields if f"  --{name.replace('_', '-')} " not in shown
    ] == []


def test_names_are_neither_markup_nor_escapes_nor_cropped():
    request = json.dumps(strategies([*NAMES, "[red]x[/red] :smile:"]))
    text = wearline("solve", "series-system", "-", stdin=request).text
    assert text.replace("\n", "").isprintable()
    for name in ("[red]x[/red] :smile:", "a\\x00b\\x1b[31m", "泵站", "W" * 200):
        assert name in text
    assert "\\u6cf5" in wearline("solve", "series-system", "-", stdin=request, encoding="ascii").text
