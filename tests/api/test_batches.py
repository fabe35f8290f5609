import csv
import io

import openpyxl
import pytest
from fastapi.testclient import TestClient

from wearline.api.app import create_app
from wearline.api.bodies import XLSX
from wearline.api.settings import Settings
from wearline.operations.policies import POLICIES
from wearline.operations.policies.classic_schema import AGE_EXAMPLES

AGE = "/v1/policies/age/batch"
BEARING = dict(AGE_EXAMPLES[0].request)
TABLE = [
    [
        "id",
        "lifetime.family",
        "lifetime.shape",
        "lifetime.scale",
        "lifetime.mean",
        "planned_cost",
        "failure_cost",
    ],
    ["007", "weibull", 2.5, 1000, "", 1, 5],
    ["Pumpe ä", "exponential", "", "", 1500.5, 1, 5],
]
SAME_AS_JSON = [
    {"id": "007", **BEARING},
    {"id": "Pumpe ä", **BEARING, "lifetime": {"family": "exponential", "mean": 1500.5}},
]


def as_text(rows, delimiter=","):
    return "\r\n".join(delimiter.join(map(str, row)) for row in rows)


def as_workbook(rows):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        workbook.active.append(row)
    workbook.save(content)
    return content.getvalue()


def post_table(client, content, route=AGE, media_type="text/csv", **query):
    return client.post(route, content=content, headers={"Content-Type": media_type}, params=query)


def without_curves(node):
    if isinstance(node, list):
        return [without_curves(item) for item in node]
    if isinstance(node, dict):
        return {key: without_curves(value) for key, value in node.items() if key != "curve"}
    return node


def dotted(node, prefix=""):
    if not isinstance(node, dict | list):
        return {prefix[:-1]: node}
    children = node.items() if isinstance(node, dict) else enumerate(node)
    return {path: cell for key, child in children for path, cell in dotted(child, f"{prefix}{key}.").items()}


@pytest.mark.parametrize("policy", POLICIES, ids=lambda policy: policy.name)
def test_json_and_table_results_equal_the_single_routes(client, policy):
    assets = [{"id": example.name, **example.request} for example in policy.examples]
    results = client.post(f"{policy.path}/batch", json={"assets": assets}).json()["results"]
    for example, result in zip(policy.examples, results, strict=True):
        single = without_curves(client.post(policy.path, json=example.request).json())
        # An estimate of error covers the curve's points too, when there is a curve.
        assert result | {"relative_error": 0} == {
            "id": example.name,
            "errors": [],
            **single,
            "relative_error": 0,
        }

    rows, text = [dotted(asset) for asset in assets], io.StringIO()
    writer = csv.DictWriter(text, list({header: None for row in rows for header in row}))
    writer.writeheader()
    writer.writerows(rows)
    assert post_table(client, text.getvalue(), f"{policy.path}/batch").json()["results"] == results


def test_bad_rows_keep_their_place_and_fail_no_other(client):
    assets = [
        {"id": "a", **BEARING},
        {"id": "b", **BEARING, "failure_cost": -1},
        "not an object",
        BEARING,
        {"id": 5, **BEARING, "planned_cost": 9},
        {"id": "c", **BEARING, "discount_rate": 1e-4},
    ]
    results = client.post(AGE, json={"assets": assets}).json()["results"]
    assert [(row["id"], row["status"], [error["pointer"] for error in row["errors"]]) for row in results] == [
        ("a", "optimal", []),
        ("b", "invalid", ["/failure_cost"]),
        (None, "invalid", [""]),
        (None, "invalid", ["/id"]),
        ("5", "never_replace", []),
        ("c", "optimal", []),
    ]


def test_order_holds_across_chunks_and_families(client):
    def asset(index):
        family = ("weibull", "gamma", "loglogistic")[index % 3]
        return {"id": str(index), **BEARING, "lifetime": {"family": family, "shape": 4, "scale": index + 1}}

    results = client.post(AGE, json={"assets": [asset(index) for index in range(2500)]}).json()["results"]
    assert [row["id"] for row in results] == [str(index) for index in range(2500)]
    # T* is proportional to the scale, within each family.
    for index, row in enumerate(results):
        per_scale = results[index % 3]["optimum"]["time"] / (index % 3 + 1)
        assert row["optimum"]["time"] == pytest.approx(per_scale * (index + 1), rel=1e-11)


def test_a_row_that_the_solver_refuses_is_invalid_alone(client):
    working = {"process": "alpha_series", "exponent": 0.5, "first": {"family": "exponential", "mean": 100}}
    asset = {"id": "a", "working": working, "repair_cost_rate": 1, "reward_rate": 1, "replacement_cost": 3000}
    assets = [asset | {"cost_per_repair": 1e-15}, asset | {"cost_per_repair": 100}]
    results = client.post("/v1/policies/failure-count/batch", json={"assets": assets}).json()["results"]
    assert [row["status"] for row in results] == ["invalid", "optimal"]


def german(rows):
    cells = [
        [str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows
    ]
    return as_text([["Anlagen"], [], [header.upper() for header in cells[0]], *cells[1:]], ";")


@pytest.mark.parametrize(
    ("content", "media_type"),
    [
        (as_text(TABLE).encode("utf-8-sig"), "text/csv"),
        (as_text(TABLE, "\t").encode("utf-16"), "text/tab-separated-values"),
        (german(TABLE).replace("weibull", "Weibull").encode("cp1252"), "text/csv; charset=windows-1252"),
        (as_workbook(TABLE), XLSX),
    ],
    ids=["bom", "utf-16", "german", "xlsx"],
)
def test_tables_give_the_same_results_as_json(client, content, media_type):
    expected = client.post(AGE, json={"assets": SAME_AS_JSON}).raise_for_status().json()
    assert [result["status"] for result in expected["results"]] == ["optimal", "never_replace"]
    assert expected["results"][0]["id"] == "007"
    assert post_table(client, content, media_type=media_type).json() == expected
    assert client.post(AGE, files={"file": ("assets", content)}, data={}).json() == expected


def test_unreadable_rows_name_their_row_number(client):
    rows = [*TABLE, ["x", "weibull", "steep", 1, "", 1, 5], ["y", "weibull", 2, 1, "", 1, 5, 6]]
    results = post_table(client, as_text(rows)).json()["results"]
    assert [row["errors"] for row in results[2:]] == [
        [{"pointer": "/lifetime/shape", "message": "Row 4: 'steep' is not a number"}],
        [{"pointer": "", "message": "Row 5 has more cells than the header"}],
    ]


def test_an_ambiguous_number_names_the_option_that_settles_it(client):
    content = as_text([TABLE[0], ["a", "exponential", "", "", "1.500", 1, 3]], ";")
    assert post_table(client, content).json()["errors"][0]["pointer"] == "/decimal_mark"
    assert post_table(client, content, decimal_mark=",").json()["results"][0][
        "limit_cost_rate"
    ] == pytest.approx(3 / 1500)


@pytest.mark.parametrize(
    ("headers", "words"),
    [("id,lifetime.shpae", "'lifetime.shpae' is not a field"), ("planned_cost,failure_cost", "column `id`")],
)
def test_a_wrong_header_fails_the_table(client, headers, words):
    response = post_table(client, f"{headers}\n1,2")
    assert response.status_code == 422
    assert words in response.json()["detail"]


def test_csv_answers_keep_ids_and_cannot_start_a_formula(client):
    ids = ["007", "=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", 'a,"b"\n=c']
    assets = [{"id": name, **BEARING} for name in ids] + [{"id": "bad", "=cmd": 1}]
    response = client.post(AGE, json={"assets": assets}, headers={"Accept": "text/csv"})
    rows = list(csv.DictReader(io.StringIO(response.text)))
    # Some spreadsheets start a new cell at a tab or a line end, whatever the quotes.
    guarded = ["007", "'=1+1", "'+1", "'-1", "'@SUM(A1)", "'\t'=1", "' =1", 'a,"b"\n\'=c', "bad"]
    assert [row["id"] for row in rows] == guarded
    assert not any(cell.startswith(("=", "+", "@")) for row in rows for cell in row.values())
    assert float(rows[0]["optimum.time"]) == pytest.approx(AGE_EXAMPLES[0].known_answer["/optimum/time"])
    assert "/lifetime: Field required" in rows[-1]["errors"]


def test_too_many_assets_is_a_413_that_names_the_limit():
    with TestClient(create_app(Settings(max_rows=1))) as client:
        for response in (client.post(AGE, json={"assets": SAME_AS_JSON}), post_table(client, as_text(TABLE))):
            assert response.status_code == 413
            assert "1 " in response.json()["detail"]


@pytest.mark.parametrize(
    "odd",
    [
        {},
        {"failure_cost": 1.1},
        {"failure_cost": -1},
        {"failure_cost": True},
        {"failure_cost": "7"},
        {"failure_cost": 10**400},
        {"discount_rate": 0.01},
        {"discount_rate": None},
        {"id": ""},
        {"lifetime": {"family": "power_law", "coefficient": 1e-9, "exponent": 0.1}},
        {"lifetime": {"family": "power_law", "coefficient": 1e-9, "exponent": 1.15}},
        {"lifetime": {"family": "power_law", "coefficient": 1e-9, "shape": 3}},
    ],
    ids=lambda odd: str(odd)[:90],
)
def test_a_uniform_fleet_is_checked_and_solved_just_as_its_rows_are_alone(client, odd):
    lifetime = {"family": "power_law", "coefficient": 1e-9, "exponent": 3}
    usual = {"id": "a", **BEARING, "lifetime": lifetime, "discount_rate": 0}
    assets = [usual, usual | odd, usual | {"lifetime": lifetime | {"coefficient": 2.0}}]
    results = client.post(AGE, json={"assets": assets}).json()["results"]
    assert results[0]["status"] == results[2]["status"] == "optimal"
    for asset, result in zip(assets, results, strict=True):
        alone = client.post(
            AGE.removesuffix("/batch"), json={key: asset[key] for key in asset if key != "id"}
        )
        if alone.status_code == 200 and asset["id"]:
            assert result == {"id": "a", **without_curves(alone.json()), "errors": []}
        else:
            assert result["status"] == "invalid"


def test_a_batch_shares_one_allowance_and_the_assets_past_it_can_be_sent_again(client, monkeypatch):
    monkeypatch.setattr("wearline.operations.batch.run._ALLOWANCES", 0.02)
    lamp = {"lifetime": {"family": "weibull", "shape": 3, "scale": 9}, "planned_cost": 1, "failure_cost": 9}
    assets = [{"id": str(at), **lamp} for at in range(30)]
    results = client.post("/v1/policies/block/batch", json={"assets": assets}).json()["results"]
    solved = [one["status"] for one in results].count("optimal")
    assert 0 < solved < 30
    assert all("another batch" in one["errors"][0]["message"] for one in results[solved:])
    again = client.post("/v1/policies/block/batch", json={"assets": assets[solved:]}).json()["results"]
    assert again[0]["optimum"] == results[0]["optimum"]


def test_a_limit_that_overflows_is_answered_as_a_single_request_answers_it(client):
    failures = {"family": "gompertz", "rate": 8e29, "shape": 1e-30}
    request = {"failures": failures, "planned_cost": 8e29, "repair_cost": 2e-313}
    single = client.post("/v1/policies/minimal-repair", json=request).json()
    (result,) = client.post(
        "/v1/policies/minimal-repair/batch", json={"assets": [request | {"id": "a"}]}
    ).json()["results"]
    assert (result["summary"], result["limit_cost_rate"]) == (single["summary"], None)
