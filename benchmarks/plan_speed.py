"""Ten-year plans, uploaded to a real server: against an earlier release, against each other, and at scale.

Usage: python -m benchmarks.plan_speed [BREAKS REGISTER]

The logs are simulated. Two files take the place of the simulated water mains, with groups CI and PVC.
"""

import json
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

import httpx
import numpy as np

from benchmarks.aging_fleets import NOW
from benchmarks.measure import (
    RELEASE,
    Report,
    Server,
    median_seconds,
    peak_megabytes,
    released_source,
    server,
)

Files = dict[str, bytes]
PRICES = {"replacement_cost": 60_000, "budget": 1_500_000}
MAINS_PRICES = {
    "replacement_cost": 1e5,
    "replacement_cost_per_size": 1000,
    "cost_per_repair": 1e4,
    "budget": 3e6,
}
RELAID = MAINS_PRICES | {
    "min_replacement_cost": 2e4,
    "group_costs": json.dumps({"CI": {"replace_with": "PVC"}}),
}


def _days(years: np.ndarray) -> np.ndarray:
    return np.datetime64(NOW, "D") + (365.25 * years).astype(int)


def _table(**columns: Any) -> bytes:
    rows = zip(*(np.asarray(column).astype(str).tolist() for column in columns.values()), strict=True)
    return "\n".join([",".join(columns), *map(",".join, rows)]).encode()


def wearing(assets: int, orders: int, groups: int) -> Files:
    """Failures and their costs rise with age, and assets differ."""
    rng, ids = np.random.default_rng(1), np.char.add("A", np.arange(assets).astype(str))
    ages = rng.uniform(1, 14, assets)
    weights = ages**1.8 * rng.gamma(6, 1, assets)
    asset = rng.choice(assets, orders, p=weights / weights.sum())
    at = ages[asset] * rng.random(orders) ** (1 / 1.8)
    costs = np.round((1500 + 200 * at) * rng.lognormal(0, 0.6, orders), 2)
    names = np.char.add("G", (np.arange(assets) % groups).astype(str))
    return {
        "file": _table(asset=ids[asset], failed_at=_days(at - ages[asset]), cost=costs),
        "register": _table(asset=ids, group=names, installed_at=_days(-ages)),
    }


def mains() -> Files:
    """12,196 pipes of 15 materials, with 80 breaks a year for 16 years, mostly on a few of cast iron."""
    rng, count = np.random.default_rng(1), 12_196
    names = np.array(["CI", "DI", "PVC", *(f"M{at}" for at in range(12))])
    kind = rng.choice(15, count, p=[0.2, 0.35, 0.39, *[0.005] * 12])
    ages = rng.uniform(np.where(kind == 0, 45, 1), np.where(kind == 0, 100, 45))
    metres, watched = rng.lognormal(3.4, 1.3, count).round(1) + 0.5, np.minimum(ages, 16)
    weights = metres * watched * np.select([kind == 0, kind == 1], [20, 3], 1) * rng.gamma(0.7, 1, count)
    pipe, ids = (
        rng.choice(count, 1250, p=weights / weights.sum()),
        np.char.add("P", np.arange(count).astype(str)),
    )
    return {
        "file": _table(asset=ids[pipe], failed_at=_days(-watched[pipe] * rng.random(len(pipe)))),
        "register": _table(asset=ids, group=names[kind], installed_at=_days(-ages), size=metres),
    }


def plan(running: Server, files: Files, fields: dict[str, Any]) -> httpx.Response:
    url = f"{running.url}/v1/plans/upload"
    return httpx.post(url, files=files, data=fields, timeout=300, trust_env=False).raise_for_status()


def against_the_release(report: Report, ours: Server, pipes: Files) -> None:
    cases = {
        "the water mains": (pipes, MAINS_PRICES),
        "10,000 orders on 500 assets": (wearing(500, 10_000, 1), PRICES),
        "5,000 assets in 40 groups": (wearing(5000, 40_000, 40), PRICES),
    }
    with released_source() as source, server(source=source) as released:
        for one in (ours, released):
            plan(one, pipes, MAINS_PRICES)  # to warm up
        for name, case in cases.items():
            new, old = median_seconds(
                *(partial(plan, one, *case) for one in (ours, released)), repeats=1, warm_ups=0
            )
            report.at_least(
                f"{name}, {new:.2f} s against {old:.2f} s: times as fast as {RELEASE}", old / new, 3
            )


def against_a_plain_plan(report: Report, ours: Server, pipes: Files) -> None:
    fleet = wearing(500, 10_000, 1)
    budgets = [{"name": str(at), "budget": at * 5e5} for at in range(1, 6)]
    prices = [{"name": str(at), "replacement_cost": at * 2e4} for at in range(1, 6)]
    for name, scenarios in (("budgets", budgets), ("prices", prices)):
        one, five = median_seconds(
            *(
                partial(plan, ours, fleet, PRICES | {"scenarios": json.dumps(scenarios[:count])})
                for count in (1, 5)
            )
        )
        report.at_most(f"five scenarios of {name} over one, {five:.2f} s against {one:.2f} s", five / one, 2)
    plain, aimed = median_seconds(
        *(partial(plan, ours, pipes, RELAID | aim) for aim in ({}, {"max_failures": 60})), repeats=3
    )
    report.at_most(
        f"the mains with a target over without, {aimed:.2f} s against {plain:.2f} s", aimed / plain, 2
    )


def at_scale(report: Report) -> None:
    peaks = {}
    for groups in (4, 400):
        with server() as fresh:
            files, start = wearing(50_000, 400_000, groups), time.perf_counter()
            plan(fresh, files, PRICES | {"budget": 1.5e7})
            peaks[groups] = peak_megabytes(fresh.process_id)
            seconds = time.perf_counter() - start
            report.note(f"50,000 assets in {groups} groups: {seconds:.0f} s, {peaks[groups]:.0f} MB")
    report.at_most("the server's peak memory with 400 groups, MB", peaks[400], 2000)
    report.note(f"each further group adds {(peaks[400] - peaks[4]) / 396:.2f} MB")


def main(*paths: str) -> int:
    report = Report("Ten-year plans")
    pipes = {part: Path(path).read_bytes() for part, path in zip(("file", "register"), paths, strict=False)}
    with server() as ours:
        against_the_release(report, ours, pipes or mains())
        against_a_plain_plan(report, ours, pipes or mains())
    at_scale(report)
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
