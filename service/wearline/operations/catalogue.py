"""Every operation of the service. A new one is added here and nowhere else."""

from typing import Any

from wearline.operations import (
    advice,
    failure_count,
    fits,
    periodic,
    series_system,
    simulations,
    single_hazard,
    technology_change,
    working_age,
)
from wearline.operations.declaration import Operation, Policy

POLICIES: tuple[Policy[Any, Any], ...] = (
    failure_count.POLICY,
    *working_age.POLICIES,
    technology_change.POLICY,
    series_system.POLICY,
    single_hazard.AGE,
    periodic.BLOCK,
    single_hazard.MINIMAL_REPAIR,
    periodic.IMPERFECT_REPAIR,
)

OPERATIONS: tuple[Operation[Any, Any], ...] = (
    *POLICIES,
    *simulations.OPERATIONS,
    *fits.OPERATIONS,
    *advice.OPERATIONS,
)
