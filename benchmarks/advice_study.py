"""How good is the advice on simulated fleets whose true model is known? Seeded, so every run agrees.

Usage: python -m benchmarks.advice_study [FLEETS]
"""

import sys
from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.measure import Report
from benchmarks.simulated_fleets import Fleet, wear_free_fleet, wearing_fleet
from wearline.limits import Limits
from wearline.operations.advice.request_schema import AdviceRequest
from wearline.operations.advice.run import ADVICE
from wearline.operations.advice.schema import GroupAdvice

SEED = 1988
FLEETS = 300


def advised(
    kind: Callable[[np.random.Generator], Fleet], count: int, stream: int
) -> Iterator[tuple[Fleet, GroupAdvice]]:
    for number in range(count):
        rng = np.random.default_rng([SEED, stream, number])
        fleet = kind(rng)
        yield fleet, ADVICE.run(AdviceRequest(**fleet.request(rng)), Limits()).groups[0]


def score(fleet: Fleet, group: GroupAdvice) -> tuple[float, ...]:
    """No optimum is costed as never replacing, and no interval is a miss."""
    losses = fleet.losses()
    true_n = int(losses.argmin()) + 1
    n = min((group.optimum and group.optimum.n) or len(losses), len(losses))
    low, high = group.n_interval or (np.inf, None)
    return (
        100 * (losses[n - 1] / losses.min() - 1),
        low <= true_n <= (high or np.inf),
        ((high or np.inf) - low) / true_n if group.n_interval else np.inf,
        group.optimum is not None,
        group.age_policy is not None,
        fleet.spread > 0,
    )


def main(count: int) -> int:
    report = Report(f"Advice on {count} wearing and {count} wear-free simulated fleets")
    scores = np.array([score(*pair) for pair in advised(wearing_fleet, count, 0)])
    excess, held, width, found, by_age, uneven = scores.T
    report.at_most("median excess of cost rate + reward rate over the true optimum, %", np.median(excess), 1)
    report.note(f"75th percentile {np.percentile(excess, 75):.3g}%, 90th {np.percentile(excess, 90):.3g}%")
    report.at_least("intervals that hold the true N*, %", 100 * held.mean(), 85)
    report.note(f"{100 * held[uneven > 0].mean():.1f}% in the {uneven.sum():.0f} uneven fleets")
    report.note(f"median width {np.median(width):.2f} of N*")
    report.note(
        f"{found.sum():.0f} fleets got an optimum; {by_age.sum():.0f} were wrongly given an age model"
    )

    alarms = [
        (group.optimum is not None, bool(group.wear and group.wear.found), fleet.spread > 0)
        for fleet, group in advised(wear_free_fleet, count, 1)
    ]
    optimum, wear, uneven = np.transpose(alarms)
    report.at_most("wear-free fleets that get an optimum, %", 100 * optimum.mean(), 8)
    report.note(f"{100 * optimum[uneven].mean():.1f}% of the {uneven.sum()} uneven fleets")
    report.note(f"the test found wear in {100 * wear.mean():.1f}%")
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else FLEETS))
