"""The method on trial: at each cut of the log, its forecast of the next window against what happened.

A replacement or retirement that really happened is taken as given. Failures on units whose time in service is
unknown are in neither the forecast nor the count.
"""

import math
from dataclasses import dataclass

import numpy as np

from wearline.economics.decisions import FleetDecision
from wearline.models.fleet import Hindcast
from wearline.planning.prediction import SAMPLES, Range, counts
from wearline.solver.numerics import Array

# A third of this is ten failures, which chance alone moves by half.
FEWEST_FAILURES = 30
_WORST_SHARE = 0.1
# One sound forecast in ten falls outside its 90% interval, so a miss must be outside the 99% one. With
# thousands of failures even that is narrow, and an error within a tenth changes no plan. But an owner would
# call no forecast near that is out by a factor of 2.
_WIDE_TAILS, _NEGLIGIBLE, _FAR_OFF = (0.005, 0.995), 0.1, 2


@dataclass(frozen=True)
class Compared:
    forecast: float
    rival: float  # the same as in the window before
    actual: float


@dataclass(frozen=True)
class Cut:
    at: float  # in years from `as_of`
    until: float
    failures: Compared
    repair_cost: Compared


@dataclass(frozen=True)
class WorstTenth:
    """The shares held by the tenth of the assets that were ranked worst."""

    assets: float
    failures: float
    size: float | None


@dataclass(frozen=True)
class Trial:
    """All but `cuts` is of the latest cut."""

    cuts: list[Cut]
    edges: Array  # of its periods
    assets: int
    by_period: Range
    actual: Array
    total: Range
    missed: bool
    worst: WorstTenth | None

    @property
    def held(self) -> bool:
        return bool(self.total.low <= self.actual.sum() <= self.total.high)

    @property
    def missed_cost(self) -> bool:
        cost = self.cuts[-1].repair_cost
        return max(cost.forecast, cost.actual) > _FAR_OFF * min(cost.forecast, cost.actual)

    def errors(self, quantity: str) -> tuple[float, float]:
        """Of the forecast and of its rival over all cuts, as shares of what happened."""
        cuts: list[Compared] = [getattr(cut, quantity) for cut in self.cuts]
        whole = sum(cut.actual for cut in cuts) or 1
        own, rival = (
            sum(abs(getattr(cut, one) - cut.actual) for cut in cuts) for one in ("forecast", "rival")
        )
        return own / whole, rival / whole


def given_costs(decision: FleetDecision) -> Array:
    """By group: the cost of a repair, if the caller gave it, and else NaN."""
    return np.array([group.prices.typical.cost_per_repair for group in decision.groups], float)


def repair_costs(decision: FleetDecision, logged: Array) -> Array:
    """By failure: as given, or else as logged, or else its group's mean."""
    fleet = decision.fleet
    group, means = fleet.watch.group[fleet.watch.log.failures.unit], fleet.by_age.cost.cells.scale
    assert means is not None
    given = given_costs(decision)[group]
    return np.where(np.isnan(given), np.where(np.isnan(fleet.costs), means[group], logged), given)


def _cut(decision: FleetDecision, hindcast: Hindcast, costs: Array) -> Cut:
    watch, (cut, until) = decision.fleet.watch, hindcast.edges[[0, -1]].tolist()
    scored, before = watch.counted | watch.reveals, max(2 * cut - until, watch.start)
    later, earlier = (
        scored & (watch.failed_at > low) & (watch.failed_at <= high)
        for low, high in ((cut, until), (before - 1e-9, cut))
    )
    given, stretch = given_costs(decision)[watch.group], (until - cut) / (cut - before)
    failures = hindcast.failures * hindcast.fleet.scale
    return Cut(
        cut,
        until,
        Compared(float(failures.sum()), stretch * int(earlier.sum()), int(later.sum())),
        Compared(
            float(failures @ np.where(np.isnan(given), hindcast.each_cost, given)),
            stretch * float(costs @ earlier),
            float(costs @ later),
        ),
    )


def _worst(decision: FleetDecision, hindcast: Hindcast) -> WorstTenth | None:
    watch, assets = decision.fleet.watch, decision.fleet.watch.log.units.asset
    ranks, later = (
        np.bincount(assets, hindcast.failures),
        watch.counted & (watch.failed_at > hindcast.edges[0]),
    )
    actual = np.bincount(assets[watch.log.failures.unit[later]], minlength=len(ranks))[ranks > 0]
    sizes, ranks = np.nan_to_num(watch.log.assets.size[ranks > 0]), ranks[ranks > 0]
    if (
        not actual.any()
        or (worst := ranks >= np.sort(ranks)[-math.ceil(_WORST_SHARE * len(ranks))] * (1 - 1e-9)).all()
    ):
        return None
    return WorstTenth(
        float(worst.mean()),
        float(actual[worst].sum() / actual.sum()),
        float(sizes[worst].sum() / sizes.sum()) if sizes.any() else None,
    )


def back_test(decision: FleetDecision, seed: int) -> Trial | None:
    """None if the log is too short."""
    fleet, watch, rng = decision.fleet, decision.fleet.watch, np.random.default_rng(seed)
    scored = watch.failed_at[watch.counted | watch.reveals]
    hindcasts = fleet.hindcasts() if len(scored) >= FEWEST_FAILURES else []
    if not hindcasts:
        return None
    costs, latest = repair_costs(decision, fleet.costs), hindcasts[-1]
    cuts = [_cut(decision, hindcast, costs) for hindcast in hindcasts]
    shares = latest.fleet.level.mean(latest.edges)
    means = cuts[-1].failures.forecast * shares / shares.sum()
    levels = latest.fleet.level.samples(latest.edges, SAMPLES, rng)
    samples = counts(means * levels, fleet.by_age.failures.cells.dispersion, rng)
    actual = np.diff(np.searchsorted(np.sort(scored), latest.edges, "right")).astype(float)
    total, wide = (
        Range.of(means.sum(), samples.sum(axis=1)),
        Range.of(means.sum(), samples.sum(axis=1), _WIDE_TAILS),
    )
    lowest = min(total.low, max(wide.low, total.mean / _FAR_OFF), total.mean * (1 - _NEGLIGIBLE))
    highest = max(total.high, min(wide.high, total.mean * _FAR_OFF), total.mean * (1 + _NEGLIGIBLE))
    assets, missed = (
        len(np.unique(watch.log.units.asset[latest.failures > 0])),
        not lowest <= actual.sum() <= highest,
    )
    return Trial(
        cuts, latest.edges, assets, Range.of(means, samples), actual, total, missed, _worst(decision, latest)
    )
