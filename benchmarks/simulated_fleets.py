"""Simulated fleets with a known true model, as work orders. Nothing here uses Wearline."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import numpy as np

_START = datetime(2020, 1, 1)
_STAGES = np.arange(1.0, 2001)
# The simulated plant's own habit. Without one, a geometric process ends in endless failures.
_REPLACED_AT = 20


@dataclass(frozen=True)
class Times:
    """The n-th time has the mean first_mean / (ratio^(n−1)·n^exponent)."""

    first_mean: float
    family: str = "weibull"
    shape: float = 1.5  # sigma, for the lognormal
    ratio: float = 1.0
    exponent: float = 0.0

    def mean(self, n: Any) -> Any:
        return self.first_mean * self.ratio ** (1.0 - n) / n**self.exponent

    def draw(self, rng: np.random.Generator, n: int) -> float:
        if self.family == "weibull":
            return self.mean(n) * rng.weibull(self.shape) / math.gamma(1 + 1 / self.shape)
        if self.family == "gamma":
            return self.mean(n) * rng.gamma(self.shape) / self.shape
        return self.mean(n) * rng.lognormal(-(self.shape**2) / 2, self.shape)


@dataclass(frozen=True)
class Fleet:
    """`spread` is the standard deviation of the log of each unit's own level, in both of its series."""

    working: Times = Times(1500, ratio=1.08)
    repair: Times = Times(8, "lognormal", 0.4, ratio=0.9)
    assets: int = 25
    failures: int = 170
    spread: float = 0.0
    install_dates: bool = True
    costs: dict[str, float] = field(
        default_factory=lambda: {
            "replacement_cost": 30_000,
            "reward_rate": 100,
            "repair_cost_rate": 200,
            "cost_per_repair": 0,
        }
    )

    def losses(self) -> np.ndarray:
        """Cost rate + reward rate of the median unit at N = 1, 2, …, 2000, by Lam's formula."""
        costs, repairs = self.costs, self.repair.mean(_STAGES)
        down = np.append(0, np.cumsum(repairs)[:-1])
        loss = (costs["repair_cost_rate"] + costs["reward_rate"]) * down + costs["replacement_cost"]
        return (loss + costs["cost_per_repair"] * (_STAGES - 1)) / (
            np.cumsum(self.working.mean(_STAGES)) + down
        )

    def _outages(
        self, rng: np.random.Generator, clock: float, until: float
    ) -> Iterator[tuple[float, float, bool]]:
        """(failed, restored, replaced) in hours."""
        while True:
            working_level, repair_level = rng.lognormal(0, self.spread, 2)
            for n in range(1, _REPLACED_AT + 1):
                # Logs hold whole seconds, so no time is shorter than two.
                failed = clock + max(working_level * self.working.draw(rng, n), 2 / 3600)
                if failed > until:
                    return
                clock = failed + max(repair_level * self.repair.draw(rng, n), 2 / 3600)
                yield failed, clock, n == _REPLACED_AT

    def request(self, rng: np.random.Generator) -> dict[str, Any]:
        """Assets enter service at random times. The log ends just after the wanted number of failures."""
        span = 1.5 * self.failures / self.assets * self.working.first_mean
        installs = rng.uniform(0, span / 2, self.assets)
        outages = sorted(
            (*outage, asset)
            for asset, start in enumerate(installs)
            for outage in self._outages(rng, start, 2 * span)
        )[: self.failures]
        end, orders = outages[-1][0] + 1, []
        for failed, restored, replaced, asset in outages:
            order = {"asset": f"A-{asset:05}", "type": "corrective", "failed_at": moment(failed)}
            order |= {"restored_at": moment(restored)} if restored <= end else {}
            orders += [order, order | {"type": "replacement"}] if replaced and restored <= end else [order]
        if self.install_dates:
            orders += [
                {"asset": f"A-{asset:05}", "installed_at": moment(start)}
                for asset, start in enumerate(installs)
                if start < end
            ]
        return {"work_orders": orders, "as_of": moment(end), **self.costs}


def moment(hours: float) -> str:
    return (_START + timedelta(hours=float(hours))).isoformat(timespec="seconds")


def _any_fleet(
    rng: np.random.Generator, working: dict[str, float], repair: dict[str, float], spread: float
) -> Fleet:
    shapes: dict[str, Callable[[], float]] = {
        "weibull": lambda: rng.uniform(1, 3),
        "gamma": lambda: rng.uniform(1, 4),
        "lognormal": lambda: rng.uniform(0.3, 0.9),
    }
    working_family, repair_family = map(str, rng.choice(list(shapes), 2))
    return Fleet(
        working=Times(rng.uniform(800, 3000), working_family, shapes[working_family](), **working),
        repair=Times(rng.uniform(4, 16), repair_family, shapes[repair_family](), **repair),
        assets=int(rng.integers(22, 29)),
        failures=int(rng.integers(155, 186)),
        spread=spread,
        install_dates=bool(rng.integers(2)),
        costs={
            "replacement_cost": 15_000 * 4 ** rng.random(),
            "reward_rate": 100,
            "repair_cost_rate": 200,
            "cost_per_repair": rng.uniform(0, 1000) * int(rng.integers(2)),
        },
    )


def wearing_fleet(rng: np.random.Generator) -> Fleet:
    """Each series is geometric two times in three, and else an α-series. A third of the fleets are uneven."""
    working = {"ratio": rng.uniform(1.03, 1.15)} if rng.integers(3) else {"exponent": rng.uniform(0.15, 0.6)}
    repair = {"ratio": rng.uniform(0.85, 0.97)} if rng.integers(3) else {"exponent": -rng.uniform(0.15, 0.6)}
    return _any_fleet(rng, working, repair, 0.0 if rng.integers(3) else 0.3)


def wear_free_fleet(rng: np.random.Generator) -> Fleet:
    """Half are very uneven, which a pooled fit would take for wear."""
    return _any_fleet(rng, {}, {}, 0.5 * int(rng.integers(2)))
