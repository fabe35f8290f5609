"""Every operation of the service. A new one is added here and nowhere else."""

from typing import Any

from wearline.operations import (
    advice,
    classic,
    failure_count,
    fits,
    series_system,
    simulations,
    technology_change,
    working_age,
)
from wearline.operations.declaration import Operation, Policy

POLICIES: tuple[Policy[Any, Any], ...] = (
    failure_count.POLICY,
    *working_age.POLICIES,
    technology_change.POLICY,
    series_system.POLICY,
    *classic.POLICIES,
)

OPERATIONS: tuple[Operation[Any, Any], ...] = (
    *POLICIES,
    *simulations.OPERATIONS,
    *fits.OPERATIONS,
    *advice.OPERATIONS,
)
