"""`wearline report`, and the table of `wearline fit`, against the routes that they stand for."""

from tests.cli.terminal import ORDERS, wearline

CSV = {"Accept": "text/csv"}


def test_report_prints_the_routes_answer_tables_and_files(client, tmp_path):
    form = {"files": {"file": ORDERS.read_bytes()}, "data": {"time_unit": "days"}}
    answer = client.post("/v1/reports/upload", **form).json()
    page = wearline("report", ORDERS, "--time-unit", "days", "--xlsx", tmp_path / "r.xlsx")
    assert page.text.startswith(answer["summary"])
    assert page.row("All assets")[3] == str(answer["fleet"]["failures"])
    assert (tmp_path / "r.xlsx").read_bytes().startswith(b"PK")
    months = wearline("report", ORDERS, "--time-unit", "days", "--table", "months")
    assert months.output == client.post("/v1/reports/upload?table=months", **form, headers=CSV).content


def test_fit_prints_the_routes_csv_and_its_warnings_apart(client):
    lives = "hours,state\n410,F\n750,F\n930,F\n1500,S\n"
    run = wearline("fit", "-", "--csv", stdin=lives)
    assert run.output == client.post("/v1/fits/lifetime/upload", files={"file": lives}, headers=CSV).content
    assert "only 3 failures" in run.errors
