"""Full pools, stalled uploads and clients that leave, over real sockets."""

import gc
import json
import select
import threading
import traceback
import urllib.error
import urllib.request
import weakref
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from types import SimpleNamespace

import pytest
import uvicorn

from tests.api.servers import (
    ROUTE,
    SMALL,
    answer_on,
    batch_of,
    free_port,
    local_client,
    problem_in,
    start_post,
    wait_until,
)
from tests.planning.schedules import random_assets
from wearline import work
from wearline.api import answers, batch_routes, bodies
from wearline.api.app import create_app
from wearline.api.connections import WholeAnswerProtocol
from wearline.api.settings import Settings
from wearline.operations.fits import life_upload
from wearline.operations.policies.failure_count_schema import LAM

BATCH = f"{ROUTE}/batch"
ONE = batch_of(1)


@contextmanager
def running(**settings):
    """A server in a thread, so that a test can hold up its work and see its pools."""
    app, port = create_app(Settings(**{"heavy_threads": 1, "heavy_queue": 1} | settings)), free_port()
    server = uvicorn.Server(uvicorn.Config(app, port=port, http=WholeAnswerProtocol, log_config=None))
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    wait_until(lambda: server.started)
    try:
        with local_client(port) as client:
            yield SimpleNamespace(port=port, client=client, pools=app.state.pools)
    finally:
        server.should_exit = server.force_exit = True
        thread.join()


@pytest.fixture
def held(monkeypatch):
    """Batches have three steps, and wait in the first until `release` is set."""
    state = SimpleNamespace(release=threading.Event(), steps=[])

    def solve_batch(*_):
        for step in range(3):
            state.steps.append(step)
            state.release.wait(60)
            yield []

    monkeypatch.setattr(batch_routes, "solve_batch", solve_batch)
    yield state
    state.release.set()


def fill(server, held):
    first = start_post(server.port, BATCH, len(ONE), ONE)
    wait_until(lambda: held.steps)
    second = start_post(server.port, BATCH, len(ONE), ONE)
    wait_until(lambda: server.pools.heavy.taken == 2)
    return first, second


def count_of(server, status):
    lines = server.client.get("/metrics").text.splitlines()
    return sum(float(line.split()[-1]) for line in lines if f'status="{status}"' in line and "_total" in line)


def test_a_full_pool_refuses_heavy_work_and_leaves_the_rest_alone(held):
    with running() as server:
        waiting = fill(server, held)
        for response in (
            server.client.post(BATCH, content=ONE),
            server.client.post(ROUTE, json={**LAM.request, "curve": {"max_n": 5000}}),
            answer_on(start_post(server.port, BATCH, 10**7)),  # no byte of it is sent
            answer_on(start_post(server.port, BATCH, None, b"2000\r\n" + b" " * 0x2000)),
        ):
            assert "WEARLINE_HEAVY_QUEUE" in problem_in(response, 503)["message"]
            assert response.headers["retry-after"] == "2"
        assert server.client.get("/health").status_code == 200
        assert server.client.post(ROUTE, content=SMALL).status_code == 200
        assert "wearline_heavy_requests 2.0" in server.client.get("/metrics").text
        held.release.set()
        assert [answer_on(connection).status_code for connection in waiting] == [200, 200]
        assert server.pools.heavy.taken == 0


def test_work_stops_when_its_client_leaves_but_keeps_its_place_until_then(held):
    with running() as server:
        for connection in fill(server, held):
            connection.close()
        wait_until(lambda: count_of(server, 499) == 2)
        assert server.pools.heavy.taken == 1
        held.release.set()
        wait_until(lambda: server.pools.heavy.taken == 0)
        assert server.client.post(BATCH, content=ONE).status_code == 200
        assert held.steps == [0, 0, 1, 2]


def test_an_upload_stops_at_its_next_step_when_its_client_leaves(monkeypatch):
    reading, release, fitted = threading.Event(), threading.Event(), []
    read = life_upload.read_life_table

    def read_slowly(*arguments, **options):
        reading.set()
        release.wait(60)
        return read(*arguments, **options)

    monkeypatch.setattr(life_upload, "read_life_table", read_slowly)
    monkeypatch.setattr(life_upload, "answer_fields", lambda *_: fitted.append(True))
    with running() as server:
        form = server.client.build_request("POST", "/v1/fits/lifetime/upload", files={"file": "hours\n5\n"})
        with closing(HTTPConnection("127.0.0.1", server.port)) as connection:
            connection.request("POST", form.url.path, form.read(), form.headers)
            wait_until(reading.is_set)
        wait_until(lambda: count_of(server, 499) == 1)
        release.set()
        wait_until(lambda: server.pools.heavy.taken == 0)
    assert not fitted


AGE = {"lifetime": {"family": "exponential", "mean": 1}, "planned_cost": 1, "failure_cost": 5}
SLOW = {
    "/v1/simulations": {"policy": "age", "time": 1, "cycles": 10**6, "request": AGE},
    "/v1/schedules": {"assets": random_assets(0, 60), "budget": [300_000] * 20},
}


@pytest.mark.parametrize("path", SLOW)
def test_a_solver_is_stopped_where_it_is_when_its_client_leaves(monkeypatch, path):
    # The first checkpoint waits for the client to go, so that the test depends on no timing.
    reached, outcomes, is_abandoned = threading.Event(), [], work.is_abandoned

    def once_gone():
        reached.set()
        wait_until(is_abandoned, 30)
        outcomes.append(traceback.extract_stack()[-3].name)
        return True

    monkeypatch.setattr(work, "is_abandoned", once_gone)
    with running() as server:
        body = json.dumps(SLOW[path]).encode()
        with start_post(server.port, path, len(body), body):
            wait_until(reached.is_set, 30)
        wait_until(lambda: count_of(server, 499) == 1 and server.pools.heavy.taken == 0)
        monkeypatch.undo()
        assert outcomes == ["require"]
        assert server.client.post(BATCH, content=ONE).status_code == 200


def test_waiting_charts_hold_up_nothing_else(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(answers, "render_chart", lambda *_: release.wait(60) and b"chart")
    with running() as server:
        charts = [
            start_post(server.port, ROUTE, len(SMALL), SMALL, "Accept: image/png\r\n") for _ in range(6)
        ]
        wait_until(lambda: server.pools.drawing.taken == 6)
        assert server.client.post(ROUTE, content=SMALL).status_code == 200
        assert server.client.post(BATCH, content=ONE).status_code == 200
        release.set()
        assert {answer_on(chart).content for chart in charts} == {b"chart"}


def test_stalled_uploads_hold_no_place_and_end_with_a_408():
    with running(stall_seconds=1) as server:
        stalled = [start_post(server.port, BATCH, 10**7, b" " * 5000) for _ in range(4)]
        assert server.client.post(BATCH, content=ONE).status_code == 200
        for connection in stalled:
            assert "WEARLINE_STALL_SECONDS" in problem_in(answer_on(connection), 408)["message"]


def test_a_trickle_counts_as_a_stall():
    with running(stall_seconds=0.3) as server:
        connection = start_post(server.port, ROUTE, 1000)
        for _ in range(100):
            if select.select([connection], [], [], 0.05)[0]:
                break
            connection.sendall(b" ")
        else:
            pytest.fail("The server waited for as long as bytes came")
        problem_in(answer_on(connection), 408)


def test_bodies_on_their_way_in_share_a_bounded_memory_and_give_it_back():
    with running(max_body_bytes=10_000) as server:
        uploads = [start_post(server.port, BATCH, 10_000, b" " * 9000) for _ in range(3)]
        (refused,) = select.select(uploads, [], [], 60)[0]
        problem_in(answer_on(refused), 503)
        for connection in uploads:
            connection.close()
        wait_until(lambda: count_of(server, 499) == 2)
        for _ in range(3):
            assert server.client.post(BATCH, content=ONE.ljust(10_000)).status_code == 200


def test_a_key_and_a_size_are_checked_before_the_body_is_sent():
    with running(api_keys="key") as server:
        problem_in(answer_on(start_post(server.port, BATCH, 10**6)), 401)
        problem_in(answer_on(start_post(server.port, BATCH, 10**9, headers="X-API-Key: key\r\n")), 413)


def test_a_chunked_body_is_refused_as_soon_as_it_is_too_large():
    with running(max_body_bytes=100) as server:
        problem_in(answer_on(start_post(server.port, ROUTE, None, b"ffff\r\n" + b" " * 101)), 413)


def test_a_client_that_sends_everything_before_reading_still_gets_the_refusal():
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with running(max_body_bytes=100) as server:
        url = f"http://127.0.0.1:{server.port}{ROUTE}"
        with pytest.raises(urllib.error.HTTPError) as refusal:
            opener.open(urllib.request.Request(url, b" " * 20_000_000, {"Content-Type": "application/json"}))
        assert json.load(refusal.value)["status"] == 413


@pytest.mark.parametrize("path", [ROUTE, BATCH])
@pytest.mark.parametrize("content", [SMALL, ONE, b"{"], ids=["single", "batch", "broken"])
def test_a_body_is_freed_with_its_answer_without_waiting_for_the_collector(monkeypatch, path, content):
    seen, parse = [], bodies.Body.json
    monkeypatch.setattr(bodies.Body, "json", lambda body: seen.append(weakref.ref(body)) or parse(body))
    with running() as server:
        gc.disable()
        try:
            server.client.post(path, content=content)
            wait_until(lambda: seen[0]() is None, seconds=5)
        finally:
            gc.enable()
