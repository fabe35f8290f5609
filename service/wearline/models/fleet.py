"""The models of a whole log: one for each group, and what each would have forecast at the log's cuts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wearline.models.by_age import AgeFit
from wearline.models.by_count import CountFit
from wearline.models.fleet_level import FleetLevel
from wearline.models.interface import NEXT_YEAR, Model
from wearline.models.rolling import Estimate
from wearline.models.times import GroupTimes
from wearline.models.virtual_age import VirtualAgeFit
from wearline.models.watch import Watch
from wearline.solver.numerics import Array, Indices, Mask, saturating

# Assets come and go if this share of those that failed in the last window had never been seen before.
_NEWCOMERS = 0.02
# An asset is silent if it has more likely than this gone.
_SILENT = 0.9


@dataclass(frozen=True)
class GroupModel:
    name: str | None
    model: Model
    times: GroupTimes
    p_values: list[float]  # of each test for wear; none without enough data
    by_count: CountFit | None = None
    by_virtual_age: VirtualAgeFit | None = None
    # Its units' failures after each cut, if a model of the times carries the wear and had earned that by
    # then.
    trials: tuple[Array | None, ...] = ()

    @property
    def assets(self) -> Indices:
        return self.times.watch.assets_of[self.times.group]

    @property
    def failures(self) -> int:
        return len(self.times.watch.failures_of[self.times.group])

    @property
    def p_value(self) -> float:
        """For wear of any kind (Bonferroni)."""
        return min(1.0, len(self.p_values) * min(self.p_values))

    @property
    def unknown_starts(self) -> int:
        """How many of its assets may have had failures before the log."""
        return int((~self.times.watch.log.units.start_known[self.times.units]).sum())


@dataclass(frozen=True)
class FleetForecast:
    """What turns the sum of the assets' forecasts into the fleet's, at one date."""

    level: FleetLevel
    has_turnover: bool
    scale: float  # of the fleet as it will be, over the assets that are known


@dataclass(frozen=True)
class Hindcast:
    """What the method would have said at a cut, for the window after it. Arrays are by unit."""

    edges: Array  # of the window's periods
    fleet: FleetForecast
    failures: Array
    each_cost: Array  # of one failure, by the log


@dataclass(frozen=True)
class FleetModel:
    watch: Watch
    by_age: AgeFit
    groups: list[GroupModel]
    costs: Array  # by failure, at today's prices; NaN if unknown or mistyped
    typos: Indices
    quiet_since: Array  # by unit

    @cached_property
    def silent(self) -> Mask:
        """By asset."""
        return self.by_age.presence[self.watch.current] < 1 - _SILENT

    def by_asset(self, column: Callable[[Model], Array]) -> Array:
        """One of the models' columns, for the whole fleet."""
        whole = np.empty(len(self.watch.current))
        for group in self.groups:
            whole[group.assets] = column(group.model)
        return whole

    def _forecast(self, estimate: Estimate, edges: Array, known: float) -> FleetForecast:
        """Where assets come and go, those known today are not the fleet of next year. So the unlisted ones
        are taken as one population of steady size, whose first failures count too."""
        watch, calendar, level = self.watch, self.by_age.clock.calendar, estimate.fleet
        lately = (watch.failed_at > level.edges[-1] - calendar.window_years) & (
            watch.failed_at <= level.edges[-1]
        )
        newcomers = (watch.reveals & lately).sum()
        if newcomers < max(_NEWCOMERS * len(np.unique(watch.log.failures.unit[lately])), 2):
            return FleetForecast(level, False, 1.0)
        firsts = np.bincount(calendar.period_of(watch.failed_at[watch.reveals]), minlength=calendar.periods)[
            : estimate.periods
        ]
        whole = replace(level, observed=level.observed + firsts, expected=np.diff(level.edges))
        return FleetForecast(
            whole, True, max(float(whole.mean(edges)[0] * np.ptp(edges) / known), 1.0) if known else 1.0
        )

    @cached_property
    def today(self) -> FleetForecast:
        known = float(
            self.by_asset(lambda model: model.next_year.failures[:, 0]) @ ~self.watch.log.assets.retired
        )
        return self._forecast(self.by_age.failures.today, NEXT_YEAR, known)

    @saturating
    def hindcasts(self) -> list[Hindcast]:
        watch, calendar, cost, found = self.watch, self.by_age.clock.calendar, self.by_age.cost, []
        assert cost.cells.scale is not None
        for at, estimate in enumerate(self.by_age.failures.estimates[:-1]):
            edges = calendar.edges[estimate.periods : estimate.periods + calendar.window + 1]
            window, amounts = edges[[0, -1]], cost.estimates[min(at, len(cost.estimates) - 1)]
            failures = estimate.exposure * estimate.means * estimate.fleet.mean(window)[0]
            # An asset that only a later order tells of was not known then.
            known = watch.known_from <= edges[0]
            for group in self.groups:
                if group.trials and (own := group.trials[at]) is not None:
                    failures[group.times.units] = own
            each = cost.cells.scale[watch.group] * amounts.means * amounts.fleet.mean(window)[0]
            found.append(
                Hindcast(
                    edges, self._forecast(estimate, window, float(failures @ known)), failures * known, each
                )
            )
        return found
