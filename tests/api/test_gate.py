"""Keys, CORS, request ids, metrics and what a fault shows."""

import json
import logging
import warnings

import pytest
from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families

from tests.api.servers import ROUTE, SMALL, problem_in
from wearline.api import bodies
from wearline.api.app import create_app
from wearline.api.logs import JsonFormatter
from wearline.api.settings import Settings

ERP = "https://erp.example.com"


@pytest.fixture(scope="module")
def guarded():
    return TestClient(create_app(Settings(api_keys="first, second", cors_origins=f"{ERP}/")))


@pytest.mark.parametrize(
    "headers",
    [
        {"X-API-Key": "first"},
        {"x-api-key": "second"},
        {"Authorization": "Bearer first"},
        {"Authorization": "bearer  second"},
        {"Authorization": "Bearer a-gateways-own-token", "X-API-Key": "first"},
    ],
)
def test_any_key_in_either_header_opens(guarded, headers):
    assert guarded.post(ROUTE, content=SMALL, headers=headers).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"X-API-Key": ""},
        {"X-API-Key": "firs"},
        {"X-API-Key": "First"},
        {"X-API-Key": "first, second"},
        {"X-API-Key": b"\xff"},
        {"Authorization": "Bearer"},
        {"Authorization": "Basic first"},
    ],
)
def test_nothing_else_opens(guarded, headers):
    response = guarded.post(ROUTE, content=SMALL, headers=headers)
    assert "key" in problem_in(response, 401)["message"]
    assert response.headers["www-authenticate"] == "Bearer"


def test_the_spec_says_which_routes_are_guarded(guarded):
    for path, operations in guarded.get("/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            is_guarded = guarded.request(method, path).status_code == 401
            assert is_guarded == ("security" in operation) == (path != "/health"), path


@pytest.mark.parametrize("path", ["/metrics%0A", "/%761/models", "/v1/nothing"])
def test_other_spellings_are_guarded_too(guarded, path):
    problem_in(guarded.get(path), 401)


@pytest.mark.parametrize("path", ["/", "/docs", "/static-offline-docs/swagger-ui-bundle.js"])
def test_the_pages_that_ask_for_a_key_need_none(guarded, path):
    assert guarded.get(path).status_code == 200


def test_keys_stay_out_of_a_printed_setting():
    assert "first" not in repr(Settings(api_keys="first"))


def preflight(client, origin):
    asked = {
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "x-api-key,content-type",
    }
    return client.options(ROUTE, headers={"Origin": origin, **asked})


def test_cors_is_off_by_default(client):
    assert "access-control-allow-origin" not in preflight(client, ERP).headers
    assert "access-control-allow-origin" not in client.get("/health", headers={"Origin": ERP}).headers


def test_cors_admits_only_the_listed_origins_and_lets_them_read_a_401(guarded):
    assert preflight(guarded, ERP).status_code == 200
    assert "access-control-allow-origin" not in preflight(guarded, "https://other.example.com").headers
    assert guarded.post(ROUTE, headers={"Origin": ERP}).headers["access-control-allow-origin"] == ERP


@pytest.mark.parametrize("path", ["/health", "/nothing", "/v1/models"])
def test_a_callers_request_id_is_echoed(guarded, path):
    assert guarded.get(path, headers={"X-Request-ID": "job-7:a"}).headers["x-request-id"] == "job-7:a"


def test_a_missing_or_unsafe_request_id_is_replaced_by_a_new_one(client):
    sent = [{}, {}, {"X-Request-ID": 'a"b'}, {"X-Request-ID": "a" * 129}, {"X-Request-ID": b"\xff"}]
    ids = {client.get("/health", headers=headers).headers["x-request-id"] for headers in sent}
    assert [len(bytes.fromhex(request_id)) for request_id in ids] == [16] * len(sent)


def test_metrics_count_requests_under_bounded_labels():
    client = TestClient(create_app())
    for at in range(3):
        client.post(ROUTE, content=SMALL if at else b"{}")
        client.request(f"ODD{at}", f"/v1/{at}")
    families = text_string_to_metric_families(client.get("/metrics").text)
    samples = [sample for family in families for sample in family.samples]

    def values(name):
        return {tuple(sample.labels.values()): sample.value for sample in samples if sample.name == name}

    assert values("wearline_requests_total") == {
        ("POST", ROUTE, "200"): 2,
        ("POST", ROUTE, "422"): 1,
        ("other", "other", "404"): 3,
    }
    assert values("wearline_request_duration_seconds_count") == {(ROUTE,): 3, ("other",): 3}


class Panic(BaseException):
    pass


@pytest.mark.parametrize("path", [ROUTE, f"{ROUTE}/batch"])
@pytest.mark.parametrize("kind", [KeyError, StopIteration, Panic])
def test_a_fault_is_a_500_and_its_log_has_the_place_but_not_the_data(client, monkeypatch, caplog, kind, path):
    def faulty_parser(content, *_):
        raise kind(content)

    monkeypatch.setattr(bodies, "parse_json", faulty_parser)
    response = client.post(path, content=b"confidential")
    line = JsonFormatter().format(caplog.records[-1])
    assert json.loads(line)["request_id"] in problem_in(response, 500)["message"]
    assert "faulty_parser" in line
    assert "confidential" not in line + response.text
    assert "faulty_parser" not in response.text


@pytest.mark.parametrize(
    ("name", "text", "kept"),
    [
        ("python_multipart", "Unknown encoding confidential", "parser.py:7"),
        (
            "py.warnings",
            warnings.formatwarning("confidential", UserWarning, "a.py", 3),
            "a.py:3: UserWarning",
        ),
    ],
)
def test_a_librarys_message_is_logged_by_place_only(name, text, kept):
    line = JsonFormatter().format(logging.LogRecord(name, logging.WARNING, "parser.py", 7, text, (), None))
    assert kept in line
    assert "confidential" not in line
