"""Example requests for a plan. The data are made up."""

import math
from datetime import date, timedelta

from wearline.operations.shared.examples import Example

_TODAY, _LOG_YEARS = date(2025, 12, 31), 4
_AGES = {f"van {number:02}": 13.0 - number for number in range(1, 12)}


def _day(years_ago: float) -> str:
    return str(_TODAY - timedelta(days=round(365.25 * years_ago)))


# A van fails t / 2 times a year at age t, and so t² / 4 times by then. With repairs at 1,000, a life of T
# years costs 16,000 / T + 250·T a year, which is least at 8. Four vans are older, and the money buys two.
_ORDERS = [
    {"asset": van, "failed_at": _day(ago)}
    for van, age in _AGES.items()
    for count in range(40)
    if 0 < (ago := age - 2 * math.sqrt(count + 0.5)) < _LOG_YEARS
]

VANS = Example(
    name="vans",
    title="Eleven vans over six years, with money for two a year (made-up orders)",
    request={
        "replacement_cost": 16000,
        "cost_per_repair": 1000,
        "years": 6,
        "budget": 32000,
        "time_unit": "years",
        "as_of": str(_TODAY),
        "log_start": _day(_LOG_YEARS),
        "assets": [{"asset": van, "installed_at": _day(age)} for van, age in _AGES.items()],
        "work_orders": _ORDERS,
    },
    known_answer={"/years/0/capital": 32000.0, "/assets/0/id": "van 01", "/back_test/status": "held"},
)

_OWN_FACTS = {
    "van 03": {"keep": "yes"},
    "van 09": {"failure_cost": 500, "yearly_cost": 800},
    "van 11": {"replace_year": 2027},
}
_DIESELS = [
    one | {"group": "diesel", "size": 1} | _OWN_FACTS.get(one["asset"], {}) for one in VANS.request["assets"]
]
EXAMPLES = (
    VANS,
    Example(
        name="fewest-failures",
        title="The same vans: spend the budget on the fewest failures, beside two scenarios",
        request=dict(VANS.request)
        | {
            "objective": "fewest_failures",
            "scenarios": [
                {"name": "lean", "budget": 16000},
                {"name": "at most 30 failures", "max_failures": 30},
            ],
        },
        known_answer={"/years/0/capital": 32000.0, "/scenarios/0/years/0/capital": 16000.0},
    ),
    Example(
        name="successor",
        title="The same vans: a successor with stated costs, one van kept and one committed",
        request=dict(VANS.request)
        | {
            "assets": _DIESELS,
            "replacement_cost_per_size": 14000,
            "min_replacement_cost": 16000,
            "group_costs": {"diesel": {"new_running_costs": [200, 400, 900]}},
        },
        known_answer={"/years/0/capital": 32000.0},
    ),
    Example(
        name="relaid",
        title="The same vans in two groups, of which the older is replaced with the newer, to meet a target",
        request=dict(VANS.request)
        | {
            "assets": [
                one | {"group": "old" if _AGES[one["asset"]] > 7 else "new"} for one in VANS.request["assets"]
            ],
            "group_costs": {"old": {"replace_with": "new"}},
            "budget": 96000,
            "max_failures": 25,
        },
        known_answer={"/groups/1/group": "old"},
    ),
    Example(
        name="service-lives",
        title="A register with set lives, and no log",
        request={
            "as_of": str(_TODAY),
            "years": 5,
            "assets": [
                {
                    "asset": "boiler",
                    "installed_at": "2004-05-01",
                    "service_life": 20,
                    "replacement_cost": 18000,
                },
                {
                    "asset": "lift",
                    "installed_at": "2003-07-01",
                    "service_life": 25,
                    "replacement_cost": 60000,
                },
            ],
        },
        known_answer={"/total/capital": 78000.0, "/assets/1/replace_in/0": 3},
    ),
)
