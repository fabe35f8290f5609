"""Wear by the count of repairs: the papers' geometric and α-series processes (Lam 1988).

A unit's spans are its working times, each but the first with the repair before it. The cheapest number of
spans per unit of time is then the papers' N*. The count carries a group's wear if three things hold: each
unit's own times show a trend, the count explains them better than age and the calendar do, and it forecast
them better than no trend at the log's cuts.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy import special

from wearline.estimation.spells import Spells
from wearline.estimation.trend import Trend, within_units
from wearline.models.by_age import AgeFit
from wearline.models.interface import LONGEST_LIFE, REACH, Model, Sign, Streams, Totals
from wearline.models.stage_times import FAMILIES, StageTimes, TrendAllowed, fit_stage_times
from wearline.models.times import FEWEST_FOR_A_TRIAL, DatedSpells, GroupTimes
from wearline.solver.numerics import Array, Indices, saturating

LEVEL = 0.05
# To compare and to describe, a long log gives an even sample of about this many times.
_ENOUGH_TIMES = 1500
# In AIC. Where nothing tells the count from age or the calendar, the papers' model is kept.
_MARGIN = 2.0
# In standard errors. Smoothing the calendar takes up much of a true trend too, so little can be asked.
_TREND_LEFT = 0.5
# A trial on less than this share of the times would say little of the fit to all of them.
_LEAST_SHARE = 0.25
# The most by which a season is taken to change the time between failures.
_SEASON = 3.0
# An asset can go at any of so many failures ahead, and after those at ever fewer.
_EACH_FAILURE, _EACH_TYPICAL_FAILURE = 40, 400
_MIDDLES = (np.arange(48) + 0.5) / 48


def own_past_signs(times: GroupTimes) -> tuple[Sign, ...]:
    """What the rank tests suggest. Where neither is clear alone, their sum may be (Stouffer)."""
    working, repair = times.working_trend, times.repair_trend
    p_values: dict[Sign, float] = {"failures": working.p_shorter} if working else {}
    p_values |= {"downtime": repair.p_longer} if repair else {}
    together = working and repair and special.ndtr((repair.statistic - working.statistic) / 2**0.5) <= LEVEL
    clear = tuple(sign for sign, p in p_values.items() if p <= LEVEL / 2)
    return clear or (tuple(p_values) if together else ())


@dataclass(frozen=True)
class CountFit:
    times: GroupTimes
    working: StageTimes
    repair: StageTimes | None

    @classmethod
    def of(cls, times: GroupTimes, *, in_full: bool) -> "CountFit | None":
        """Unless `in_full`, it has one family, and only a sample of a long log."""
        signs = own_past_signs(times)

        def fitted(dated: DatedSpells, wear: int, sign: Sign, trend: Trend | None) -> StageTimes | None:
            improves = trend is not None and (trend.p_longer if wear > 0 else trend.p_shorter) <= LEVEL / 2
            allowed = TrendAllowed(
                wear, sign in signs, improves, bool(signs), trend.dispersion if trend else 1.0
            )
            spells = (dated if in_full else dated.sample(_ENOUGH_TIMES)).spells
            return fit_stage_times(spells, allowed, FAMILIES if in_full else FAMILIES[:1], times.work)

        working = fitted(times.working, 1, "failures", times.working_trend)
        repair = fitted(times.repairs, -1, "downtime", times.repair_trend)
        return cls(times, working, repair) if working else None

    @saturating
    def explains_better_than(self, by_age: AgeFit) -> bool:
        """By AIC on the same times. Age gets a trend-renewal process (Lindqvist, Elvebakk and Heggland 2003):
        the times, measured in expected failures, are a renewal process whose units differ."""
        times, watch, group = self.times, self.times.watch, self.times.group
        dated = times.working.sample(_ENOUGH_TIMES)
        spells, today = dated.spells, by_age.failures.today
        start, middle, end = (
            by_age.relative_rate(group, spells.source, at)
            for at in (dated.began, (dated.began + dated.ended) / 2, dated.ended)
        )
        in_failures = replace(spells, amount=spells.amount * (start + 4 * middle + end) / 6)
        # With neither ages nor longer repairs to go by, a busier site looks the same as wear. So some trend
        # must be left once the calendar has had its due.
        if not (watch.ages_known[group] or "downtime" in own_past_signs(times)):
            left = within_units(in_failures, times.work, allow_for_runs=True)
            if left is None or left.statistic < _TREND_LEFT:
                return False
        rescaled = self.working.refit(in_failures, "renewal", self.working.chosen.family)
        if rescaled is None:
            return True
        parameters = 2 * today.used[group] + (today.fleet.freedom - 1) * len(watch.failures_of[group]) / len(
            watch.failed_at
        )
        by_clock = rescaled.chosen.aicc - 2 * np.log(end[spells.ended]).sum() + 2 * parameters
        repairs, clock = times.repairs.sample(_ENOUGH_TIMES), by_age.clock
        ages = clock.now[repairs.spells.source] + clock.pace[repairs.spells.source] * repairs.began
        by_clock += min(
            _repair_misfit(repairs.spells, one) for one in (ages.clip(0), repairs.began - watch.start)
        )
        by_count = self.working.fits[0].aicc + _repair_misfit(repairs.spells, repairs.spells.stage)
        return bool(by_count <= by_clock + _MARGIN)

    @property
    def may_be_a_season(self) -> bool:
        """In a log of under a year, with no unit known to be new, a mild rise in failures may be no more."""
        times, watch = self.times, self.times.watch
        if (
            watch.end - watch.start >= 1
            or watch.ages_known[times.group]
            or "downtime" in own_past_signs(times)
        ):
            return False
        first, last = self.working.means(np.array([2, max(np.median(watch.failures[times.units]), 2)]))[0]
        return bool(first < _SEASON * last)

    def trial(self, cut: float, until: float) -> "tuple[CountFit, float] | None":
        """The same processes as fitted at a cut, and how much better than no trend they forecast."""
        refits, gain = list[StageTimes | None](), 0.0
        for own, dated in ((self.working, self.times.working), (self.repair, self.times.repairs)):
            early = dated.until(cut)
            if own is None or early.failures < max(FEWEST_FOR_A_TRIAL, _LEAST_SHARE * dated.spells.failures):
                refits.append(None)
                continue
            refits.append(own.refit(early, own.chosen.model, own.chosen.family))
            if (
                refits[-1]
                and own.chosen.model != "renewal"
                and (level := own.refit(early, "renewal", own.chosen.family))
            ):
                gain += refits[-1].gain_over(level, dated, cut, until)
        working, repair = refits
        return (CountFit(self.times, working, repair), gain) if working else None

    @cached_property
    def _stages(self) -> Array:
        return np.arange(1.0, REACH * self.times.most_failures + 2)

    def _streams(
        self, ups: Array, downs: Array, done: Indices, first: Array, stretch: tuple[Array, Array], each: int
    ) -> Streams:
        """From mean times by stage. A unit has `done` repairs behind it, and `first` until its next."""
        last, per_year = ups.shape[1] - 1, self.times.watch.time_units_per_year
        ahead = np.union1d(
            np.arange(min(each, last) + 1), np.geomspace(min(each, last), last, 20).round()
        ).astype(np.intp)

        def spans(means: Array, after: Indices) -> Array:
            reached = after[:, None] + ahead
            sums = np.take_along_axis(
                np.hstack([0 * means[:, :1], means.cumsum(axis=1)]), reached.clip(max=last), axis=1
            )
            return np.hstack(
                [
                    np.diff(sums + (reached - last).clip(0) * means[:, -1:]),
                    np.broadcast_to(means[:, -1:], (len(sums), 1)),
                ]
            )

        up, down = spans(ups, done + 1) * stretch[0][:, None], spans(downs, done) * stretch[1][:, None]
        up, down = np.broadcast_arrays(up, down)
        repeats = np.ones_like(up)
        repeats[:, -1] = np.ceil(LONGEST_LIFE * per_year / (up + down)[:, -1])
        failures, up, down = (
            np.hstack([0 * up[:, :1], one * repeats]) for one in (np.append(np.diff(ahead), 1), up, down)
        )
        up[:, 0] = first
        served, nothing = (up + down) / per_year, np.zeros((1, up.shape[1]))
        return Streams(
            served.cumsum(axis=1),
            served,
            Totals(failures, nothing, down, nothing),
            True,
            self.working.scatter,
        )

    def _means(self, draws: int = 0, rng: np.random.Generator | None = None) -> tuple[Array, Array]:
        ups = self.working.means(self._stages, draws, rng)
        return ups, self.repair.means(self._stages, draws, rng) if self.repair else 0 * ups

    def _stretches(self, units: Indices) -> tuple[Array, Array]:
        """Each unit's working and repair times over a typical one's: 1 unless units clearly differ."""
        working, repair = (
            one.factors_of(units) if one and one.units_differ else np.ones(len(units))
            for one in (self.working, self.repair)
        )
        return working * self.times.usual_size / self.times.watch.size[units], repair

    def expected(self, units: Indices, since: Array, until: Array) -> Array:
        """Each unit's failures between two dates, from halfway through a working time unless it is new."""
        watch, (ups, downs) = self.times.watch, self._means()
        failures, opened = watch.failures_of[self.times.group], np.full(len(watch.group), -np.inf)
        opened[units] = since
        owner = watch.log.failures.unit[failures]
        done = np.bincount(owner[watch.failed_at[failures] <= opened[owner]], minlength=len(opened))[units]
        stretch = self._stretches(units)
        first = (
            ups[0, done]
            * stretch[0]
            * np.where(since > watch.opened[units], (1 + self.working.scatter) / 2, 1)
        )
        streams = self._streams(ups, downs, done, first, stretch, _EACH_FAILURE)
        return streams.until((until - since).clip(0)[:, None], streams.totals.failures)[:, 0]

    @saturating
    def _typical(self, by_age: Callable[[int], Streams], seed: int, draws: int) -> Streams:
        """N* moves in whole steps, and needs twice the draws."""
        (ups, downs), usual = self._means(2 * draws, np.random.default_rng(seed)), by_age(draws).totals
        each, one = np.nan_to_num(usual.repair_cost[:, -1:] / usual.failures[:, -1:]), np.ones(1)
        streams = self._streams(
            ups, downs, np.zeros(1, np.intp), ups[:, 0], (one, one), _EACH_TYPICAL_FAILURE
        )
        return _costed(streams, np.vstack([each, each[1:]]), one)

    @saturating
    def model(self, by_age: Model, seed: int) -> Model:
        """A repair's cost does not depend on the count, and comes from the model by age."""
        times, watch, units = self.times, self.times.watch, self.times.current
        ups, downs = self._means()
        is_down, count = watch.log.assets.down[watch.assets_of[times.group]], watch.failures[units]
        done, (longer, slower), process = count - is_down, self._stretches(units), self.working.process

        # The mean of what is left of the present working time, over its quantiles.
        log_scale = (np.log(longer) + process.log_factor(count + 1.0))[:, None]
        so_far = np.nan_to_num(watch.log.units.running_for[units, None])
        hazard = process.first.cumulative_hazard_at_log(np.log(so_far) - log_scale)
        left = np.nan_to_num(
            np.exp(process.first.log_time_at(hazard - np.log(_MIDDLES)) + log_scale) - so_far, posinf=0
        ).clip(0)
        first = np.where(is_down, 0, left.mean(axis=1))

        usual = by_age.typical.totals
        each = np.nan_to_num(usual.repair_cost[:, -1:] / usual.failures[:, -1:])
        one, start = np.ones(1), np.zeros(1, np.intp)
        shorter = 1 / by_age.sizes if np.ptp(by_age.sizes) else one
        kept = self._streams(ups, downs, done, first, (longer, slower), _EACH_FAILURE)
        timing = self.working.scatter * kept.served**2 / np.maximum(kept.totals.failures, 1)
        timing[:, 0] = np.where(is_down, 0, left.var(axis=1)) / watch.time_units_per_year**2
        kept = replace(kept, timing=timing)
        new = self._streams(
            ups,
            downs,
            start,
            ups[0, 0] * shorter,
            (shorter, one),
            _EACH_TYPICAL_FAILURE if len(shorter) == 1 else _EACH_FAILURE,
        )
        timeline = np.append(0, np.cumsum(ups[0] + downs[0])) / watch.time_units_per_year
        faster = (ups[0, done + 1] + downs[0, done]) / (longer * ups[0, done + 1] + slower * downs[0, done])
        own = (faster / by_age.sizes)[:, None]
        spreads = [one.scatter / (count + 1) * one.units_differ for one in (self.working, self.repair) if one]
        return replace(
            by_age,
            basis="failure_count",
            signs=own_past_signs(times),
            kept=_costed(kept, by_age.next_cost[:, None], times.presence[units, None]),
            new=_costed(new, each, one),
            drawn=partial(self._typical, by_age.drawn, seed),
            worn=timeline[count],
            pace=faster,
            oldest=float(timeline[times.most_failures]),
            levels=Totals(
                own,
                own * by_age.levels.repair_cost / by_age.levels.failures,
                own * slower[:, None],
                np.ones((1, 1)),
            ),
            doubts=np.sqrt(np.log1p(np.sum(spreads, axis=0) / 2)),
            next_working=longer * ups[0, done + 1],
            next_downtime=slower * downs[0, done] if self.repair else np.full(len(units), np.nan),
            meter_per_year=None,
        )


def _costed(streams: Streams, each: Array, share: Array) -> Streams:
    totals = replace(streams.totals, repair_cost=streams.totals.failures * each)
    return replace(streams, totals=totals.each(lambda table: table * share if table.any() else table))


def _repair_misfit(repairs: Spells, covariate: Array) -> float:
    """−2 log L, less a constant, of log repair times on a covariate or its log, with a level per unit."""
    covariate, repairs = covariate[repairs.amount > 0], repairs.where(repairs.amount > 0)
    spare = len(repairs) - len(repairs.starts)
    if spare < 3:
        return 0.0

    def centred(values: Array) -> Array:
        return np.asarray(values - (repairs.per_unit(values) / repairs.unit_failures)[..., repairs.unit])

    times = centred(np.log(repairs.amount))
    trends = centred(np.array([covariate, np.log(covariate + covariate.mean() / 100 + 1e-300)]))
    explained = (trends @ times) ** 2 / np.maximum((trends**2).sum(axis=1), 1e-300)
    return spare * math.log(max(float(times @ times - explained.max()), 1e-9 * spare))
