import csv
from pathlib import Path

import numpy as np
import pytest

from wearline.errors import TooLargeError
from wearline.limits import Limits
from wearline.operations.advice.request_schema import AdviceUploadFields
from wearline.operations.advice.run import advise_from_file

LOG = (Path(__file__).parents[2] / "examples" / "work-orders.csv").read_bytes()
COSTS = {"replacement_cost": 30_000, "reward_rate": 300}


def upload(client, content=LOG, **fields):
    return client.post("/v1/advice/upload", files={"file": content}, data=fields)


def test_the_example_log_gives_its_true_optimum(client):
    # From the curves that the log was simulated with: 3 pumps of 25 fail 3 times as often.
    ages = np.arange(1, 3001) / 100
    running = 31 / 25 * (0.8 + 0.02 * ages**2) * (400 * (1 + ages / 5) + 300 * 4)
    yearly = (30_000 + np.cumsum(running) / 100) / ages
    group = upload(client, **COSTS).json()["groups"][0]
    low, high = group["time_interval"]
    assert low <= 8766 * ages[yearly.argmin()] <= high
    assert np.interp(group["optimum"]["time"] / 8766, ages, yearly) < 1.01 * yearly.min()


def test_a_file_and_its_rows_as_json_give_the_same_advice(client):
    rows = [
        {key: cell for key, cell in row.items() if cell} for row in csv.DictReader(LOG.decode().splitlines())
    ]
    as_json = client.post("/v1/advice", json={"work_orders": rows, **COSTS}).raise_for_status().json()
    as_file = upload(client, **COSTS, cost_per_repair="").json()
    assert {**as_json, "report": None} == {**as_file, "report": None}


@pytest.mark.parametrize(
    ("content", "fields", "pointer"),
    [
        (LOG, {}, "/replacement_cost"),
        (LOG, {**COSTS, "reward_rate": "nan"}, "/reward_rate"),
        (LOG, {**COSTS, "reward": 3}, "/reward"),
        (b"", COSTS, "/file"),
    ],
    ids=["no cost", "not a number", "unknown field", "empty file"],
)
def test_a_bad_form_is_refused_by_name(client, content, fields, pointer):
    response = upload(client, content, **fields)
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, pointer)


@pytest.mark.parametrize(("file_name", "is_warned"), [("assets.csv", True), ("", False)])
def test_an_empty_register_is_reported_unless_no_file_was_chosen(client, file_name, is_warned):
    # A browser sends a file input that was left alone as a part with `filename=""`.
    parts = [
        ('name="file"; filename="log.csv"', LOG.decode()),
        (f'name="register"; filename="{file_name}"', ""),
        ('name="replacement_cost"', "30000"),
    ]
    body = "".join(f"--b\r\nContent-Disposition: form-data; {head}\r\n\r\n{text}\r\n" for head, text in parts)
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    answer = client.post("/v1/advice/upload", content=f"{body}--b--\r\n", headers=headers).json()
    assert ("register_empty" in [warning["code"] for warning in answer["warnings"]]) == is_warned


def test_the_row_limit_holds():
    with pytest.raises(TooLargeError):
        advise_from_file({"file": LOG}, AdviceUploadFields(**COSTS), Limits(max_rows=100))


def test_progress_runs_from_nothing_to_everything():
    shares = []
    advise_from_file(
        {"file": LOG}, AdviceUploadFields(**COSTS), Limits(), lambda _, share: shares.append(share)
    )
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def test_a_log_in_two_files_that_overlap(client):
    header, *lines = LOG.splitlines(keepends=True)
    halves = lines[: len(lines) * 2 // 3], lines[len(lines) // 3 :]
    files = [("file", ("log.csv", b"".join([header, *half]))) for half in halves]
    split = client.post("/v1/advice/upload", files=files, data=COSTS).json()
    assert [part["name"] for part in split["report"]["parts"]] == ["file 1", "file 2"]
    assert split["assets"] == upload(client, **COSTS).json()["assets"]


def test_a_field_in_latin_1(client):
    log = "Gerät,Wann\nP1,2025-01-01\nP1,2025-02-01".encode()
    files = {"file": log, "columns": (None, '{"asset": "Gerät"}'.encode("latin-1"))}
    answer = client.post("/v1/advice/upload", files=files, data=COSTS).json()
    assert answer["report"]["columns"]["asset"] == "Gerät"
