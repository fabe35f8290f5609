"""An example request for advice. The data are made up."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from wearline.operations.shared.examples import Example

# Each compressor's working times and repair times, in hours. The last repair of C-1 is still open.
_HISTORIES = {
    "C-1": ((1320, 760, 1150, 540, 820, 390, 460, 210), (5, 8, 6, 11, 9, 14, 12, None)),
    "C-2": ((880, 1410, 620, 930, 350, 570, 410), (7, 4, 9, 8, 13, 10, 17)),
    "C-3": ((1650, 990, 480, 1310, 640), (4, 6, 10, 7, 12)),
    "C-4": ((2100, 1240, 1530), (6, 5, 9)),
}


def _orders() -> Iterator[dict[str, str]]:
    installed = datetime(2025, 1, 6)
    for asset, (gaps, repairs) in _HISTORIES.items():
        clock = installed
        for gap, repair in zip(gaps, repairs, strict=True):
            clock += timedelta(hours=gap)
            order = {
                "asset": asset,
                "installed_at": f"{installed:%Y-%m-%d}",
                "failed_at": f"{clock:%Y-%m-%dT%H:%M}",
            }
            if repair:
                clock += timedelta(hours=repair)
                order["restored_at"] = f"{clock:%Y-%m-%dT%H:%M}"
            yield order


COMPRESSOR_ORDERS = Example(
    name="compressors",
    title="Four compressors that wear, one of them down now (made-up orders)",
    request={
        "replacement_cost": 12000,
        "reward_rate": 150,
        "repair_cost_rate": 200,
        "work_orders": list(_orders()),
    },
    known_answer={"/groups/0/failures": 23, "/assets/0/id": "C-1"},
)

QUOTED_ORDERS = Example(
    name="quotes",
    title="The same compressors, with a quote for a repair and one for an overhaul (made-up orders)",
    request=dict(COMPRESSOR_ORDERS.request)
    | {
        "quotes": {"C-1": {"cost": 13000}, "C-4": {"cost": 2000, "age_after": 0.1}},
        "payback_years": 3,
        "count_planned_work": True,
    },
    # No repair is worth more than a new compressor.
    known_answer={"/assets/0/id": "C-1", "/assets/0/quote/worth_it": False},
)
