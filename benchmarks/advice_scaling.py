"""Advice on large simulated logs, uploaded as CSV to a real server with the default limits."""

import csv
import gc
import io
import sys
from datetime import datetime
from functools import partial

import httpx
import numpy as np

from benchmarks.aging_fleets import NOW
from benchmarks.measure import Report, median_seconds, peak_megabytes, server
from benchmarks.simulated_fleets import Fleet

COSTS = {"replacement_cost": 60_000, "reward_rate": 100}


def by_count(orders: int) -> bytes:
    """About 7 orders an asset, with no costs or install dates."""
    fleet = Fleet(assets=orders // 7, failures=orders, install_dates=False)
    rows = fleet.request(np.random.default_rng(1))["work_orders"]
    columns = ("asset", "type", "failed_at", "restored_at")
    return "\n".join(
        [",".join(columns), *(",".join(row.get(one, "") for one in columns) for row in rows)]
    ).encode()


def by_age(orders: int) -> bytes:
    """About 17 orders an asset, whose failures and costs rise with age."""
    rng = np.random.default_rng(1)
    ages = rng.uniform(1, 14, orders // 17)
    asset = rng.choice(len(ages), orders, p=ages**1.5 / (ages**1.5).sum())
    at = ages[asset] * rng.random(orders) ** (1 / 1.5)

    def moments(years: np.ndarray, unit: str) -> list[str]:
        return (
            (np.datetime64(NOW, "s") + (years * 31_557_600).astype(int))
            .astype(f"M8[{unit}]")
            .astype(str)
            .tolist()
        )

    columns = (
        [f"A{number}" for number in asset.tolist()],
        moments(at - ages[asset], "m"),
        moments(at - ages[asset] + rng.gamma(3, 2, orders) / 8766, "m"),
        np.round((1500 + 200 * at) * rng.lognormal(0, 0.6, orders), 2).astype(str).tolist(),
        moments(-ages[asset], "D"),
    )
    return "\n".join(
        ["asset,failed_at,restored_at,cost,installed_at", *map(",".join, zip(*columns, strict=True))]
    ).encode()


def parse(log: bytes) -> list[list[object]]:
    """The file as rows of dates, numbers and text, by the standard library."""
    rows = csv.reader(io.StringIO(log.decode()))
    readers = [
        datetime.fromisoformat if name.endswith("_at") else float if name == "cost" else str
        for name in next(rows)
    ]
    return [[read(cell) if cell else None for read, cell in zip(readers, row, strict=True)] for row in rows]


def main() -> int:
    report = Report("Advice on large logs")
    gc.disable()  # collections would double the time of the parsing that the upload is held against
    with server() as running, httpx.Client(base_url=running.url, timeout=600, trust_env=False) as client:

        def advise(log: bytes) -> httpx.Response:
            return client.post("/v1/advice/upload", files={"file": log}, data=COSTS).raise_for_status()

        for kind in (by_age, by_count):
            log = kind(85_000)
            ours, plain = median_seconds(partial(advise, log), partial(parse, log))
            report.note(
                f"85,000 orders, {kind.__name__}: {ours:.2f} s, against {plain:.3f} s. "
                f"{advise(log).json()['summary']}"
            )
            report.at_most("the whole upload over the standard library's parsing", ours / plain, 10)
        small, large = by_age(100_000), by_age(1_000_000)
        seconds = median_seconds(partial(advise, small), partial(advise, large), repeats=1, warm_ups=0)
        report.note(
            f"100,000 orders: {seconds[0]:.2f} s; 1,000,000 ({len(large) / 1e6:.0f} MB): {seconds[1]:.1f} s"
        )
        report.at_most("time for 1,000,000 orders over time for 100,000", seconds[1] / seconds[0], 15)
        report.at_most("the server's peak memory, MB", peak_megabytes(running.process_id), 2000)
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main())
