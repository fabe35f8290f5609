"""A batch table's extra columns are ignored, but not one that looks meant for a field."""

import pytest

AGE = "id,lifetime.family,lifetime.mean,planned_cost,failure_cost\npump,exponential,900,1,5"
LIFE = "id,replacement_cost,running_costs.0,running_costs.1\npump,10,1,30"


def post(client, policy, table, header=None, cell="7"):
    headers, row = table.split("\n")
    content = f"{header},{headers}\n{cell},{row}" if header else table
    return client.post(f"/v1/policies/{policy}/batch", content=content, headers={"Content-Type": "text/csv"})


@pytest.mark.parametrize(
    "header", ["Notes", "Site", "Failure code", "Planned date", "Serial no.", "Name", "設備"]
)
def test_an_extra_column_changes_nothing_but_the_warnings(client, header):
    (plain,), (extra,) = (
        post(client, "age", AGE).json()["results"],
        post(client, "age", AGE, header, "x").json()["results"],
    )
    (warning,) = extra["warnings"]
    assert (warning["code"], header in warning["message"]) == ("ignored_columns", True)
    assert extra | {"warnings": []} == plain


@pytest.mark.parametrize(
    ("policy", "table", "header", "meant"),
    [
        ("age", AGE, "discount_rat", "discount_rate"),
        ("age", AGE, "Discount", "discount_rate"),
        ("age", AGE, "Discount rate per year (%)", "discount_rate"),
        ("age", AGE, "DiscountRate", "discount_rate"),
        ("age", AGE, "planned_cost", "planned_cost"),
        ("age", AGE, "lifetime.sclae", "lifetime.scale"),
        ("age", AGE, "shape", "lifetime.shape"),
        ("economic-life", LIFE, "runing_costs.2", "running_costs.0"),
        ("economic-life", LIFE, "Running costs 2", "running_costs.0"),
        ("economic-life", LIFE, "resale.0", "resale_values.0"),
        ("economic-life", LIFE, "Interest", "interest_rate"),
    ],
)
def test_a_near_miss_fails_the_table(client, policy, table, header, meant):
    response = post(client, policy, table, header)
    assert response.status_code == 422
    assert f"did you mean {meant}?" in response.json()["detail"]


def test_a_row_of_totals_is_no_asset(client):
    table = f"{AGE}\nTotal,exponential,900,1,5"
    answer = client.post("/v1/policies/age/batch", content=table, headers={"Content-Type": "text/csv"})
    pump, total = answer.json()["results"]
    assert (pump["errors"], total["status"], total["errors"][0]["pointer"]) == ([], "invalid", "/id")
