import httpx
import pytest
from fastapi.testclient import TestClient

from tests.api.servers import ROUTE, free_port
from wearline.api.app import create_app
from wearline.api.settings import Settings
from wearline.cli.main import main
from wearline.cli.smoke import check_service
from wearline.operations.catalogue import OPERATIONS


@pytest.fixture(scope="module")
def service(client):
    """The real service's answers, each worked out once."""
    answers = {}

    def answer(request):
        key = (request.method, request.url.path, request.content)
        if key not in answers:
            answers[key] = client.request(request.method, request.url.path, content=request.content).json()
        return httpx.Response(200, json=answers[key])

    return answer


def check(capsys, handler, wait=0):
    code = check_service(
        httpx.Client(base_url="http://service", transport=httpx.MockTransport(handler)), wait
    )
    return code, capsys.readouterr().out.splitlines()


def test_a_sound_service_passes_with_a_line_for_each_paper(service, capsys):
    code, lines = check(capsys, service)
    assert code == 0
    for operation in OPERATIONS:
        assert all(f"ok   {operation.name} {one.name}" in lines for one in operation.examples if one.source)


def off_by_a_little(answer):
    answer["optimum"]["cost_rate"] *= 1.00001
    return httpx.Response(200, json=answer)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (off_by_a_little, "/optimum/cost_rate is"),
        (lambda answer: httpx.Response(200, json={**answer, "optimum": None}), "is missing"),
        (lambda _: httpx.Response(200, text="<html>Sign in</html>"), "no answer"),
        (lambda _: httpx.Response(502, text="<html>\nBad\n</html>"), "HTTP 502: <html> Bad"),
    ],
)
def test_any_difference_fails_and_is_shown(service, capsys, spoil, words):
    def spoilt(request):
        return spoil(service(request).json()) if request.url.path == ROUTE else service(request)

    code, lines = check(capsys, spoilt)
    assert code == 1
    assert lines[0].startswith("FAIL failure-count lam")
    assert words in lines[0]
    assert lines[-1].endswith(" 3 failed")


def test_it_waits_for_a_service_that_is_starting(service, capsys):
    early = [httpx.Response(502), httpx.Response(503)]
    assert check(capsys, lambda request: early.pop() if early else service(request), wait=30)[0] == 0


@pytest.mark.parametrize("url", ["http://127.0.0.1:{port}", "127.0.0.1:{port}", "http://127.0.0.1:port"])
def test_no_service_is_one_line(capsys, url):
    assert main(["smoke", url.format(port=free_port()), "--wait", "0"]) == 1
    (line,) = capsys.readouterr().out.splitlines()
    assert line.startswith("FAIL")


@pytest.mark.parametrize(
    ("flags", "variable", "code"), [([], "", 1), ([], "key", 0), (["--api-key", "key"], "other", 0)]
)
def test_the_key_comes_from_the_flag_or_the_environment(monkeypatch, capsys, flags, variable, code):
    app = create_app(Settings(api_keys="key"))
    monkeypatch.setattr(httpx, "Client", lambda headers, **_: TestClient(app, headers=headers))
    monkeypatch.setattr("wearline.operations.catalogue.OPERATIONS", OPERATIONS[:1])
    monkeypatch.setenv("WEARLINE_API_KEY", variable)
    assert main(["smoke", "http://service", *flags]) == code
    assert ("--api-key" in capsys.readouterr().out) == bool(code)
