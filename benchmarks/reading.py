"""Reading simulated logs into arrays, against the standard library's parsing and an earlier release."""

import csv
import io
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import httpx
import numpy as np

from benchmarks.measure import RELEASE, Report, peak_megabytes, released_source, server
from wearline.limits import Limits
from wearline.records import histories_from_file

LIMITS = Limits()
SOURCE = Path(__file__).parents[1] / "service"
TIMED_READING = """
import pathlib, sys, time
from wearline.records import histories_from_file
log = pathlib.Path(sys.argv[1]).read_bytes()
start = time.process_time()
histories_from_file(log, max_rows=len(log))
print(time.process_time() - start)
"""


def log_of(orders: int) -> bytes:
    """Seven orders for each asset over five years, unsorted, and hardly a time or cost twice."""
    rng = np.random.default_rng(1)
    start = np.datetime64("2020-01-01T00:00:00") + rng.integers(0, 5 * 365 * 86_400, orders)
    columns = (
        np.char.add("WO", np.arange(orders).astype(str)),
        np.char.add("A-", rng.integers(1, orders // 7, orders).astype(str)),
        rng.choice(["corrective", "preventive"], orders, p=[0.9, 0.1]),
        start.astype(str),
        (start + rng.lognormal(10, 0.7, orders).astype(int)).astype(str),
        rng.lognormal(7, 1, orders).round(2).astype(str),
    )
    lines = map(",".join, zip(*(map(str, column) for column in columns), strict=True))
    return "\n".join(["order,asset,type,failed_at,restored_at,cost", *lines]).encode()


def widened(log: bytes, columns: int) -> bytes:
    """With further columns that mean nothing to the reader: short codes, and a remark.

    The remark's quotes and its sign beyond Latin-1 are what take the most memory.
    """
    header, *lines = log.split(b"\n")
    codes = np.random.default_rng(2).integers(0, 10_000, (5_000, columns - header.count(b",") - 2))
    remark = ',"Dichtung prüfen, 5 €"'.encode()
    tails = ["".join(f",v{code}" for code in row).encode() + remark for row in codes]
    header += "".join(f",extra {at}" for at in range(codes.shape[1] + 1)).encode()
    return b"\n".join([header, *(line + tails[at % len(tails)] for at, line in enumerate(lines))])


def upload_wide_log(report: Report) -> None:
    log = widened(log_of(300_000), 60)
    with server() as running:
        start = time.perf_counter()
        form = {"replacement_cost": "30000"}
        answer = httpx.post(
            f"{running.url}/v1/advice/upload", files={"file": log}, data=form, timeout=600, trust_env=False
        )
        answer.raise_for_status()
        report.note(
            f"300,000 rows of 60 columns, {len(log) / 1e6:.0f} MB: {time.perf_counter() - start:.1f} s"
        )
        report.at_most("the server's peak memory for that, MB", peak_megabytes(running.process_id), 1500)


def parse(log: bytes) -> None:
    rows = csv.reader(io.StringIO(log.decode()))
    next(rows)
    for _, _, _, start, end, cost in rows:
        datetime.fromisoformat(start), datetime.fromisoformat(end), float(cost)


def read(log: bytes) -> None:
    assert len(log) < LIMITS.max_body_bytes
    histories_from_file(log, max_rows=LIMITS.max_orders)


def processor_seconds(*runs: Callable[[], None], repeats: int) -> list[float]:
    """Medians. The runs take turns, so that all meet the same noise."""
    seconds: list[list[float]] = [[] for _ in runs]
    for _ in range(repeats):
        for run, times in zip(runs, seconds, strict=True):
            start = time.process_time()
            run()
            times.append(time.process_time() - start)
    return list(map(statistics.median, seconds))


def compare_with_release(report: Report, log: bytes) -> None:
    """Each reads in a fresh process, and they take turns."""
    with released_source() as old:
        (path := old.with_name("log.csv")).write_bytes(log)

        def seconds(source: Path) -> float:
            environment = os.environ | {"PYTHONPATH": str(source)}
            return float(
                subprocess.check_output([sys.executable, "-c", TIMED_READING, path], env=environment)
            )

        ours, released = np.median([[seconds(SOURCE), seconds(old)] for _ in range(3)], axis=0)
    report.note(f"1,000,000 orders in a fresh process: {ours:.2f} s; release {RELEASE}: {released:.2f} s")
    report.at_most("time over that of the release", ours / released, 0.5)


def main() -> int:
    report, log = Report("Reading work orders"), log_of(85_000)
    ours, plain = processor_seconds(lambda: read(log), lambda: parse(log), repeats=7)
    report.note(f"85,000 orders: {ours:.3f} s; the standard library: {plain:.3f} s")
    report.at_most("time over that of the standard library", ours / plain, 5)
    small, large = log_of(100_000), log_of(1_000_000)
    seconds = processor_seconds(lambda: read(small), lambda: read(large), repeats=3)
    report.note(
        f"100,000 orders: {seconds[0]:.2f} s; 1,000,000 ({len(large) / 1e6:.0f} MB): {seconds[1]:.2f} s"
    )
    report.at_most("time for 1,000,000 orders over time for 100,000", seconds[1] / seconds[0], 15)
    report.at_most("peak memory, MB", peak_megabytes(), 1500)
    compare_with_release(report, large)
    upload_wide_log(report)
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main())
