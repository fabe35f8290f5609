"""A log as it stood at an earlier date, with nothing that only later orders tell."""

from dataclasses import replace

import numpy as np

from wearline.advice.observations import only
from wearline.records.arrays import Failures, Histories, Readings, Units
from wearline.solver.numerics import Array, Indices, Mask
from wearline.tables.clock import SECONDS_PER
from wearline.tables.timestamps import datetime_of


def began_at(units: Units) -> Array:
    """When each unit entered service; NaN if that is not known."""
    follows = np.diff(units.asset, prepend=-1) == 0
    return np.asarray(np.fmax(units.born_at, np.where(follows, np.roll(units.closed_at, 1), np.nan)))


def log_until(log: Histories, cut: float) -> tuple[Histories, Indices]:
    """The log up to a moment, and where each of its assets stands in the whole one."""
    units, failures, readings = log.units, log.failures, log.readings
    second, early = 1 / SECONDS_PER[log.time_unit], failures.failed_at <= cut
    failed = np.bincount(failures.unit[early], minlength=len(units.asset)) > 0
    first = np.diff(units.asset, prepend=-1) > 0
    # Every asset keeps its first unit for now, so that `only` can drop those that came later.
    existed = ~(began_at(units) > cut) | failed
    kept = existed | first
    last = np.flatnonzero(kept)[np.cumsum(np.bincount(units.asset[kept])) - 1]

    # The working time that was running at the cut is the one that ended next, less what came after.
    running = units.running_for - (units.closed_at - cut) * second
    following = ~early & (np.roll(early, 1) | (np.diff(failures.unit, prepend=-1) > 0))
    running[failures.unit[following]] = (failures.gap - (failures.failed_at - cut) * second)[following]
    goes_on = units.closed_at > cut
    # A unit that shows only by failing before its successor's install date was not watched.
    retired = ~goes_on[last] | units.implied[last]
    unfinished = failures.failed_at + failures.repair_time / second > cut
    numbers, read = np.cumsum(kept) - 1, (readings.read_at <= cut) & kept[readings.unit]
    known, listed = _known_by_then(log, failed)
    earlier = replace(
        log,
        as_of=datetime_of(cut),
        assets=replace(
            log.assets, down=(failed & (running <= 0))[last] & ~retired, retired=retired, listed=listed
        ),
        units=Units(
            asset=units.asset[kept],
            born_at=units.born_at[kept],
            start_known=units.start_known[kept],
            closed_at=np.minimum(units.closed_at, cut)[kept],
            running_for=np.where(units.closed_at <= cut, units.running_for, running.clip(0))[kept],
            implied=units.implied[kept],
        ),
        failures=Failures(
            unit=numbers[failures.unit[early]],
            failed_at=failures.failed_at[early],
            gap=failures.gap[early],
            repair_time=np.where(unfinished, np.nan, failures.repair_time)[early],
            cost=np.where(unfinished, np.nan, failures.cost)[early],
            row=failures.row[early],
            component=failures.component[early],
            cause=failures.cause[early],
        ),
        readings=Readings(numbers[readings.unit[read]], readings.read_at[read], readings.use[read]),
    )
    known &= existed[first]
    return only(earlier, known), np.flatnonzero(known)


def _known_by_then(log: Histories, failed_early: Mask) -> tuple[Mask, Mask]:
    """The assets that were known, and those that were listed.

    One that only a later failure tells of would be sure to fail, and so is left out.
    """
    assets, units = log.assets, log.units
    ever = np.bincount(units.asset[log.failures.unit], minlength=len(assets.id)) > 0
    # A list of just the assets that never failed completes the log.
    listed = assets.listed | (assets.listed.any() and not (assets.listed & ever).any())
    # Parts are known by their machines.
    return listed | log.replaced_at_failure | (np.bincount(units.asset, failed_early) > 0), listed
