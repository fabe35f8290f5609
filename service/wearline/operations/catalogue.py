"""Every operation of the service. Routes, uploads, charts, downloads and the spec all derive from these."""

from typing import Any

from wearline.operations import fits, plans
from wearline.operations.advice.run import ADVICE
from wearline.operations.declaration import Operation
from wearline.operations.policies import POLICIES
from wearline.operations.reports.run import REPORT
from wearline.operations.simulations import run as simulations

OPERATIONS: tuple[Operation[Any, Any], ...] = (
    *POLICIES,
    *simulations.OPERATIONS,
    *fits.OPERATIONS,
    REPORT,
    ADVICE,
    *plans.OPERATIONS,
)
