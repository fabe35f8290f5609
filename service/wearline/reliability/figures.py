"""A period's figures for the fleet, each group, each asset and each month, and what fails most."""

from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo

import numpy as np

from wearline.records.arrays import Histories, Labels
from wearline.reliability import bounds
from wearline.reliability.bounds import Estimates
from wearline.reliability.period import Period
from wearline.reliability.scatter import Blocks, Scatter
from wearline.solver.numerics import Array, Indices, Values, saturating
from wearline.tables.cells import distinct

# A group's dispersion is its own whenever that is the higher. One asset's few failures must show it clearly.
_FOR_GROUPS, _FOR_ASSETS = 1.0, 0.01
# The repairs at which a set's own scatter of repair times counts as much as that of the set above it.
_PRIOR_REPAIRS = 10


@dataclass(frozen=True)
class Tally:
    """One entry for each set of assets, or each month."""

    service: Array
    downtime: Array
    failures: Array
    measured: Array  # failures with a downtime
    repairs: Array  # failures with a repair time
    repair_time: Array
    repair_time_squared: Array
    repair_cost: Array
    planned_cost: Array

    @classmethod
    def of(
        cls, period: Period, service: Array, downtime: Array, failed_in: Indices, planned_in: Indices
    ) -> "Tally":
        """`failed_in` and `planned_in` give the entry of each failure, and of each planned order."""
        failures = period.failures

        def total(values: Values, entries: Indices = failed_in) -> Array:
            return np.bincount(entries, values, len(service)).astype(float)

        timed = ~np.isnan(failures.repair_time)
        times = np.where(timed, failures.repair_time, 0)
        return cls(
            service,
            np.minimum(downtime, service),
            failures=total(None),
            measured=total(~np.isnan(failures.downtime)),
            repairs=total(timed),
            repair_time=total(times),
            repair_time_squared=total(times**2),
            repair_cost=total(np.where(np.isnan(failures.cost), 0, failures.cost)),
            planned_cost=total(period.planned.cost, planned_in),
        )

    def by(self, sets: Indices, count: int) -> "Tally":
        return Tally(
            **{name: np.bincount(sets, one, count).astype(float) for name, one in vars(self).items()}
        )

    @property
    def uptime(self) -> Array:
        return self.service - self.downtime

    @saturating
    def variation(self, prior: Values) -> Array:
        """A repair time's variance over its mean squared, drawn towards `prior` where repairs are few."""
        own = np.nan_to_num(
            self.repairs * (self.repairs * self.repair_time_squared / self.repair_time**2 - 1)
        )
        freedom = np.where(self.repair_time > 0, self.repairs - 1, 0)
        return np.asarray((np.maximum(own, 0) + _PRIOR_REPAIRS * prior) / (freedom + _PRIOR_REPAIRS))

    def ample_variation(self, prior: Values) -> Array:
        """The same plus its standard error for gamma times, as a sample mostly lacks the longest repairs."""
        variation = self.variation(prior)
        return np.asarray(variation * (1 + np.sqrt((2 + 6 * variation) / (self.repairs + _PRIOR_REPAIRS))))


@dataclass(frozen=True)
class Figures:
    totals: Tally
    mtbf: Estimates
    mttr: Estimates
    availability: Estimates
    scatter: Scatter


@dataclass(frozen=True)
class Ranking:
    """Most failures first, then most downtime, then dearest. Failures without a name come last, as None."""

    name: list[str | None]
    failures: Array
    downtime: Array
    cost: Array


@dataclass(frozen=True)
class Reliability:
    period: Period
    fleet: Figures
    group_names: list[str | None]
    group_sizes: Indices
    groups: Figures
    assets: Figures
    month_names: list[str]
    months: Figures
    rankings: dict[str, Ranking]


@saturating
def _figures(
    totals: Tally, scatter: Scatter, variation: Array, usual_repair: Values, durations: bool
) -> Figures:
    between = bounds.mtbf(totals.failures, totals.uptime, scatter.dispersion)
    repair = bounds.mttr(totals.repairs * (1 if durations else np.nan), totals.repair_time, variation)
    measured = np.where(totals.failures > 0, totals.measured / totals.failures, 1) * durations
    working = bounds.availability(totals.uptime, totals.downtime, measured, between, repair, usual_repair)
    return Figures(totals, between, repair, working, scatter)


@saturating
def reliability(log: Histories, since: float, zone: tzinfo = UTC) -> Reliability:
    """From `since`, in seconds since 1970, to the log's `as_of`. Months are those of `zone`."""
    period, count = Period.of(log, since), len(log.assets.id)
    names = sorted(distinct(list(log.assets.group))[0], key=lambda name: (name is None, name))
    group = np.fromiter(
        map({name: at for at, name in enumerate(names)}.get, log.assets.group), np.intp, count
    )
    everything, outages = np.zeros(count, np.intp), period.outages
    downtime = np.bincount(outages.asset, outages.length * period.has_durations, count).astype(float)
    by_asset = Tally.of(period, period.service.length, downtime, period.failures.asset, period.planned.asset)
    by_group, whole = by_asset.by(group, len(names)), by_asset.by(everything, 1)

    def figures(totals: Tally, scatter: Scatter, variation: Array, usual_repair: Values) -> Figures:
        return _figures(totals, scatter, variation, usual_repair, period.has_durations)

    blocks = Blocks.of(period)
    repeats = blocks.repeats(everything, 1)
    # Exponential repair times stand above the fleet.
    fleet_variation, usual = whole.ample_variation(1.0), whole.repair_time / whole.repairs
    group_variation = fleet_variation if len(names) == 1 else by_group.ample_variation(whole.variation(1.0))
    group_usual = np.where(by_group.repair_time > 0, by_group.repair_time / by_group.repairs, usual)
    fleet = figures(whole, blocks.scatter(everything, 1, repeats, _FOR_GROUPS), fleet_variation, usual)
    group_scatter = (
        fleet.scatter if len(names) == 1 else blocks.scatter(group, len(names), repeats, _FOR_GROUPS)
    )
    asset_scatter = fleet.scatter if count == 1 else blocks.scatter(None, count, repeats, _FOR_ASSETS)
    month_names, by_month = _months(period, zone)
    month_scatter = Scatter(fleet.scatter.dispersion, np.zeros(len(month_names), np.intp))
    failures = period.failures
    return Reliability(
        period,
        fleet,
        names,
        np.bincount(group),
        figures(by_group, group_scatter, group_variation, group_usual),
        figures(by_asset, asset_scatter, by_asset.variation(group_variation[group]), group_usual[group]),
        month_names,
        figures(by_month, month_scatter, by_month.variation(fleet_variation), usual),
        {
            "assets": _ranking(period, Labels(list(log.assets.id), failures.asset)),
            "components": _ranking(period, failures.component),
            "causes": _ranking(period, failures.cause),
        },
    )


@saturating
def asset_dispersion(period: Period) -> Array:
    """How much each asset's failures bunch within its time in service."""
    blocks, count = Blocks.of(period), len(period.service.asset)
    return blocks.scatter(None, count, blocks.repeats(np.zeros(count, np.intp), 1), _FOR_ASSETS).dispersion


def _months(period: Period, zone: tzinfo) -> tuple[list[str], Tally]:
    first, last = (datetime.fromtimestamp(period.moment(time), zone) for time in (0, period.length))
    numbers = range(12 * first.year + first.month - 1, 12 * last.year + last.month)
    starts = [datetime(number // 12, number % 12 + 1, 1, tzinfo=zone) for number in numbers]
    if len(starts) > 1 and starts[-1] >= last:
        starts.pop()
    inner = (
        np.array([start.timestamp() for start in starts[1:]]) - period.starts_at
    ) / period.seconds_per_unit
    edges = np.concatenate([[0], inner, [period.length]])
    downtime = period.outages.between(edges) * period.has_durations
    failed_in, planned_in = (
        np.searchsorted(inner, one.at, "right") for one in (period.failures, period.planned)
    )
    totals = Tally.of(period, period.service.between(edges), downtime, failed_in, planned_in)
    return [f"{start.year:04}-{start.month:02}" for start in starts], totals


def _ranking(period: Period, labels: Labels) -> Ranking:
    size, names = len(labels.names), np.array(labels.names, dtype=object)
    failures, downtime, cost = (
        np.bincount(labels.codes, values, size).astype(float)
        for values in (None, np.nan_to_num(period.failures.downtime), np.nan_to_num(period.failures.cost))
    )
    unnamed = names == ""
    shown = np.flatnonzero((failures > 0) & failures[~unnamed].any())
    shown = shown[np.argsort(names[shown], kind="stable")]
    shown = shown[np.lexsort((-cost[shown], -downtime[shown], -failures[shown], unnamed[shown]))]
    names[unnamed] = None
    return Ranking(names[shown].tolist(), failures[shown], downtime[shown], cost[shown])
