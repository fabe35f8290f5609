"""Is anything replaced in simulated fleets that only look as if they wear? Seeded.

Usage: python -m benchmarks.not_wear_study [FLEETS]
"""

import sys

import numpy as np

from benchmarks.aging_fleets import moment
from benchmarks.measure import Report
from benchmarks.not_wear import WORLDS, Request
from benchmarks.plan_study import planned

SEED = 1987
FLEETS = 100


def outcome(request: Request) -> tuple[bool, bool, float]:
    """Whether any asset is to go, whether wear was found, and the forecast over the latest year's pace."""
    answer, dates = planned(request), [order["failed_at"] for order in request["work_orders"]]
    years = min(1, (answer.as_of.replace(tzinfo=None) - np.datetime64(min(dates)).item()).days / 365.25)
    return (
        any(asset.action.startswith("replace") for asset in answer.assets),
        answer.groups[0].status == "optimal",
        answer.years[0].failures.mean * years / sum(date > moment(-1) for date in dates),
    )


def main(count: int) -> int:
    report = Report(f"Advice on {count} simulated fleets of each kind, in which no replacement pays")
    for stream, (name, world) in enumerate(WORLDS.items()):
        generators = (np.random.default_rng([SEED, stream, number]) for number in range(count))
        replaced, optimal, ratios = zip(*(outcome(world(rng)) for rng in generators), strict=True)
        report.at_most(f"{name}: fleets with a replacement, %", 100 * np.mean(replaced), 8)
        low, middle, high = np.percentile(ratios, [0, 50, 100])
        report.note(
            f"{100 * np.mean(optimal):.0f}% get an optimum; the forecast is {middle:.2f} times the latest "
            f"year's pace ({low:.2f} to {high:.2f})"
        )
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else FLEETS))
