"""The Python calls, against the routes that they stand for."""

import csv
import io
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest

import wearline
from tests.cli.terminal import ORDERS

COSTS = {"replacement_cost": 30000, "reward_rate": 300}
LIVES = b"hours,failed\n1.125,1\n2.375,1\n3.625,0\n4.875,1\n6.125,1\n"
CALLS = {
    "advise": ("/v1/advice/upload", ORDERS.read_bytes(), COSTS),
    "plan": ("/v1/plans/upload", ORDERS.read_bytes(), COSTS | {"years": 3, "budget": 60000}),
    "report": ("/v1/reports/upload", ORDERS.read_bytes(), {}),
    "fit": ("/v1/fits/lifetime/upload", LIVES, {"decimal_mark": "."}),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_gives_the_routes_answer_tables_and_chart(client, tmp_path, name):
    path, content, fields = CALLS[name]

    def post(accept, **query):
        return client.post(
            path, data=fields, files={"file": content}, headers={"Accept": accept}, params=query
        )

    result, answer = getattr(wearline, name)(content, **fields), post("application/json")
    assert result.model_dump(mode="json") == answer.json()
    assert isinstance(result, result.operation.answer)
    assert str(result).startswith(result.summary)
    assert repr(result) == str(result) == str(pickle.loads(pickle.dumps(result)))
    for table in result.table_names:
        header, *rows = csv.reader(io.StringIO((response := post("text/csv", table=table)).text))
        for frame in (result.table(table), result.table(table, "polars")):
            assert (list(frame.columns), len(frame)) == (header, len(rows))
    result.save(tmp_path / "chart.svg")
    assert (tmp_path / "chart.svg").read_bytes() == (chart := post("image/svg+xml")).content
    assert "<img" in result._repr_html_()
    safe = {True: "true", False: "false", None: None}[answer.json().get("safe_to_act")]
    assert [one.headers.get("Wearline-Safe-To-Act") for one in (answer, response, chart)] == [safe] * 3


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frames_flags_are_booleans(library):
    advice = wearline.advise(ORDERS, **COSTS)
    for flag in ("safe_to_act", "down"):
        assert list(advice.table("assets", library)[flag]) == [getattr(one, flag) for one in advice.assets]


DATES = ["installed_at", "failed_at", "restored_at"]


@pytest.mark.parametrize(
    "source",
    [
        str(ORDERS),
        pd.read_csv(ORDERS),
        pd.read_csv(ORDERS, parse_dates=DATES, index_col="asset"),
        pd.read_csv(ORDERS).convert_dtypes(),
        pl.read_csv(ORDERS, try_parse_dates=True),
    ],
    ids=["path", "pandas", "dates and an index", "nullable", "polars"],
)
def test_a_frame_gives_the_figures_of_its_file(source):
    assert wearline.report(source).assets == wearline.report(ORDERS.read_bytes()).assets


@pytest.mark.parametrize("decimal_mark", [None, ","])
def test_a_frames_numbers_are_never_taken_for_thousands(decimal_mark):
    fitted = wearline.fit(pd.read_csv(io.BytesIO(LIVES)), families=["exponential"], decimal_mark=decimal_mark)
    # The exponential's mean is the total time over the failures.
    assert fitted.fits[0].distribution.mean == pytest.approx(18.125 / 4)


def test_a_frames_durations_carry_their_unit_and_its_whole_numbers_match_a_register():
    days = pd.date_range("2024-01-01", periods=6, freq="30D")
    log = pd.DataFrame({"asset": [7.0] * 6, "failed_at": days, "downtime": pd.Timedelta(minutes=90)})
    report = wearline.report(log, register=pl.DataFrame({"asset": [7, 8]}), as_of=pd.Timestamp("2024-12-31"))
    assert [(one.id, one.failures) for one in report.assets] == [("7", 6), ("8", 0)]
    assert report.fleet.downtime == pytest.approx(9)


def test_numpys_values_are_taken_as_fields():
    planned = wearline.plan(ORDERS, replacement_cost=np.int64(30000), budget=np.array([1e4, 2e4]))
    assert planned.table("years")["budget"].tolist() == [1e4, 2e4]


@pytest.mark.parametrize(
    ("call", "pointer"),
    [
        (lambda: wearline.advise(ORDERS, replacement_cost=-1), "/replacement_cost"),
        (lambda: wearline.report(ORDERS, sinse="2024-01-01"), "/sinse"),
        (lambda: wearline.report("no such file.csv"), "/file"),
        (lambda: wearline.report(ORDERS, register=5), "/register"),
        (lambda: wearline.report(pd.DataFrame()), "/file"),
        (lambda: wearline.plan(replacement_cost=1), "/file"),
        (lambda: wearline.report(ORDERS).table("nothing"), "/name"),
        (lambda: wearline.report(ORDERS).save("report.doc"), "/path"),
    ],
)
def test_a_mistake_is_named(call, pointer):
    with pytest.raises(wearline.InputError) as refusal:
        call()
    assert refusal.value.pointer == pointer


def test_importing_is_light_and_pandas_is_optional():
    script = f"""
import sys, wearline
assert not {{"numpy", "pydantic"}} & sys.modules.keys()
sys.modules["pandas"] = None
report = wearline.report({str(ORDERS)!r})
assert not {{"matplotlib", "fastapi"}} & sys.modules.keys()
print(len(report.table("assets", "polars")) == len(report.assets))
report.table()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "True\n"
    assert "pip install pandas" in done.stderr
