"""Fits a whole log, and gives each group the model that has earned its place."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import special

from wearline.models.by_age import AgeFit, Fitted
from wearline.models.by_count import LEVEL, CountFit, own_past_signs
from wearline.models.by_lifetime import LifeFit, p_hazard_rises
from wearline.models.cells import Calendar, PeriodCells, amount_cells, event_cells
from wearline.models.fleet import FleetModel, GroupModel
from wearline.models.interface import Model, Streams
from wearline.models.levels import CLEARLY_WORSE
from wearline.models.presence import Presence
from wearline.models.rolling import FEWEST_EVENTS, Clock, Rolling
from wearline.models.times import GroupTimes
from wearline.models.typos import mistyped
from wearline.models.virtual_age import better_age_model
from wearline.models.watch import Watch
from wearline.records.arrays import EventKind
from wearline.solver.numerics import Array, Mask
from wearline.work import Work

# Nanoseconds, as measured by benchmarks/plan_speed.py: for any group, for one with enough to fit, for a cell.
_WORK_PER_GROUP, _WORK_PER_FITTED_GROUP, _WORK_PER_CELL = 8e6, 6e7, 3e3
# For each further answer from the same fit, beside that for any group.
_WORK_PER_ASSET = 5e4
# What a log may take, in standard allowances: about a minute.
_ALLOWANCES = 6
# The groups with the most failures get their models by count even where those carry no wear.
_GROUPS_DESCRIBED = 20
# Kijima's models are slow to fit, and are only offered beside the advice. A larger log goes without.
_SMALL_LOG = 2000
# In deviance: what Akaike charges for a parameter.
_METER_MARGIN = 2.0


def work_for(watch: Watch, factor: float, pointer: str, scenarios: int = 0) -> Work:
    """The allowance for one log. One that would need more is refused before anything is fitted."""
    work = Work(factor, pointer)
    work.left *= _ALLOWANCES
    fitted = int((watch.per_group(watch.failures) >= FEWEST_EVENTS).sum())
    needed = _WORK_PER_GROUP * len(watch.names) + _WORK_PER_FITTED_GROUP * fitted
    needed += _WORK_PER_CELL * len(watch.group) * Calendar.of(watch).periods
    work.require(needed, f"Send fewer assets, or put them in fewer groups than these {len(watch.names):,}.")
    each = _WORK_PER_GROUP * len(watch.names) + _WORK_PER_ASSET * len(watch.current)
    work.require(needed + scenarios * each, "Send fewer scenarios.")
    return work


def _fit_by_age(
    watch: Watch,
    clock: Clock | None,
    failures: PeriodCells,
    costs: PeriodCells,
    downtime: PeriodCells,
    work: Work,
) -> AgeFit:
    """Without a `clock`, it is chosen here: the meter, where that explains a group better."""
    calendar, metered = Calendar.of(watch), watch.per_group(~np.isnan(watch.meters[1])) > 0
    presence_at = lru_cache(1)(Presence(watch, calendar, failures).at)

    def misfit(clock: Clock, group: int) -> float:
        curves = (
            clock.curve(one, clock.exposure(one, one.exposure), group, calendar.periods)
            for one in (failures, costs, downtime)
        )
        return sum(curve.misfit for curve in curves if curve)

    if clock is None:
        by_age, by_meter = Clock(watch, calendar, metered & False), Clock(watch, calendar, metered)
        better = [
            own and misfit(by_meter, at) + _METER_MARGIN < misfit(by_age, at)
            for at, own in enumerate(metered)
        ]
        clock = Clock(watch, calendar, np.array(better, bool))
    # Without install dates or meters, a unit's age is only its time on record, and those that fail least come
    # on record last. More or longer failures then cannot be told from a busier site. Dearer ones can: prices
    # only rise so fast.
    aged, log_years = watch.ages_known | clock.by_meter, watch.end - watch.start
    # Under a year, a season passes for wear, unless the log spans much of a life.
    seasoned = (log_years >= 1) | (aged & (log_years >= clock.oldest_years / 2))

    def fitted(cells: PeriodCells, may_wear: Mask, exposure_at: Callable[[int], Array]) -> Fitted:
        return Fitted(cells, Rolling(cells, clock, may_wear & seasoned, exposure_at).estimates(work))

    counts = fitted(failures, aged, lambda periods: presence_at(periods)[1])
    return AgeFit(
        clock,
        presence_at(calendar.periods)[0],
        counts,
        fitted(costs, aged | True, lambda _: costs.exposure),
        fitted(downtime, aged, lambda _: downtime.exposure),
    )


def _trials(fit: CountFit | LifeFit, by_age: AgeFit) -> tuple[tuple[Array | None, ...], bool]:
    """Its forecast for each unit at each cut by which it had earned that, and whether it has by today.

    It must forecast the times better than the same model without wear, and who fails not clearly worse than
    the model by age does. How many fail in all earns it nothing: a busier site would look the same.
    """
    watch, calendar, cells, units = (
        fit.times.watch,
        by_age.clock.calendar,
        by_age.failures.cells,
        fit.times.units,
    )
    forecasts: list[Array | None] = []
    gain = lead = 0.0
    for estimate in by_age.failures.estimates[:-1]:
        ahead = slice(estimate.periods, estimate.periods + calendar.window)
        cut, until = calendar.edges[[ahead.start, ahead.stop]].tolist()
        if (trial := fit.trial(cut, until)) is None:
            forecasts.append(None)
            continue
        present = estimate.exposure[units] / np.maximum(
            by_age.clock.exposure(cells, cells.exposure)[units, ahead].sum(axis=1), 1e-300
        )
        since, to = np.maximum(watch.opened[units], cut), np.fmin(watch.closed[units], until)
        own = np.where(present > 0, present * trial[0].expected(units, since, to), 0)
        forecasts.append(own if gain >= 0 and lead > -CLEARLY_WORSE else None)
        # An asset that the log learns of late is a quiet one, which a low count would pass off as youth.
        known, rival = watch.known_from[units] <= cut, (estimate.exposure * estimate.means)[units]
        happened = cells.observed[units[known], ahead].sum(axis=1)
        scores = (
            special.xlogy(happened, one / one.sum()) for one in (own[known] + 1e-3, rival[known] + 1e-3)
        )
        gain, lead = gain + trial[1], lead + float(np.subtract(*scores).sum()) / cells.dispersion
    return tuple(forecasts), gain > 0 and (lead > -CLEARLY_WORSE or isinstance(fit, LifeFit))


def _group_model(times: GroupTimes, by_age: AgeFit, described: bool, seed: int) -> GroupModel:
    watch, at = times.watch, times.group
    group = GroupModel(watch.names[at], by_age.model(at, seed), times, [])
    if times.are_parts:
        if times.working.spells.failures < FEWEST_EVENTS:
            return group
        p_value = p_hazard_rises(times.working.spells)
        life = LifeFit.of(times, wears=True) if p_value <= LEVEL else None
        trials, earned = _trials(life, by_age) if life else ((), False)
        life = life if earned else LifeFit.of(times, wears=False)
        return (
            replace(group, model=life.model(group.model, seed), p_values=[p_value], trials=trials * earned)
            if life
            else group
        )

    curves = (one.today.curves[at] for one in by_age.quantities().values())
    p_values = [float(special.ndtr(-curve.score)) for curve in curves if curve]
    p_values += [times.working_trend.p_shorter] if times.working_trend else []
    p_values += [times.repair_trend.p_longer] if times.repair_trend else []
    # The count cannot express dearer repairs, and is unknown for assets older than the log.
    mid_life = watch.ages_known[at] & ~watch.log.units.start_known[times.units]
    counted = watch.failures[times.units] @ mid_life <= len(watch.failures_of[at]) / 2
    is_candidate = bool(own_past_signs(times)) and counted and "cost" not in group.model.signs
    sketch = CountFit.of(times, in_full=False) if times.can_count and (described or is_candidate) else None
    group = replace(group, p_values=p_values or [1.0] * times.can_count, by_count=sketch)
    if (
        is_candidate
        and sketch
        and not sketch.may_be_a_season
        and sketch.explains_better_than(by_age)
        and (fit := CountFit.of(times, in_full=True))
    ):
        trials, earned = _trials(fit, by_age)
        group = (
            replace(group, model=fit.model(group.model, seed), by_count=fit, trials=trials)
            if earned
            else group
        )
    if group.by_count and own_past_signs(times) and len(watch.failed_at) <= _SMALL_LOG:
        return replace(group, by_virtual_age=better_age_model(times, group.by_count.working))
    return group


def _with_planned_work(model: Model, planned: Model) -> Model:
    """`planned` is the model by age of the planned orders."""

    def added(own: Streams, other: Streams) -> Streams:
        spent = np.diff(other.until(own.ends, other.totals.repair_cost), prepend=0)
        share = own.served / np.maximum(np.diff(own.ends, prepend=0), 1e-300)
        return replace(own, totals=replace(own.totals, planned_cost=spent * share))

    signs = model.signs + (("cost",) if planned.signs and "cost" not in model.signs else ())
    return replace(
        model,
        signs=signs,
        kept=added(model.kept, planned.kept),
        new=added(model.new, planned.new),
        drawn=lambda draws: added(model.drawn(draws), planned.typical),
    )


def _planned_work(
    watch: Watch, clock: Clock, at_todays_prices: Callable[[Array, Array], Array], work: Work
) -> AgeFit:
    """Each order counts for the unit that served as its asset then."""
    events, units = watch.log.events, watch.log.units
    planned = (events.kind == EventKind.PLANNED) & (events.cost > 0)
    years, began = (
        watch.years(events.started_at[planned]),
        np.where(np.diff(units.asset, prepend=-1) == 0, watch.born, -np.inf),
    )
    # Complex numbers compare by their real part first.
    unit = (
        np.searchsorted(units.asset + 1j * began.clip(-1e9), events.asset[planned] + 1j * years, "right") - 1
    )
    seen = watch.watched[unit] & (years > watch.opened[unit]) & (years <= watch.closed[unit])
    unit, years, costs = unit[seen], years[seen], at_todays_prices(events.cost[planned][seen], years[seen])
    costed, timed = (amount_cells(watch, clock.calendar, unit, years, one) for one in (costs, np.nan * costs))
    return _fit_by_age(watch, clock, event_cells(watch, clock.calendar, unit, years), costed, timed, work)


def fit_fleet(
    watch: Watch,
    work: Work,
    *,
    inflation: float | None = None,
    uncosted: Callable[[str | None], bool] = lambda group: False,
    planned_work: bool = False,
    seed: int = 0,
    fitted: Callable[[float], None] = lambda share: None,
) -> FleetModel:
    """The log's costs are left out for the `uncosted` groups. `fitted` is told the share that is done."""
    log = watch.log
    calendar, unit, groups = Calendar.of(watch), log.failures.unit, len(watch.names)

    def at_todays_prices(costs: Array, years: Array) -> Array:
        return np.asarray(costs * (1 + (inflation or 0.0)) ** -years)

    costs = at_todays_prices(log.failures.cost, watch.failed_at)
    costs[np.array([uncosted(name) for name in watch.names], bool)[watch.group[unit]]] = np.nan
    typos = np.concatenate([own[mistyped(costs[own])] for own in watch.failures_of])
    costs[typos] = np.nan
    failures = event_cells(watch, calendar, unit[watch.counted], watch.failed_at[watch.counted])
    costed, timed = (
        amount_cells(watch, calendar, unit, watch.failed_at, one) for one in (costs, log.failures.repair_time)
    )
    by_age = _fit_by_age(watch, None, failures, costed, timed, work)
    planned = _planned_work(watch, by_age.clock, at_todays_prices, work) if planned_work else None

    described = set(np.argsort(-watch.per_group(watch.failures), kind="stable")[:_GROUPS_DESCRIBED].tolist())
    models = []
    for at in range(groups):
        group = _group_model(GroupTimes(watch, at, by_age.presence, work), by_age, at in described, seed)
        models.append(
            replace(group, model=_with_planned_work(group.model, planned.model(at, seed)))
            if planned
            else group
        )
        fitted((at + 1) / groups)
    return FleetModel(
        watch, by_age, models, costs, typos, Presence(watch, calendar, failures).quiet_since(calendar.periods)
    )
