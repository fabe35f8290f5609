"""An example request for a reliability report. The data are made up."""

from datetime import datetime, timedelta

from wearline.operations.shared.examples import Example

# Asset, start, hours down, component, cause and cost.
_FAILURES = (
    ("P-1", "2025-01-14T06:00", 5, "seal", "wear", 620),
    ("P-1", "2025-03-02T21:00", 7, "seal", "dry running", 840),
    ("P-1", "2025-04-19T10:00", 4, "seal", "dry running", 590),
    ("P-1", "2025-06-27T03:00", 16, "bearing", "misalignment", 2150),
    ("P-1", "2025-08-30T14:00", 6, "seal", "dry running", 700),
    ("P-1", "2025-11-21T08:00", 10, "coupling", "misalignment", 980),
    ("P-2", "2025-02-20T13:00", 3, "seal", "wear", 560),
    ("P-2", "2025-10-06T17:00", 21, "motor", "overload", 3400),
    ("F-1", "2025-05-11T09:00", 2, "belt", "wear", 180),
    ("F-1", "2025-12-09T11:00", 6, "bearing", "wear", 730),
)
_GROUPS = {"P-1": "pumps", "P-2": "pumps", "P-3": "pumps", "F-1": "fans"}

PUMP_ORDERS = Example(
    name="pumps",
    title="A year of three pumps and a fan, one of which never failed (made-up orders)",
    request={
        "log_start": "2025-01-01",
        "as_of": "2026-01-01T00:00",
        "work_orders": [
            *(
                {
                    "asset": asset,
                    "type": "corrective",
                    "failed_at": start,
                    "restored_at": f"{datetime.fromisoformat(start) + timedelta(hours=hours):%Y-%m-%dT%H:%M}",
                    "component": component,
                    "cause": cause,
                    "cost": cost,
                }
                for asset, start, hours, component, cause, cost in _FAILURES
            ),
            {"asset": "P-3", "type": "preventive", "failed_at": "2025-07-15T08:00", "cost": 450},
        ],
        "assets": [{"asset": asset, "group": group} for asset, group in _GROUPS.items()],
    },
    # Four assets for 8,760 hours each, down for 80 in all. With no failure the bound is 8,760 / ln 20.
    known_answer={
        "/fleet/mtbf/estimate": 3496.0,
        "/fleet/mttr/estimate": 8.0,
        "/fleet/planned_cost": 450.0,
        "/assets/3/mtbf/low": 2924.159838,
        "/pareto/components/0/name": "seal",
    },
)
