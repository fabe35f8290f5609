"""The policies. Each has a module that declares and runs it, and a schema."""

from typing import Any

from wearline.operations.declaration import Policy
from wearline.operations.policies import (
    economic_life,
    failure_count,
    failure_finding,
    periodic,
    series_system,
    single_hazard,
    technology_change,
    working_age,
)

POLICIES: tuple[Policy[Any, Any], ...] = (
    failure_count.POLICY,
    *working_age.POLICIES,
    technology_change.POLICY,
    series_system.POLICY,
    single_hazard.AGE,
    periodic.BLOCK,
    single_hazard.MINIMAL_REPAIR,
    periodic.IMPERFECT_REPAIR,
    failure_finding.POLICY,
    economic_life.POLICY,
)
