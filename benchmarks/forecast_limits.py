"""The work limit on small forecasts that are slow to compute: each ends in time, or is refused at once.

python -m benchmarks.forecast_limits [all]
"""

import sys
import time
from itertools import product

from benchmarks.measure import Report
from wearline.limits import Limits
from wearline.operations.plans.forecast import make_forecast
from wearline.operations.plans.forecast_schema import ForecastRequest
from wearline.work import TooMuchWorkError

# Each has a mean life of about 1.
LIFETIMES = [
    {"family": "gamma", "shape": 0.3, "scale": 3.3},
    {"family": "gamma", "shape": 0.05, "scale": 20},
    {"family": "weibull", "shape": 0.3, "scale": 0.1},
    {"family": "lognormal", "mu": 0, "sigma": 0.05},
    {
        "family": "mixture",
        "components": [{"share": 0.3, "shape": 0.7, "scale": 0.1}, {"share": 0.7, "shape": 5, "scale": 1.5}],
    },
]


def seconds(request: dict) -> tuple[float, bool]:
    """And whether it was answered."""
    start = time.process_time()
    try:
        make_forecast(ForecastRequest(**request), Limits())
    except TooMuchWorkError:
        return time.process_time() - start, False
    return time.process_time() - start, True


def main(whole: bool) -> int:
    report, answered, refused, tiny = Report("Forecasts at the work limit"), [], [], []
    for lifetime, lives, count in product(
        LIFETIMES[: None if whole else 1], (30, 3000, 30_000, 1e6), (1, 400)
    ):
        request = {
            "assets": [{"id": "a", "lifetime": lifetime, "age": 2, "count": count}],
            "period": lives / 10,
        }
        took, has_answer = seconds(request | {"lead_time": lives / 100})
        (answered if has_answer else refused).append(took)
        tiny += [took] * (lifetime["family"] == "gamma" and lives <= 3000)
        report.note(
            f"{lifetime['family']}, {count} units for {lives:,g} lives: {took:.1f} s"
            + ", refused" * (not has_answer)
        )
    report.at_most("a gamma shape under 1, for up to 3,000 lives, seconds", max(tiny), 5)
    report.at_most("the slowest answer, seconds", max(answered), 60)
    report.at_most("the slowest refusal, seconds", max(refused), 1)
    return report.exit_code


if __name__ == "__main__":
    sys.exit(main("all" in sys.argv))
