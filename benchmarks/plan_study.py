"""Do a plan's intervals hold, and does its back-test cry wolf? On simulated fleets, seeded.

Usage: python -m benchmarks.plan_study [FLEETS]
"""

import sys
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from benchmarks.aging_fleets import WEAR_FREE, WEARING, AgingFleet, moment
from benchmarks.measure import Report
from benchmarks.simulated_fleets import wearing_fleet
from wearline.limits import Limits
from wearline.operations.plans.plan import PLAN
from wearline.operations.plans.plan_request import PlanRequest
from wearline.operations.plans.plan_schema import PlanAnswer

SEED = 1913
FLEETS = 100


def parts(rng: np.random.Generator, replace_at: float = np.inf) -> dict[str, Any]:
    """Nine years of 40 seals with gamma lives of mean 3 years, which are replaced at failure or at an age."""
    orders = []
    for seal in range(40):
        name, clock = f"S-{seal}", -9.0
        orders.append({"asset": name, "installed_at": moment(clock)})
        while (clock := clock + min(life := rng.gamma(5, 3 / 5), replace_at)) < 0:
            kind = "corrective" if life < replace_at else "replacement"
            orders.append({"asset": name, "failed_at": moment(clock), "type": kind})
    costs = {"replacement_cost": 500, "cost_per_repair": 4000, "replaced_at_failure": True}
    return {"work_orders": orders, "as_of": moment(0), "time_unit": "years", **costs}


OTHER_BASES: dict[str, Callable[[np.random.Generator], dict[str, Any]]] = {
    "wear by the count of repairs": lambda rng: wearing_fleet(rng).request(rng),
    "parts, replaced at failure": parts,
    "parts, also replaced by age": lambda rng: parts(rng, 3),
}


def planned(request: dict[str, Any]) -> PlanAnswer:
    return PLAN.run(PlanRequest(**request, years=1, budget=0), Limits())


def next_year(fleet: AgingFleet, rng: np.random.Generator) -> tuple[bool, float, str]:
    """Whether its failures fell inside, the width over Poisson's, and the back-test's status."""
    ages = fleet.failure_ages(rng)
    answer = planned(fleet.request(rng, ages))
    actual = sum(int((own > now).sum()) for own, now in zip(ages, fleet.ages, strict=True))
    forecast = answer.years[0].failures
    low, high = stats.poisson.ppf([0.05, 0.95], forecast.mean)
    return (
        forecast.low <= actual <= forecast.high,
        (forecast.high - forecast.low) / (high - low),
        answer.back_test.status,
    )


def report_back_tests(report: Report, statuses: Counter[str]) -> None:
    report.at_most("    back-tests that missed, %", 100 * statuses["missed"] / statuses.total(), 5)
    report.note(", ".join(f"{status} {count}" for status, count in sorted(statuses.items())))


def main(count: int) -> int:
    report = Report(f"Plans for {count} simulated fleets of each kind")
    for stream, (name, kind) in enumerate((WEARING | WEAR_FREE).items()):
        generators = (np.random.default_rng([SEED, stream, number]) for number in range(count))
        held, widths, statuses = zip(*(next_year(kind(rng), rng) for rng in generators), strict=True)
        report.at_least(f"{name}: next year inside, %", 100 * np.mean(held), 85)
        report.at_most("    median width over Poisson's", np.median(widths), 2)
        report_back_tests(report, Counter(statuses))
    for stream, (name, request) in enumerate(OTHER_BASES.items(), len(WEARING | WEAR_FREE)):
        generators = (np.random.default_rng([SEED, stream, number]) for number in range(count))
        report.note(name)
        report_back_tests(report, Counter(planned(request(rng)).back_test.status for rng in generators))
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else FLEETS))
