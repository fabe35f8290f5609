"""The throughput of single failure-count requests, against an empty FastAPI route sent the same body."""

import json
import socket
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack
from io import BufferedReader

from benchmarks.measure import Report, median_seconds, server
from wearline.operations.policies.failure_count_schema import LAM

_REQUESTS = 2000
_CONNECTIONS = 8


def requests_per_second(port: int, path: str, bodies: Sequence[bytes], connections: int) -> float:
    """A bare client on kept-alive connections, since httpx would cost more than the server being measured."""
    head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n".encode()
    with ExitStack() as stack:
        sockets = [
            stack.enter_context(socket.create_connection(("127.0.0.1", port))) for _ in range(connections)
        ]
        readers = [stack.enter_context(one.makefile("rb")) for one in sockets]
        start = time.perf_counter()
        for index in range(len(bodies) + connections):
            if index >= connections:
                _read_answer(readers[index % connections])
            if index < len(bodies):
                body = bodies[index]
                sockets[index % connections].sendall(head + b"Content-Length: %d\r\n\r\n" % len(body) + body)
        return len(bodies) / (time.perf_counter() - start)


def _read_answer(reader: BufferedReader) -> None:
    if b" 200 " not in (status := reader.readline()):
        raise RuntimeError(f"The server answered {status!r}")
    length = 0
    while (line := reader.readline()) != b"\r\n":
        if line.lower().startswith(b"content-length:"):
            length = int(line[15:])
    reader.read(length)


if __name__ == "__main__":
    report = Report("A single request")
    lam = [json.dumps(LAM.request).encode()] * _REQUESTS
    with server() as wearline, server(("benchmarks.empty_route",)) as yardstick:
        ours, empty = median_seconds(
            lambda: requests_per_second(wearline.port, "/v1/policies/failure-count", lam, _CONNECTIONS),
            lambda: requests_per_second(yardstick.port, "/empty", lam, _CONNECTIONS),
        )
    report.note(f"failure-count {_REQUESTS / ours:,.0f} requests/s; empty route {_REQUESTS / empty:,.0f}")
    report.note(f"failure-count has {empty / ours:.0%} of the empty route's throughput")
    sys.exit(report.exit_code)
