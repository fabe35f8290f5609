"""A working-age solve with its whole curve, against simulating one point of that curve to 0.1%.

Run with `python -m benchmarks.working_age`.
"""

import math
import statistics
import sys
import time
from contextlib import suppress
from functools import partial
from typing import Any

from benchmarks.measure import Report, median_seconds, peak_megabytes
from wearline.errors import InputError
from wearline.solver.distributions import Distribution, Exponential, Lognormal, Rayleigh, Weibull
from wearline.solver.processes import AlphaSeriesProcess, GeometricProcess, Process
from wearline.solver.simulation import simulate_deteriorating_system
from wearline.solver.system import DeterioratingSystem
from wearline.solver.working_age.policies import solve_age_or_count, solve_working_age

PRECISION = 1e-3
PILOT_CYCLES = 100_000
# Longer simulations are timed at this size and scaled up in proportion.
MOST_TIMED_CYCLES = 300_000


def lam(first: Distribution, a: float, b: float, replacement_cost: float = 3000) -> DeterioratingSystem:
    return machine(GeometricProcess(first, a), b, replacement_cost)


def machine(working: Process, b: float, replacement_cost: float = 3000) -> DeterioratingSystem:
    return DeterioratingSystem(
        working=working,
        repair=GeometricProcess(Exponential(5), b),
        repair_cost_rate=20,
        reward_rate=10,
        replacement_cost=replacement_cost,
    )


RAMUDU = DeterioratingSystem(
    working=AlphaSeriesProcess(Rayleigh(10 / math.sqrt(math.pi / 2)), 0.75),
    repair=GeometricProcess(Rayleigh(25 / math.sqrt(math.pi / 2)), 0.95),
    repair_cost_rate=250,
    reward_rate=1,
    replacement_cost=5000,
)

CASES: list[tuple[str, Any, DeterioratingSystem, dict[str, Any]]] = [
    ("repairs lengthen by 5%", solve_working_age, lam(Exponential(100), 1, 0.95), {}),
    ("repairs double", solve_working_age, lam(Exponential(100), 1, 0.5), {}),
    ("Ramudu's α-series", solve_working_age, RAMUDU, {}),
    ("Lam, capped at 60", solve_working_age, lam(Exponential(100), 1.05, 0.95), {"max_failures": 60}),
    (
        "Weibull, capped at 40",
        solve_working_age,
        lam(Weibull(2, 110), 1.05, 0.95),
        {"max_failures": 40, "failure_replacement_cost": 5000},
    ),
    (
        "age or count",
        solve_age_or_count,
        lam(Exponential(100), 1.15, 0.8, 2500),
        {"failure_replacement_cost": 4500},
    ),
]

# Each uses up the whole allowance of work, or a good part of it, in a different way.
HEAVY = [
    ("long cycles", partial(solve_working_age, lam(Weibull(2, 100), 1, 1 - 2e-8))),
    (
        "almost constant times",
        partial(solve_working_age, lam(Lognormal(4.6, 0.001), 1.001, 0.999), max_failures=900),
    ),
    (
        "every cap, heavy tail",
        partial(
            solve_age_or_count,
            machine(AlphaSeriesProcess(Lognormal(4, 2), 1), 1),
            failure_replacement_cost=9e5,
        ),
    ),
]


def speed_up(
    report: Report, name: str, solver: Any, system: DeterioratingSystem, options: dict[str, Any]
) -> float:
    solve = partial(solver, system, **options)
    optimum = solve().optimum
    simulate = partial(
        simulate_deteriorating_system,
        system,
        n=optimum.n,
        time=optimum.time,
        failure_replacement_cost=options.get("failure_replacement_cost"),
    )
    relative_error = simulate(cycles=PILOT_CYCLES).standard_error / abs(optimum.cost_rate)
    cycles = math.ceil(PILOT_CYCLES * (relative_error / PRECISION) ** 2)
    timed = min(cycles, MOST_TIMED_CYCLES)
    solving, simulating = median_seconds(solve, partial(simulate, cycles=timed))
    simulating *= cycles / timed
    report.note(
        f"{name}: solved in {solving * 1e3:.1f} ms; {cycles:,} cycles take {simulating * 1e3:,.1f} ms"
    )
    return simulating / solving


def main() -> int:
    report = Report("Policy T: solving against simulating")
    ratios = [speed_up(report, *case) for case in CASES]
    report.at_least("median of simulating time / solving time", statistics.median(ratios), 1)
    for name, solve in HEAVY:
        start, outcome = time.process_time(), "refused"
        with suppress(InputError):
            outcome = solve().status
        report.note(f"{name}: {outcome} after {time.process_time() - start:.1f} s of CPU")
    report.at_most("peak memory of the whole process, MB", peak_megabytes(), 200)
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main())
