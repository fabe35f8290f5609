"""One server with one or several worker processes: metrics, a worker's death, and SIGTERM."""

import os
import signal
import subprocess
import sys
from collections import Counter

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.api.servers import (
    ROUTE,
    SMALL,
    answer_on,
    batch_of,
    environment_with,
    is_listening,
    local_client,
    serving,
    start_post,
    wait_until,
)

BATCH = f"{ROUTE}/batch"


def metric(server, name, **labels):
    with local_client(server.port) as client:
        families = text_string_to_metric_families(client.get("/metrics").text)
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())


def ready_workers(server):
    return [line["process"] for line in server.log() if line["message"] == "Application startup complete."]


def test_metrics_add_up_over_workers_and_outlive_them(tmp_path):
    def by_worker():
        return Counter(line["process"] for line in server.log() if line.get("route") == ROUTE)

    with serving("--workers", "2", TMPDIR=str(tmp_path)) as server:
        wait_until(lambda: len(ready_workers(server)) == 2)
        sent = 0
        while sent < 50 or len(by_worker()) < 2:
            assert sent < 2000, "One worker took every request"
            connections = [start_post(server.port, ROUTE, len(SMALL), SMALL) for _ in range(10)]
            assert {answer_on(connection).status_code for connection in connections} == {200}
            sent += 10
        wait_until(lambda: by_worker().total() == sent)
        for _ in range(5):
            assert metric(server, "wearline_requests_total", route=ROUTE, status="200") == sent
            assert metric(server, "wearline_request_duration_seconds_count", route=ROUTE) == sent

        long = batch_of(50_000)
        with start_post(server.port, BATCH, len(long), long):
            wait_until(lambda: metric(server, "wearline_heavy_requests") == 1)
            for worker in ready_workers(server):
                os.kill(worker, signal.SIGKILL)
        wait_until(lambda: len(ready_workers(server)) == 4)
        assert metric(server, "wearline_requests_total", route=ROUTE) == sent
        assert metric(server, "wearline_heavy_requests") == 0
    assert not list(tmp_path.glob("wearline-metrics-*"))


@pytest.mark.parametrize("workers", ["1", "2"])
def test_sigterm_finishes_requests_in_flight_and_takes_no_more(workers):
    batch = batch_of(5000)
    with serving("--workers", workers) as server:
        wait_until(lambda: len(ready_workers(server)) == int(workers))
        uploading = start_post(server.port, ROUTE, len(SMALL), SMALL[:10])
        solving = start_post(server.port, BATCH, len(batch), batch)
        wait_until(lambda: metric(server, "wearline_heavy_requests") == 1)
        server.process.terminate()
        wait_until(lambda: not is_listening(server.port), seconds=20)
        uploading.sendall(SMALL[10:])
        assert answer_on(uploading).json()["optimum"]["n"] == 15
        assert len(answer_on(solving).json()["results"]) == 5000
        assert server.process.wait(30) == 0
        assert {line["level"] for line in server.log()} == {"info"}


@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_broken_install_ends_the_server_instead_of_restarting_for_ever(workers, tmp_path):
    (tmp_path / "fastapi_offline.py").write_text("raise RuntimeError('half installed')")
    command = [sys.executable, "-m", "wearline", "serve", "--port", "0", "--workers", workers]
    variables = environment_with(PYTHONPATH=str(tmp_path))
    result = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=150)
    assert result.returncode == 3
    assert "half installed" in result.stderr


def test_work_that_outlasts_the_drain_gets_a_503_and_does_not_hold_up_the_exit():
    batch = batch_of(100_000)
    with serving(WEARLINE_DRAIN_SECONDS="1") as server:
        solving = [start_post(server.port, BATCH, len(batch), batch) for _ in range(3)]
        wait_until(lambda: metric(server, "wearline_heavy_requests") == 3)
        server.process.terminate()
        assert [answer_on(connection).status_code for connection in solving] == [503] * 3
        assert server.process.wait(30) == 0
