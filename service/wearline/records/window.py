"""The period that a log covers."""

from dataclasses import dataclass, replace
from datetime import date, time, tzinfo
from itertools import pairwise

import numpy as np

from wearline.cautions import log_checks
from wearline.records.coverage import find_fall, find_rise
from wearline.records.cycles import Outages
from wearline.records.fleet import Fleet
from wearline.records.orders import Orders
from wearline.tables.cells import Flags, Numbers, Positions
from wearline.tables.clock import DAY
from wearline.tables.ledger import Ledger
from wearline.tables.timestamps import datetime_of, instant_of
from wearline.text import counted

_FEWEST_TIMES_FOR_OUTLIERS = 20
_MOST_OUTLIERS = 4
_CHANCE, _LONG_HOLIDAY = 0.001, 31 * DAY


@dataclass(frozen=True)
class Window:
    start: float
    cause: str | None = None  # why earlier rows are left out, if they are
    thins_out_after: date | None = None


def find_window(orders: Orders, fleet: Fleet, window: Window, zone: tzinfo, ledger: Ledger) -> Window:
    """A step up moves the start, unless the caller gave one. A step down leaves nothing out."""
    failures = orders[orders.is_failure & (orders.start >= window.start)]
    if not len(failures):
        return window
    first, last = window.start, failures.start.max()
    fleet_failures = failures.asset, failures.start, fleet.installed, fleet.retired_at
    rise = None if window.cause else find_rise(*fleet_failures, first)
    if rise:
        day = datetime_of(rise.at).astimezone(zone).date()
        start = instant_of(day, zone, time.min)
        earlier = int((failures.start < start).sum())
        may_be_wear = _is_one_cohort(start - fleet.installed)
        verdict = (
            "The assets are all of one age, so this may be the onset of wear. Meanwhile the"
            if may_be_wear
            else "That is too sudden for wear, so the"
        )
        ledger.warn(
            log_checks.COVERAGE_CHANGES,
            change=f"become {rise.ratio:,.0f} times as frequent on {day}. {verdict} log is taken to be "
            f"complete only from then, which leaves out {earlier:,} of {len(failures):,} failures.",
            option="log_start",
            edge="since",
            severity="serious" if may_be_wear or earlier > 0.1 * len(failures) else "check",
            send={"log_start": day.isoformat()},
        )
        return Window(start, "before_coverage")
    if fall := find_fall(*fleet_failures, last):
        days = (last - fall.at) / DAY
        day, later = datetime_of(fall.at).astimezone(zone).date(), int((failures.start > fall.at).sum())
        ledger.warn(
            log_checks.COVERAGE_CHANGES,
            change=f"thin out after {day}, to {counted(later, 'failure')} in {days:,.0f} "
            f"days, {fall.ratio:,.0f} times rarer than before. If later orders are missing, that hides wear.",
            option="as_of",
            edge="until",
            severity="serious" if fall.ratio >= 5 and last - fall.at > (last - first) / 4 else "check",
            send={"as_of": day.isoformat()},
        )
        return replace(window, thins_out_after=day)
    return window


def is_schedule(times: Numbers, failed_at: Numbers) -> Flags:
    """The times after the last failure, if they reach further than the fleet can have run without one.

    After n failures over a span s, a silence of t has the chance (1 + t/s)^-(n-1), whatever their rate. Where
    they come in bursts or seasons, their longest pause says more.
    """
    days = np.unique(failed_at // DAY) * DAY
    if len(days) < 3:
        return np.zeros(len(times), bool)
    silence = max(
        np.ptp(days) * (_CHANCE ** (-1 / (len(days) - 1)) - 1), 2 * np.diff(days).max(), _LONG_HOLIDAY
    )
    return np.asarray((times > failed_at.max()) & (times > failed_at.max() + silence).any())


def _is_one_cohort(ages: Numbers) -> bool:
    """Whether the assets reach any age at nearly one date, so that age and calendar cannot be told apart."""
    known = ages[~np.isnan(ages)]
    if 2 * len(known) <= len(ages):
        return False
    young, old = np.quantile(known, [0.1, 0.9])
    return bool(young >= 0.8 * old > 0)


def cut_before(orders: Orders, fleet: Fleet, start: float) -> tuple[Orders, Fleet]:
    """A replacement before the start still says when today's unit was new."""
    renewals = orders[(orders.start < start) & orders.is_replacement]
    installed = fleet.installed.copy()
    np.fmax.at(installed, renewals.asset, np.minimum(np.fmax(renewals.start, renewals.end), start))
    return orders[orders.start >= start], replace(fleet, installed=installed)


def earliest_plausible_start(outages: Outages, installed: Numbers, first: float) -> float:
    """Had the log been kept before this, it would open with a longer silence than any asset shows later.

    A lone asset's first working time may well be its longest, so small fleets get up to five times as long.
    Where older assets show that the log began in the fleet's mid-life, that allowance is not made if it
    would add a silence in which several failures were due.
    """
    gaps = (outages.start[1:] - outages.until[:-1])[np.diff(outages.asset) == 0]
    if not len(gaps):
        return -np.inf
    earliest = first - gaps.max() * (1 + 4 / np.count_nonzero(np.bincount(outages.asset)))
    silence = (first - installed[(installed >= earliest) & (installed < first)]).sum()
    usual_gap = len(installed) * (outages.start.max() - first) / len(outages.start)
    return first if (installed < earliest).any() and silence > 3 * usual_gap else float(earliest)


def warn_of_isolated_times(times: Numbers, rows: Positions, ledger: Ledger) -> None:
    """One mistyped year would move the end of the log, and with it every asset's running time."""
    if len(times) < _FEWEST_TIMES_FOR_OUTLIERS:
        return
    edge = _MOST_OUTLIERS + 1
    rising = np.sort(times)
    span = rising[-edge] - rising[edge - 1]
    for outer, inner in (*pairwise(rising[:edge]), *pairwise(rising[: -edge - 1 : -1])):
        if abs(outer - inner) > max(span / 2, 180 * DAY):
            ledger.warn(log_checks.ISOLATED_TIME, rows[times == outer])
