"""Whole fleets in one call: against ReLife, against single requests, and as the fleet grows."""

import gc
import json
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import httpx
import numpy as np
import orjson
from relife.lifetime_models import Weibull as RelifeWeibull
from relife.policies import AgeReplacementPolicy
from scipy.integrate import quad
from scipy.optimize import brentq

from benchmarks.measure import TENFOLD, Report, median_seconds, peak_megabytes, server
from benchmarks.single_request import requests_per_second
from wearline.operations.policies.failure_count_schema import LAM
from wearline.solver import AgeReplacement, Weibull
from wearline.solver.age import age_optima
from wearline.solver.numerics import Array

ASSETS = 10_000


def weibull_fleet(count: int) -> Array:
    """Rows of shapes, scales and cost ratios."""
    return np.random.default_rng(0).uniform([1.5, 500, 3], [4, 5000, 20], (count, 3)).T.copy()


FLEET = weibull_fleet(ASSETS)


def age_assets(count: int) -> list[dict[str, Any]]:
    return [
        {
            "lifetime": {"family": "weibull", "shape": shape, "scale": scale},
            "planned_cost": 1,
            "failure_cost": ratio,
        }
        for shape, scale, ratio in weibull_fleet(count).T.tolist()
    ]


def minimal_repair_assets(count: int) -> list[dict[str, Any]]:
    return [
        {"failures": asset["lifetime"], "planned_cost": asset["failure_cost"], "repair_cost": 1}
        for asset in age_assets(count)
    ]


def failure_count_assets(count: int) -> list[dict[str, Any]]:
    draws = np.random.default_rng(0).uniform([1.02, 0.9, 1000], [1.15, 0.99, 6000], (count, 3))
    lam = LAM.request
    return [
        {
            **lam,
            "working": lam["working"] | {"ratio": a},
            "repair": lam["repair"] | {"ratio": b},
            "replacement_cost": cost,
        }
        for a, b, cost in draws.tolist()
    ]


def batch_of(assets: list[dict[str, Any]]) -> dict[str, Any]:
    return {"assets": [{"id": str(index), **asset} for index, asset in enumerate(assets)]}


def poster(url: str, policy: str) -> Callable[[bytes], bytes]:
    client = httpx.Client(
        base_url=url, timeout=300, trust_env=False, headers={"Content-Type": "application/json"}
    )
    return lambda body: client.post(f"/v1/policies/{policy}/batch", content=body).raise_for_status().content


def batch_call(url: str, policy: str, assets: list[dict[str, Any]]) -> Callable[[], Any]:
    """The whole trip: the client writes the JSON, and reads the answer's, with orjson."""
    post, batch = poster(url, policy), batch_of(assets)
    return lambda: orjson.loads(post(orjson.dumps(batch)))


def independent_time(shape: float, scale: float, ratio: float) -> float:
    """The first-order condition, by Brent's method and adaptive quadrature."""

    def condition(time: float) -> float:
        uptime = quad(lambda at: np.exp(-(at**shape)), 0, time, epsabs=0, epsrel=1e-13)[0]
        return float((shape * time ** (shape - 1) * uptime + np.expm1(-(time**shape))) * (ratio - 1) - 1)

    return scale * float(brentq(condition, 0.05, 3, xtol=1e-15))


def relife_times() -> Array:
    shapes, scales, ratios = FLEET
    with warnings.catch_warnings(action="ignore"):
        policy = AgeReplacementPolicy(RelifeWeibull(shapes, 1 / scales))
        return np.ravel(policy.compute_optimal_ar(cf=ratios, cp=1.0))


def our_times() -> Array:
    shapes, scales, ratios = FLEET[:, :, None]
    lifetime = Weibull(shapes, scales)
    return age_optima(
        AgeReplacement(lifetime=lifetime, planned_cost=np.ones_like(ratios), failure_cost=ratios)
    ).time


def against_relife(report: Report) -> None:
    """ReLife has two speeds, and both are shown.

    In a new process, glibc returns its large temporaries to the system at every step. Once a process has
    freed a larger block, glibc keeps them and ReLife is much quicker.
    """
    with ProcessPoolExecutor(1, get_context("spawn")) as new, server() as running:
        in_turns = new.submit(median_seconds, relife_times, our_times, repeats=11).result()
        np.ones(3_000_000)  # Freed at once, which warms this process's heap.
        new_relife, over_http, warm_relife, warm_solver = median_seconds(
            lambda: new.submit(relife_times).result(),
            batch_call(running.url, "age", age_assets(ASSETS)),
            relife_times,
            our_times,
            repeats=11,
        )
    for state, (relife, solver) in (("a new process", in_turns), ("a warm heap", (warm_relife, warm_solver))):
        report.note(f"{state}: ReLife {relife:.3f} s, solver {solver * 1000:.1f} ms, HTTP {over_http:.3f} s")
    report.at_least("age solver, times faster than ReLife with a warm heap", warm_relife / warm_solver, 40)
    report.note(f"age solver, times faster than ReLife in a new process: {in_turns[0] / in_turns[1]:.4g}")
    report.at_least("age over HTTP, times faster than ReLife in a new process", new_relife / over_http, 2)
    report.note(f"age over HTTP, times faster than ReLife with a warm heap: {warm_relife / over_http:.4g}")
    exact = np.array([independent_time(*asset) for asset in FLEET.T])
    report.at_most("worst relative error of T*", float(np.abs(our_times() / exact - 1).max()), 1e-9)
    wrong = np.count_nonzero(~(np.abs(relife_times() / exact - 1) < 0.01))
    report.note(f"ReLife's T* is over 1% out for {wrong} assets")


def against_single_requests(report: Report) -> None:
    assets = failure_count_assets(ASSETS)
    bodies = [json.dumps(asset).encode() for asset in assets[:1000]]
    with server() as running:
        batch, singles = median_seconds(
            batch_call(running.url, "failure-count", assets),
            lambda: requests_per_second(running.port, "/v1/policies/failure-count", bodies, connections=1),
            repeats=3,
        )
    per_asset, per_request = batch / ASSETS, singles / len(bodies)
    report.note(
        f"failure-count: {per_asset * 1e6:.0f} µs per asset in a batch, {per_request * 1e6:.0f} µs singly"
    )
    report.at_least("failure-count batch, times faster per asset", per_request / per_asset, 10)


def growth(report: Report, policy: str, make_assets: Callable[[int], list[dict[str, Any]]]) -> None:
    """From the first byte sent to the last received. The client's own JSON work is left out."""
    few, many = (orjson.dumps(batch_of(make_assets(count))) for count in (ASSETS, 10 * ASSETS))
    with server() as running:
        post = poster(running.url, policy)
        post(few)
        # Ten small calls take as long as one large one, and so meet as much of the machine's noise.
        ten_small, large = median_seconds(
            lambda: all(post(few) for _ in range(10)), lambda: post(many), repeats=3, warm_ups=0
        )
        small = ten_small / 10
        report.note(f"{policy}: {small:.2f} s for 10,000 assets, {large:.2f} s for 100,000")
        report.at_most(f"{policy}, growth in time", large / small, TENFOLD)
        report.at_most(f"{policy}, the server's peak memory in MB", peak_megabytes(running.process_id), 1000)


if __name__ == "__main__":
    gc.disable()  # As timeit does, in this process only: the client's collector is not what is measured.
    fleets = Report("Fleets")
    against_relife(fleets)
    against_single_requests(fleets)
    growth(fleets, "age", age_assets)
    growth(fleets, "minimal-repair", minimal_repair_assets)
    growth(fleets, "failure-count", failure_count_assets)
    sys.exit(fleets.exit_code)
