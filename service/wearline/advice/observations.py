"""One group's histories as times by failure count. A unit is one physical life of an asset."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from wearline.advice.silence import Silence, find_silence
from wearline.estimation.spells import Spells
from wearline.records.arrays import Histories, Labels
from wearline.solver.numerics import Array, Indices, Mask, Values
from wearline.tables.clock import SECONDS_PER


def _rows(table: Any, keep: Mask, **renumbered: Indices) -> Any:
    kept = np.flatnonzero(keep)
    columns = {field.name: getattr(table, field.name) for field in fields(table)}
    columns = {
        name: column[kept]
        if isinstance(column, np.ndarray | Labels)
        else [column[at] for at in kept.tolist()]
        for name, column in columns.items()
    }
    return replace(table, **columns | {name: new[columns[name]] for name, new in renumbered.items()})


def only(log: Histories, assets: Mask) -> Histories:
    """The log of some of its assets."""
    if assets.all():
        return log
    units = assets[log.units.asset]
    numbers = np.cumsum(units) - 1
    return replace(
        log,
        assets=_rows(log.assets, assets),
        units=_rows(log.units, units, asset=np.cumsum(assets) - 1),
        failures=_rows(log.failures, units[log.failures.unit], unit=numbers),
        readings=_rows(log.readings, units[log.readings.unit], unit=numbers),
        events=_rows(log.events, assets[log.events.asset], asset=np.cumsum(assets) - 1),
    )


@dataclass(frozen=True)
class Observations:
    log: Histories
    log_opens: float  # the whole log's first failure; NaN if the caller has said since when it is complete

    def years(self, moments: Values) -> Values:
        """From `as_of`, so below 0 for the past."""
        return (moments - self.log.as_of.timestamp()) / SECONDS_PER["years"]

    @property
    def units_per_year(self) -> float:
        return SECONDS_PER["years"] / SECONDS_PER[self.log.time_unit]

    @property
    def asset_count(self) -> int:
        return len(self.log.assets.id)

    @property
    def unit_count(self) -> int:
        return len(self.log.units.asset)

    @property
    def failures(self) -> int:
        return len(self.log.failures.unit)

    @property
    def most_failures(self) -> int:
        return int(self.unit_failures.max())

    @cached_property
    def unit_failures(self) -> Indices:
        return np.bincount(self.log.failures.unit, minlength=self.unit_count)

    @cached_property
    def current_units(self) -> Indices:
        """Each asset's latest unit."""
        return np.cumsum(np.bincount(self.log.units.asset)) - 1

    @property
    def unknown_starts(self) -> int:
        first_units = np.append(0, self.current_units[:-1] + 1)
        return int((~self.log.units.start_known[first_units]).sum())

    @cached_property
    def stage(self) -> Indices:
        """Each failure's number on its unit, from 1."""
        before = np.cumsum(self.unit_failures) - self.unit_failures
        return np.arange(self.failures) - before[self.log.failures.unit] + 1

    @cached_property
    def first_failed_at(self) -> Array:
        """By unit."""
        moments, first = np.full(self.unit_count, np.nan), self.stage == 1
        moments[self.log.failures.unit[first]] = self.log.failures.failed_at[first]
        return moments

    @cached_property
    def silence(self) -> Silence:
        return find_silence(self.log, self.current_units)

    @property
    def silent(self) -> Mask:
        return self.silence.silent

    def _by_stage(self, values: Array, running_for: Array | None = None) -> Spells:
        known = ~np.isnan(values)
        columns: list[Any] = [values[known], known[known], self.stage[known], self.log.failures.unit[known]]
        if running_for is not None:
            units = np.flatnonzero(running_for > 0)
            running = running_for[units], np.zeros(len(units), bool), self.unit_failures[units] + 1, units
            order = np.argsort(np.append(columns[3], units), kind="stable")
            columns = [np.append(*pair)[order] for pair in zip(columns, running, strict=True)]
        return Spells(columns[0], columns[1], columns[2].astype(float), columns[3])

    @cached_property
    def working(self) -> Spells:
        running_for = self.log.units.running_for.copy()
        running_for[self.current_units[self.silence.doubted]] = np.nan
        return self._by_stage(self.log.failures.gap, running_for)

    @cached_property
    def testable(self) -> Spells:
        """The working times that are fair to test.

        One that began before the log may hide failures, and one that ended in a replacement may have prompted
        it by being short.
        """
        units, working = self.log.units, self.working
        early = (units.born_at < self.log_opens) & (self.unit_failures > 0)
        # The failure count at which each unit was scrapped; 0 if it was not, or not at a failure.
        scrapped_at = self.unit_failures * (units.running_for == 0)
        scrapped_at[self.current_units] = 0
        unfair = (early[working.source] & (working.stage == 1)) | (
            working.stage == scrapped_at[working.source]
        )
        return working.where(~unfair)

    @cached_property
    def repairs(self) -> Spells:
        """May hold times of 0."""
        return self._by_stage(self.log.failures.repair_time)

    @cached_property
    def costs(self) -> Spells:
        return self._by_stage(self.log.failures.cost)

    @cached_property
    def first_waits(self) -> Array:
        """Per unit of unknown start: how long after the first such unit it first failed. 0 for the others."""
        firsts = np.where(self.log.units.start_known, np.nan, self.first_failed_at)
        waits: Array = np.nan_to_num(firsts - np.fmin.reduce(firsts)) / SECONDS_PER[self.log.time_unit]
        return waits
