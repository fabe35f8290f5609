"""Every operation of the service. A new one is added here and nowhere else."""

from typing import Any

from wearline.operations import advice, failure_count, fits, simulations, working_age
from wearline.operations.declaration import Operation, Policy

POLICIES: tuple[Policy[Any, Any], ...] = (
    failure_count.POLICY,
    *working_age.POLICIES,
)

OPERATIONS: tuple[Operation[Any, Any], ...] = (
    *POLICIES,
    *simulations.OPERATIONS,
    *fits.OPERATIONS,
    *advice.OPERATIONS,
)
