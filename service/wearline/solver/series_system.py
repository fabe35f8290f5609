"""A series system, replaced at age T or at a critical component's major failure (Waziri and others, 2021)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wearline.errors import InputError
from wearline.solver.distributions import Distribution
from wearline.solver.events import EventCount, MinimalRepairs
from wearline.solver.numerics import saturating
from wearline.solver.periodic import solve_periodic
from wearline.solver.ranges import (
    NOT_NEGATIVE,
    Checked,
    ranges,
    require,
)
from wearline.solver.renewal import RenewalEvents
from wearline.solver.results import Curve, Solution
from wearline.solver.series_costs import SeriesCosts
from wearline.solver.time_search import after_several_failures, end_of_life, find_minimum, times_to_show
from wearline.work import Work

_LARGEST_LOG_TIME = 690


@dataclass(frozen=True, kw_only=True)
class Component(Checked):
    """A minor failure gets a minimal repair. A major one needs a new part, or a new system if critical."""

    name: str
    minor_failures: Distribution | None = None
    repair_cost: float = 0.0
    major_failures: Distribution | None = None
    replacement_cost: float = 0.0
    _ranges = ranges(
        minor_failures=Distribution,
        repair_cost=NOT_NEGATIVE,
        major_failures=Distribution,
        replacement_cost=NOT_NEGATIVE,
    )


@dataclass(frozen=True, kw_only=True)
class SeriesSystem(Checked):
    """The paper charges a non-critical component at its hazard; `exact_renewals` at its renewal rate."""

    components: Sequence[Component]
    planned_cost: float
    failure_cost: float
    exact_renewals: bool = False
    _ranges = ranges(planned_cost=NOT_NEGATIVE, failure_cost=NOT_NEGATIVE)

    def __post_init__(self) -> None:
        super().__post_init__()
        names = [part.name for part in self.components if isinstance(part, Component)]
        require("components", 0 < len(set(names)) == len(self.components), "Components with different names")


@saturating
def solve_series_system(
    system: SeriesSystem,
    strategies: Mapping[str, Collection[str]],
    times: Sequence[float] | None = None,
    *,
    work_factor: float = 1.0,
) -> dict[str, Solution]:
    """The globally best T for each strategy, which is given as the names of its critical components."""
    names = {component.name for component in system.components}
    if unknown := sorted(set().union(*strategies.values()) - names):
        raise InputError("/strategies", f"There is no component named {unknown[0]!r}")
    work = Work(work_factor)
    renewals: dict[Distribution, EventCount] = {}

    def replacements(lifetime: Distribution) -> EventCount:
        if not system.exact_renewals:
            return MinimalRepairs(lifetime)
        if lifetime not in renewals:
            renewals[lifetime] = RenewalEvents(lifetime, work)
        return renewals[lifetime]

    def solve(critical_names: Collection[str]) -> Solution:
        critical: list[Distribution] = []
        charges: list[tuple[float, EventCount]] = []
        for component in system.components:
            if component.minor_failures:
                charges.append((component.repair_cost, MinimalRepairs(component.minor_failures)))
            if component.major_failures and component.name in critical_names:
                critical.append(component.major_failures)
            elif component.major_failures:
                charges.append((component.replacement_cost, replacements(component.major_failures)))
        if critical:
            costs = SeriesCosts(system.planned_cost, system.failure_cost, critical, charges, work)
            return _solve_with_critical(costs, times, min(map(end_of_life, critical)))
        typical_end = min((after_several_failures(events.distribution) for _, events in charges), default=1.0)
        work.spend(3e6 * len(charges), "Send fewer components or strategies.")
        return solve_periodic(system.planned_cost, charges, times, typical_end)

    return {name: solve(critical_names) for name, critical_names in strategies.items()}


def _solve_with_critical(costs: SeriesCosts, times: Sequence[float] | None, typical_end: float) -> Solution:
    optimum = find_minimum(costs.curve, costs.edges[np.abs(costs.edges) < _LARGEST_LOG_TIME], costs.limit)
    if optimum and optimum.time:
        optimum = replace(optimum, cycle_length=float(costs.cycle(np.log([optimum.time]))[0, 0]))
    shown = times_to_show(times, optimum, typical_end)
    curve = Curve(shown, costs.curve(np.log(shown))[0])
    return Solution("optimal" if optimum else "never_replace", optimum, costs.limit, curve)
