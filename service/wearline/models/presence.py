"""The chance that each asset is still in service. A scrapped or parked machine just stops appearing.

Assets leave unmarked at a yearly rate h. One that has been quiet for s years either stayed and had no
failure, which has the chance Q(s), or left at some time v before failing again. So the odds that it has gone
are about

    (e^(hs) − 1) · (the mean of Q(v) over those years) / Q(s)

Its own rate is uncertain, and gamma with shape α, so Q = (1 + m/α)^(−α) where m failures were due. This is
the Pareto/NBD model of Schmittlein, Morrison and Colombo (1987), and h is fitted by EM.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.models.cells import Calendar, PeriodCells
from wearline.models.watch import Watch
from wearline.solver.numerics import Array, Mask, saturating

# The half-life, in windows, of the past that gives an asset's pace; and the most that is ever known of that
# pace, as a gamma shape: real assets have quiet spells, so it may always be off by a third.
_MEMORY, _SUREST = 2.0, 9.0
# EM starts from a fleet that hardly loses any, and climbs only if quiet assets pull it.
_FIRST_RATE, _ROUNDS = 0.005, 12
_GONE_BEFOREHAND = 0.1
# A smaller doubt than this would only blur the figures of an asset that is plainly there.
_SURE = 0.98


@dataclass(frozen=True)
class Presence:
    watch: Watch
    calendar: Calendar
    cells: PeriodCells

    @cached_property
    def _last_orders(self) -> Array:
        """By unit and period: the latest order of any kind on its asset, up to that period's end."""
        watch, events = self.watch, self.watch.log.events
        latest = np.full((len(watch.current), self.calendar.periods), -np.inf)
        started = watch.years(events.started_at)
        seen = np.fmax(started, watch.years(events.ended_at))
        np.maximum.at(latest, (events.asset, self.calendar.period_of(started)), seen)
        return np.maximum.accumulate(latest, axis=1)[watch.log.units.asset]

    @cached_property
    def _may_have_gone(self) -> Mask:
        log = self.watch.log
        known = log.assets.retired | log.assets.in_service | log.quiet_assets_run
        return self.watch.is_current & self.watch.watched & ~known[log.units.asset]

    def quiet_since(self, periods: int) -> Array:
        return np.maximum(self._last_orders[:, periods - 1], self.watch.opened)

    @saturating
    def at(self, periods: int) -> tuple[Array, Array]:
        """After so many periods: each unit's chance, and the exposure with its quiet time weighed by that."""
        watch, cells, now = self.watch, self.cells, self.calendar.edges[periods]
        # One that has never had an order may simply be a good one.
        units = np.flatnonzero(self._may_have_gone & np.isfinite(self._last_orders[:, periods - 1]))
        since = np.minimum(self.quiet_since(periods)[units], now)
        quiet = self.calendar.overlap(since, watch.closed[units]) * watch.size[units, None]
        observed, active = (
            cells.observed[units, :periods],
            (cells.exposure[units] - quiet)[:, :periods].clip(0),
        )

        fading = np.log(2) / (_MEMORY * self.calendar.window_years)
        weights, latest = (
            np.exp(fading * (self.calendar.middles[:periods] - now)),
            np.exp(fading * (now - since)),
        )
        # An asset is quiet only against the rest of the fleet, which may be quiet too, or ever busier.
        fleet = cells.observed[:, :periods].sum(axis=0) + 1
        busy = fleet / (
            cells.exposure[:, :periods].sum(axis=0) + 1e-9 + cells.exposure[:, :periods].sum() / fleet.sum()
        )
        totals = watch.per_group(cells.observed[:, :periods].sum(axis=1)) + 0.5
        usual = (totals / watch.per_group(cells.exposure[:, :periods] @ busy))[watch.group[units]]
        level = (cells.dispersion + observed @ weights * latest) / (
            cells.dispersion / usual + active @ (busy * weights) * latest
        )
        due = np.nan_to_num(level * (quiet[:, :periods] @ busy) / cells.dispersion, posinf=0) + 1e-9
        shape = np.clip(1 + observed.sum(axis=1) / cells.dispersion, 1 + 1e-6, _SUREST)
        spread = np.log1p(due / shape)
        surprise = -np.expm1((1 - shape) * spread) * shape / ((shape - 1) * due) * np.exp(shape * spread)

        leaving, stays, waited = _FIRST_RATE, np.ones(len(units)), now - since
        for _ in range(_ROUNDS * bool(len(units))):
            stays = 1 / (1 + np.expm1(leaving * waited) * surprise)
            at_risk = (since - watch.opened[units] + waited * (stays + (1 - stays) / (2 + due))).clip(0).sum()
            leaving = ((1 - stays).sum() + _GONE_BEFOREHAND) / (at_risk + _GONE_BEFOREHAND / _FIRST_RATE)
        stays[stays > _SURE] = 1
        chance, exposure = np.ones(len(watch.group)), cells.exposure.copy()
        chance[units] = stays
        exposure[units] -= np.minimum((1 - stays[:, None]) * quiet, exposure[units])
        return chance, exposure
