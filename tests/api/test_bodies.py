"""Bodies as middleware sends them work, and broken ones get a problem document."""

import codecs
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.api.servers import ROUTE, SMALL, problem_in
from wearline.errors import InputError
from wearline.limits import Limits
from wearline.operations.catalogue import OPERATIONS
from wearline.operations.policies import POLICIES
from wearline.operations.policies.failure_count_schema import LAM
from wearline.operations.reports.examples import PUMP_ORDERS
from wearline.operations.shared import json_text

JSON = "application/json"
JSON_ROUTES = [operation.path for operation in OPERATIONS] + [f"{policy.path}/batch" for policy in POLICIES]
# One odd cell must not refuse a whole log. These are read as the cost given, or as unknown with a warning.
CELLS = {'"nan"': None, "9" * 400: None, '"1,5"': 1.5}


def post(client, content, content_type=JSON, path=ROUTE):
    return client.post(path, content=content, headers={"Content-Type": content_type} if content_type else {})


def numbers_in(node, pointer=""):
    """The pointer of each number, looking only at the first item of a list."""
    if isinstance(node, dict):
        return [found for key, child in node.items() for found in numbers_in(child, f"{pointer}/{key}")]
    if isinstance(node, list | tuple):
        return numbers_in(node[0], f"{pointer}/0") if node else []
    return [pointer] if type(node) in (int, float) else []


def with_text_at(request, pointer, text):
    node = request = json.loads(json.dumps(request))
    *steps, last = (int(step) if step.isdigit() else step for step in pointer.split("/")[1:])
    for step in steps:
        node = node[step]
    node[last] = "HERE"
    return json.dumps(request).replace('"HERE"', text)


@pytest.mark.parametrize(
    ("content", "content_type"),
    [
        (codecs.BOM_UTF8 + SMALL, JSON),
        (codecs.BOM_UTF8 + SMALL, f"{JSON}; charset=ISO-8859-1"),
        (SMALL, 'Application/JSON; Charset="UTF-8"'),
        (SMALL.decode().encode("utf-16"), f"{JSON};charset=utf-16"),
        (SMALL.decode().encode("utf-16-be"), JSON),
        (SMALL, "application/vnd.erp+json"),
        (SMALL, None),
        (b"\r\n" + SMALL + b"\r\n", JSON),
        (json.dumps(json.loads(SMALL, parse_int=str, parse_float=str)), JSON),
        (json.dumps({**LAM.request, "curve": None, "cost_per_repair": None}), JSON),
        ([SMALL[:50], SMALL[50:]], JSON),
    ],
    ids="mark mark-wins charset utf-16 unmarked suffix untyped padded strings nulls chunked".split(),  # noqa: SIM905
)
def test_each_way_of_sending_gives_the_same_answer(client, content, content_type):
    expected = client.post(ROUTE, json=LAM.request).raise_for_status().json()
    assert post(client, content, content_type).json() == expected


@pytest.mark.parametrize(("charset", "name"), [("windows-1252", "Kühler €"), ("Shift_JIS", "ポンプ")])
def test_a_declared_charset_is_used(client, charset, name):
    content = json.dumps({"assets": [{"id": name, **LAM.request}]}, ensure_ascii=False).encode(charset)
    answer = post(client, content, f"{JSON}; charset={charset}", f"{ROUTE}/batch").json()
    assert answer["results"][0]["id"] == name


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.name)
def test_what_is_no_number_is_refused_in_every_numeric_field(client, operation):
    request = operation.examples[0].request
    assert client.post(operation.path, json=request).status_code == 200
    assert numbers_in(request)
    for pointer in numbers_in(request):
        for text in ("NaN", "-Infinity", "1e999", '"nan"', "true", "9" * 400, '"1,5"', "[1]"):
            if (pointer, text) == ("/budget", "[1]"):  # a budget may be a list
                continue
            if pointer.startswith("/work_orders/") and text in CELLS:
                continue
            response = post(client, with_text_at(request, pointer, text), path=operation.path)
            assert problem_in(response, 422)["pointer"] == pointer, text


@pytest.mark.parametrize(("text", "cost"), CELLS.items(), ids=lambda value: str(value)[:9])
def test_a_work_orders_cost_is_read_as_a_files_cell_is(client, text, cost):
    request = PUMP_ORDERS.request
    others = sum(order["cost"] for order in request["work_orders"][1:] if order["type"] == "corrective")
    answer = post(client, with_text_at(request, "/work_orders/0/cost", text), path="/v1/reports").json()
    assert answer["fleet"]["repair_cost"] == others + (cost or 0)
    assert ("failures_without_cost" in [one["code"] for one in answer["warnings"]]) == (cost is None)


@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        (b"", 400, "valid JSON"),
        (SMALL[:-9], 400, "valid JSON"),
        (SMALL + SMALL, 400, "Extra data"),
        (b'{"a": 1, "a": 2}', 400, "twice"),
        (b'{"a": "\xff"}', 400, "UTF-8"),
        (b'{"\\ud83d": 1}', 400, "surrogate"),
        (b'{"assets": [{"id": "\\ude00\\ud83d"}]}', 400, "surrogate"),
        (b'{"a": ' + b"9" * 10_000 + b"}", 400, "digits"),
        (b"[" * 100_000, 422, "WEARLINE_MAX_NESTING"),
        (b'{"a":' * 17 + b"1" + b"}" * 17, 422, "WEARLINE_MAX_NESTING"),
        (b"null", 422, ""),
        (b"[]", 422, ""),
        (b'"text"', 422, ""),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_broken_json_is_refused_on_every_route(client, content, status, words):
    for path in JSON_ROUTES:
        assert words in problem_in(post(client, content, path=path), status)["message"], path


def test_a_discount_rate_too_small_to_divide_by_is_refused(client):
    lifetime = {"family": "weibull", "shape": 2, "scale": 9}
    request = {"lifetime": lifetime, "planned_cost": 1, "failure_cost": 5, "discount_rate": 5e-324}
    assert problem_in(client.post("/v1/policies/age", json=request), 422)["pointer"] == "/discount_rate"
    assets = [{"id": "a", **request, "discount_rate": rate} for rate in (0, 5e-324, 0.05) * 20]
    results = client.post("/v1/policies/age/batch", json={"assets": assets}).json()["results"]
    assert [result["status"] for result in results] == ["optimal", "invalid", "optimal"] * 20
    assert results[1]["errors"][0]["pointer"] == "/discount_rate"


def test_whole_surrogate_pairs_and_escaped_backslashes_are_text(client):
    name = "😀 C:\\ud83d"
    answer = client.post(f"{ROUTE}/batch", content=json.dumps({"assets": [{"id": name, **LAM.request}]}))
    assert answer.json()["results"][0]["id"] == name


@pytest.mark.parametrize("charset", ["klingon", "punycode", "hex", "a" * 500])
def test_an_unknown_charset_is_refused(client, charset):
    assert "charset" in problem_in(post(client, SMALL, f"{JSON}; charset={charset}"), 400)["message"]


@pytest.mark.parametrize(
    "content_type", ["text/plain", "application/xml", "application/x-www-form-urlencoded", "a;b*=c;b*0=d"]
)
def test_another_content_type_is_a_415(client, content_type):
    problem_in(post(client, SMALL, content_type), 415)


PART = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\nid\r\n1\r\n'


@pytest.mark.parametrize(
    ("content", "parameters", "status"),
    [
        (PART + b"--b--", "", 400),
        (PART, "; boundary=b", 400),
        (b"no form", "; boundary=b", 400),
        (PART + b"--b--", "; boundary=" + "b" * 5000, 400),
        (PART + b"--b--", "; boundary=\xe9", 400),
        (b"--b\r\nX: y\r\n\r\n1\r\n--b--", "; boundary=b", 400),
        (PART.replace(b'"file"', b'"other"') + b"--b--", "; boundary=b", 422),
        (PART + PART.replace(b'"file"', b'"corrective_codes"') * 300, "; boundary=b", 413),
        (b"".join(PART.replace(b'"file"', b'"%d"' % at) for at in range(300)), "; boundary=b", 413),
    ],
    ids=range(9),
)
def test_a_broken_form_is_refused(client, content, parameters, status):
    content_type = f"multipart/form-data{parameters}".encode("latin-1")
    for path in ("/v1/advice/upload", f"{ROUTE}/batch"):
        problem_in(post(client, content, content_type, path), status)


# A log may come in several files and sheets, so those two may be repeated there.
@pytest.mark.parametrize(
    ("path", "name"),
    [
        (f"{ROUTE}/batch", "file"),
        (f"{ROUTE}/batch", "sheet"),
        ("/v1/fits/lifetime/upload", "file"),
        ("/v1/advice/upload", "register"),
        ("/v1/advice/upload", "encoding"),
    ],
)
def test_a_field_that_takes_one_value_is_refused_twice(client, path, name):
    content = PART + PART.replace(b'"file"', f'"{name}"'.encode()) * 2 + b"--b--"
    error = problem_in(post(client, content, "multipart/form-data; boundary=b", path), 422)
    assert error == {"pointer": f"/{name}", "message": "The form gives this field twice"}


@pytest.mark.parametrize(
    "path", ["/v1/nothing", f"{ROUTE}/", "/static/%00", "/static-offline-docs/" + "a" * 300]
)
def test_an_unknown_path_is_a_404(client, path):
    problem_in(client.get(path), 404)


def test_another_method_is_a_405_that_names_the_right_one(client):
    response = client.get(ROUTE)
    assert "POST" in problem_in(response, 405)["message"]
    assert response.headers["allow"] == "POST"


def test_a_problem_document_stays_short_whatever_it_quotes(client):
    response = client.post(ROUTE, json={**LAM.request, "x" * 1_000_000: 1})
    problem_in(response, 422)
    assert len(response.content) < 10_000


TEXT = st.text('[]{}"\\,a', max_size=6)


@given(TEXT, TEXT, st.integers(6, 11), st.integers(1, 9))
def test_nesting_is_counted_outside_strings_wherever_the_steps_fall(key, text, depth, step):
    data = text
    for level in range(depth):
        data = [text, data] if level % 2 else {key: data}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_text, "_STEP", step)
        if depth <= 8:
            assert json_text.parse_json(json.dumps(data).encode(), Limits(max_nesting=8)) == data
        else:
            with pytest.raises(InputError, match="nested more than 8"):
                json_text.parse_json(json.dumps(data).encode(), Limits(max_nesting=8))
