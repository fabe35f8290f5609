"""Parts that are replaced when they fail: each has its own hazard, and no history.

A part serves a span only if it has survived, and fails at most once. The cheapest life per unit of time
served is then that of age replacement (Barlow and Proschan 1965). A rising hazard is used if their test finds
it, and it forecast the lives after the log's cuts better than a level one.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from wearline.estimation.spells import Spells
from wearline.models.interface import LONGEST_LIFE, Model, Streams, Totals, from_zero
from wearline.models.stage_times import FAMILIES, StageTimes, fit_lives
from wearline.models.times import FEWEST_FOR_A_TRIAL, GroupTimes
from wearline.solver.distributions import Distribution
from wearline.solver.numerics import Array, Indices, saturating
from wearline.solver.renewal import RenewalEvents

_MIDDLES = (np.arange(24) + 0.5) / 24
_MOST_AGES = 64
# In mean lives. Beyond the last, failures come at the long-run rate.
_SETTLED = 8
_FINE, _COARSE = (np.linspace(0, 1, points)[1:] ** 2 * _SETTLED for points in (601, 121))


def p_hazard_rises(lives: Spells) -> float:
    """With a level hazard, failures fall evenly in total time on test."""
    order = np.argsort(lives.amount)
    times = lives.amount[order]
    on_test = (np.cumsum(times) + times * np.arange(len(times))[::-1])[lives.ended[order]]
    shares = on_test[:-1] / on_test[-1]
    return float(special.ndtr((0.5 - shares.mean()) * np.sqrt(12 * len(shares))))


@dataclass(frozen=True)
class LifeFit:
    times: GroupTimes
    lives: StageTimes

    @classmethod
    def of(cls, times: GroupTimes, *, wears: bool) -> "LifeFit | None":
        lives = fit_lives(times.working.spells, FAMILIES if wears else ["exponential"], times.work)
        return cls(times, lives) if lives else None

    @property
    def lifetime(self) -> Distribution:
        return self.lives.chosen.parameters.distribution

    def trial(self, cut: float, until: float) -> "tuple[LifeFit, float] | None":
        """The same family as fitted at a cut, and how much better than a level hazard it forecast."""
        dated = self.times.working
        if (early := dated.until(cut)).failures < FEWEST_FOR_A_TRIAL:
            return None
        own, level = (
            self.lives.refit(early, "renewal", family) for family in (self.lives.chosen.family, "exponential")
        )
        return (LifeFit(self.times, own), own.gain_over(level, dated, cut, until)) if own and level else None

    def expected(self, units: Indices, since: Array, until: Array) -> Array:
        """Each life's own hazard between two dates. Real replacements are taken as given."""
        dated = self.times.working
        hazards = self.lives.hazards(dated, float(since.min(initial=0)), float(until.max(initial=-1e9)))[0]
        return np.bincount(dated.spells.source, hazards, len(self.times.watch.group))[units].astype(float)

    @cached_property
    def _renewal_function(self) -> tuple[Array, Array]:
        """By time in mean lives."""
        events, log_times = (
            RenewalEvents(self.lifetime, self.times.work),
            np.log(_COARSE) + self.lifetime.log_mean_time,
        )
        events.extend_to(log_times[-1])
        counts = events.count(log_times)
        return np.concatenate([[0], _COARSE, [1e15]]), np.concatenate(
            [[0], counts, [counts[-1] + 1e15 - _SETTLED]]
        )

    @saturating
    def _renewals(self, ages: Array, times: Array) -> Array:
        """The first failure, at the quantiles of those that come in time, and the renewals after it."""
        lifetime, tabled = (
            self.lifetime,
            np.unique(np.quantile(ages, np.linspace(0, 1, _MOST_AGES), method="nearest")),
        )
        before = lifetime.cumulative_hazard(tabled)[:, None]
        chance = np.nan_to_num(
            -np.expm1(before - lifetime.cumulative_hazard(tabled[:, None] + times)), nan=1.0
        )
        hazards = before[..., None] - np.log1p(-chance[..., None] * _MIDDLES)
        waits = np.nan_to_num(np.exp(lifetime.log_time_at(hazards)) - tabled[:, None, None], posinf=0).clip(0)
        later = np.interp((times[:, None] - waits) / lifetime.mean_time, *self._renewal_function).mean(
            axis=-1
        )
        return np.array([np.interp(ages, tabled, column) for column in np.diff(chance * (1 + later)).T]).T

    @saturating
    def model(self, by_age: Model, seed: int) -> Model:
        """What a failure costs and lasts comes from the model by age, as its mean today."""
        watch, units, lifetime = self.times.watch, self.times.current, self.lifetime
        per_year, log = watch.time_units_per_year, watch.log
        # One never seen new is as old as the log.
        watched = -watch.years(np.fmin(log.units.born_at[units], log.starts_at)) * per_year
        ages = np.where(np.isnan(log.units.running_for[units]), watched, log.units.running_for[units])
        cost, downtime = by_age.next_cost.mean(), by_age.next_downtime.mean()

        def edges_at(lives: Array) -> Array:
            ends = lives * lifetime.mean_time
            return np.concatenate([[0], ends, [ends[-1] + LONGEST_LIFE * per_year]])

        def streams(edges: Array, hazards: Array) -> Streams:
            """Exact if the hazard is level within each span."""
            steps = np.nan_to_num(np.diff(hazards), nan=1e300).clip(1e-300, 1e300)
            failures = -np.expm1(-steps) * np.exp(-from_zero(np.cumsum(steps[:, :-1], axis=1)))
            totals = Totals(failures, failures * cost, failures * np.nan_to_num(downtime), 0 * failures[:1])
            return Streams(edges[None, 1:] / per_year, failures / steps * np.diff(edges) / per_year, totals)

        @saturating
        def drawn(draws: int) -> Streams:
            hazards = np.tile(lifetime.cumulative_hazard(fine), (draws + 1, 1))
            for rows, parameters in self.lives.draws(draws, np.random.default_rng(seed)):
                hazards[1:][rows] = parameters.distribution.cumulative_hazard(fine)
            return streams(fine, hazards)

        coarse, fine = edges_at(_COARSE), edges_at(_FINE)
        ones, present = np.ones(len(units)), self.times.presence[units, None]
        return replace(
            by_age,
            basis="lifetime",
            signs=() if self.lives.chosen.family == "exponential" else ("failures",),
            kept=streams(coarse, lifetime.cumulative_hazard(ages[:, None] + coarse)),
            new=drawn(0),
            drawn=drawn,
            sizes=ones,
            worn=ones * lifetime.mean_time / 2 / per_year,
            pace=0 * ones,
            oldest=float(self.lives.spells.amount.max()) / per_year,
            levels=by_age.levels.each(np.ones_like),
            doubts=0 * ones,
            ages=ages / per_year,
            next_working=ones * lifetime.mean_time,
            next_downtime=ones * downtime,
            next_cost=ones * cost,
            meter_per_year=None,
            renewals=lambda edges: (
                present * self._renewals(ages, edges * per_year),
                self._renewals(np.zeros(1), edges * per_year),
            ),
        )
