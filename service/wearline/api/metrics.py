"""Prometheus metrics. Several workers share theirs through files in PROMETHEUS_MULTIPROC_DIR."""

import os
from functools import cache
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120)


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        requests = Counter(
            "wearline_requests", "Requests answered.", ("route", "method", "status"), registry=registry
        )
        durations = Histogram(
            "wearline_request_duration_seconds",
            "The time from a request's headers to the end of its answer.",
            ("route",),
            buckets=_SECONDS,
            registry=registry,
        )
        self.heavy_requests = Gauge(
            "wearline_heavy_requests",
            "Requests that are running or queued in the heavy pool.",
            multiprocess_mode="livesum",
            registry=registry,
        )
        self._requests, self._durations = cache(requests.labels), cache(durations.labels)

    def count(self, route: str, method: str, status: int, seconds: float) -> None:
        self._requests(route, method, status).inc()
        self._durations(route).observe(seconds)

    def text(self) -> bytes:
        directory = os.environ.get("PROMETHEUS_MULTIPROC_DIR")
        if not directory:
            return generate_latest(self._registry)
        _forget_dead_workers(Path(directory))
        shared = CollectorRegistry()
        multiprocess.MultiProcessCollector(shared)  # type: ignore[no-untyped-call]
        return generate_latest(shared)


def _forget_dead_workers(directory: Path) -> None:
    """A killed worker's counts stay, but the requests that it held are gone."""
    # On Windows, signal 0 is not a harmless probe.
    if os.name != "posix":
        return
    for file in directory.glob("gauge_livesum_*.db"):
        try:
            os.kill(int(file.stem.rpartition("_")[2]), 0)
        except OSError:
            file.unlink(missing_ok=True)
