"""How often a report's 90% bounds hold the truth, and how often it finds a trend, in simulated logs.

    python -m benchmarks.report_bounds [FLEETS]

Each log is written as CSV and read as an upload is. The truth is each asset's long-run MTBF, MTTR and
availability; for the fleet, those of these very assets together.
"""

import sys
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from benchmarks.measure import Report
from wearline.records import ReadingOptions, histories_from_file
from wearline.reliability.figures import reliability

START, HOURS = np.datetime64("2023-01-01T00:00:00"), 2 * 8760
OPTIONS = ReadingOptions(log_start=datetime(2023, 1, 1), as_of=datetime(2024, 12, 31))
# Bunches that began before the log reach into it.
LEAD_IN = 2000


@dataclass(frozen=True)
class Fleet:
    assets: int
    failures: float  # of a typical asset, in the two years
    spread: float = 0.0  # the standard deviation of the assets' log rates
    repeats: float = 0.0  # failures that follow each fresh one within days
    storms: float = 0.0  # the share of failures that come in 40 storms across the fleet
    sigma: float = 0.8  # of the lognormal repair times


FLEETS = {
    "by chance": Fleet(20, 8),
    "one asset": Fleet(1, 15),
    "few failures": Fleet(6, 3),
    "unlike assets": Fleet(30, 8, spread=0.8),
    "repeat failures": Fleet(20, 15, repeats=1.5),
    "one asset, repeat failures": Fleet(1, 40, repeats=1.5),
    "storms": Fleet(40, 8, storms=0.5),
    "all of those, and wild repair times": Fleet(30, 15, spread=0.6, repeats=1, storms=0.3, sigma=1.3),
}


def simulate(fleet: Fleet, random: np.random.Generator) -> tuple[bytes, np.ndarray, np.ndarray]:
    """The log, and each asset's failures per hour and mean repair time. None fails while down."""
    rates = fleet.failures / HOURS * random.lognormal(0, fleet.spread, fleet.assets)
    means = 6 * random.lognormal(0, fleet.spread / 2, fleet.assets)
    span, lines = HOURS + LEAD_IN, ["asset,failed_at,restored_at"]
    storms = random.uniform(-LEAD_IN, HOURS, random.poisson(40))
    for asset, (rate, mean) in enumerate(zip(rates, means, strict=True)):
        fresh = rate * span / (1 + fleet.repeats)
        struck = storms.repeat(random.poisson(fresh * fleet.storms / 40, len(storms)))
        alone = random.uniform(-LEAD_IN, HOURS, random.poisson(fresh * (1 - fleet.storms)))
        times = np.append(alone, struck + random.exponential(24, len(struck)))
        again = times.repeat(random.geometric(1 / (1 + fleet.repeats), len(times)) - 1)
        times = np.sort(np.append(times, again + random.exponential(100, len(again))))
        times = times[times > 0]
        repairs = mean * random.lognormal(-(fleet.sigma**2) / 2, fleet.sigma, len(times))
        ends = times + repairs.cumsum()
        stamps = (START + (3600 * hours).astype("timedelta64[s]") for hours in (ends - repairs, ends))
        lines += [f"A{asset:03},{start},{end}" for start, end in zip(*stamps, strict=True)]
    return "\n".join(lines).encode(), rates, means


def study(fleet: Fleet, trials: int) -> dict[str, float]:
    random, found = np.random.default_rng(1), defaultdict[str, list[bool]](list)
    register = "\n".join(["asset,group", *(f"A{asset:03},all" for asset in range(fleet.assets))]).encode()
    for _ in range(trials):
        text, rates, means = simulate(fleet, random)
        log = histories_from_file(text, OPTIONS, register=register)
        report, up = reliability(log, log.starts_at), 1 / (1 + rates * means)
        whole = up.sum() / (up @ rates), (1 - up).sum() / (up @ rates), up.mean()
        levels = {"fleet": (report.fleet, whole), "asset": (report.assets, (1 / rates, means, up))}
        for level, (figures, truths) in list(levels.items())[: fleet.assets]:
            for name, truth in zip(("mtbf", "mttr", "availability"), truths, strict=True):
                bounds = getattr(figures, name)
                holds = (bounds.low <= truth) & ~(bounds.high < truth)
                found[f"{level} {name}"] += holds[~np.isnan(bounds.low)].tolist()
            found[f"{level} trend"] += (figures.scatter.trend != 0).tolist()
    return {name: float(np.mean(values)) for name, values in found.items()}


def main(trials: int = 200) -> int:
    report = Report(f"Bounds of the reliability report: {trials} logs of each kind")
    covered, trends = [], []
    for title, fleet in FLEETS.items():
        shares = study(fleet, trials)
        report.note(f"{title}: " + ", ".join(f"{name} {share:.1%}" for name, share in shares.items()))
        for name, share in shares.items():
            (trends if name.endswith("trend") else covered).append(share)
    report.at_least("the least coverage", min(covered), 0.85)
    report.at_most("the greatest coverage", max(covered), 0.97)
    report.at_most("the most trends where there is none", max(trends), 0.08)
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
