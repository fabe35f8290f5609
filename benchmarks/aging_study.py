"""What does following the advice waste on simulated fleets that wear by age or use? Seeded.

Usage: python -m benchmarks.aging_study [FLEETS]
"""

import sys
from collections.abc import Callable, Iterator

import numpy as np
from scipy import optimize

from benchmarks.aging_fleets import AGES, WEAR_FREE, WEARING, AgingFleet, bad_actors
from benchmarks.measure import Report
from wearline.limits import Limits
from wearline.operations.advice.request_schema import AdviceRequest
from wearline.operations.advice.run import ADVICE
from wearline.operations.advice.schema import AdviceAnswer, AssetAdvice

SEED = 1960
FLEETS = 100
YEARS = 5


def best_rate(fleet: AgingFleet, use: float) -> float:
    """The long-run yearly cost of a rule that knows each new asset's level, and so its best life."""
    levels, counts = np.unique(fleet.levels, return_counts=True)
    spent = fleet.price + levels[:, None] * fleet.spent_by(1, use)
    return optimize.brentq(lambda rate: (spent - rate * AGES).min(axis=1) @ counts, 0, 1e7)


def true_life(fleet: AgingFleet) -> float:
    """Of an asset of mean level and median use."""
    spent = fleet.spent_by(fleet.levels.mean(), np.median(fleet.uses))
    return AGES[1 + np.argmin((fleet.price + spent[1:]) / AGES[1:])]


def wait(fleet: AgingFleet, number: int, asset: AssetAdvice, answer: AdviceAnswer) -> float:
    """The years until the advice replaces it. A next failure comes on time, and is still paid for."""
    years = (asset.replace_by - answer.as_of).days / 365.25 if asset.replace_by else np.inf
    if asset.action == "replace_at_next_failure":
        age, failures = fleet.ages[number], fleet.failures_by(number)
        return min(years, np.interp(np.interp(age, AGES, failures) + 1, failures, AGES) - age)
    return years


def waste(fleet: AgingFleet, answer: AdviceAnswer) -> float:
    """The expected cost of five years of advice, then the best rule, over the best rule throughout."""
    optimum, wasted, whole = answer.groups[0].optimum, 0.0, 0.0
    rates = {use: best_rate(fleet, use) for use in set(fleet.uses)}

    def excess(spent: np.ndarray, rate: float, age: float, years: float, room: float) -> float:
        """Of keeping an asset for `years`, or if that is over `room`, for at least that long."""
        net = spent - rate * AGES
        chosen = np.interp(age + years, AGES, net) if years < room else net[age + room <= AGES].min()
        return max(chosen - net[age <= AGES].min(), 0)

    for asset in answer.assets:
        number = int(asset.id.removeprefix("A-"))
        use, years = fleet.uses[number], wait(fleet, number, asset, answer)
        wasted += excess(
            fleet.spent_by(fleet.levels[number], use), rates[use], fleet.ages[number], years, YEARS
        )
        life = (optimum.time or optimum.cycle_length) if optimum else np.inf
        life *= np.median(fleet.uses) / use if optimum and optimum.meter else 1
        while years < YEARS:
            wasted += excess(fleet.spent_by(fleet.levels.mean(), use), rates[use], 0, life, YEARS - years)
            years += life
        whole += YEARS * rates[use]
    return 100 * wasted / whole


def advised(
    kind: Callable[[np.random.Generator], AgingFleet], count: int, stream: int
) -> Iterator[tuple[AgingFleet, AdviceAnswer]]:
    for number in range(count):
        rng = np.random.default_rng([SEED, stream, number])
        fleet = kind(rng)
        yield fleet, ADVICE.run(AdviceRequest(**fleet.request(rng)), Limits())


def main(count: int) -> int:
    report = Report(f"Advice on {count} simulated fleets of each kind, about 60 assets each")
    for stream, (name, kind) in enumerate(WEARING.items()):
        wastes, held, bases = [], [], []
        for fleet, answer in advised(kind, count, stream):
            low, high = answer.groups[0].time_interval or (np.inf, None)
            wastes.append(waste(fleet, answer))
            held.append(low <= true_life(fleet) <= (high or np.inf))
            bases.append(str(answer.groups[0].basis))
        report.at_most(f"{name}: median waste, %", np.median(wastes), 3 if kind is bad_actors else 1)
        report.at_least("    time_interval holds the true life, %", 100 * np.mean(held), 85)
        chosen = ", ".join(f"{basis} {bases.count(basis)}" for basis in sorted(set(bases)))
        report.note(f"90th percentile of waste {np.percentile(wastes, 90):.2g}%; basis: {chosen}")
    for stream, (name, kind) in enumerate(WEAR_FREE.items(), len(WEARING)):
        groups = [answer.groups[0] for _, answer in advised(kind, 3 * count, stream)]
        report.at_most(
            f"{name}: fleets that get an optimum, %", 100 * np.mean([bool(one.optimum) for one in groups]), 8
        )
        report.note(
            f"of {len(groups)}; wear was found in {100 * np.mean([one.wear.found for one in groups]):.1f}%"
        )
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else FLEETS))
