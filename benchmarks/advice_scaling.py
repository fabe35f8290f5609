"""Advice on 10,000 and on 100,000 simulated work orders, uploaded as CSV to a real server."""

import sys

import httpx
import numpy as np

from benchmarks.measure import Report, median_seconds, peak_megabytes, server
from benchmarks.simulated_fleets import Fleet

COLUMNS = ("asset", "type", "failed_at", "restored_at")


def log_of(orders: int) -> bytes:
    fleet = Fleet(assets=orders // 7, failures=orders, install_dates=False)
    rows = fleet.request(np.random.default_rng(1))["work_orders"]
    lines = (",".join(row.get(column, "") for column in COLUMNS) for row in rows)
    return "\n".join([",".join(COLUMNS), *lines]).encode()


def main() -> int:
    report, small, large = Report("Advice on large logs"), log_of(10_000), log_of(100_000)
    with server() as running, httpx.Client(base_url=running.url, timeout=300, trust_env=False) as client:

        def advise(log: bytes) -> httpx.Response:
            return client.post(
                "/v1/advice/upload", files={"file": log}, data=Fleet().costs
            ).raise_for_status()

        seconds = median_seconds(lambda: advise(small), lambda: advise(large), repeats=3)
        report.note(f"10,000 orders: {seconds[0]:.2f} s; 100,000 orders: {seconds[1]:.2f} s")
        report.at_most("time for 100,000 orders over time for 10,000", seconds[1] / seconds[0], 12)
        report.at_most("the server's peak memory, MB", peak_megabytes(running.process_id), 1000)
        report.note(
            f"true N* {Fleet().losses().argmin() + 1}; {advise(large).json()['groups'][0]['summary']}"
        )
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main())
