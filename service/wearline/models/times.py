"""One group's working and repair times by failure count, with their dates."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wearline.estimation.spells import Spells
from wearline.estimation.trend import Trend, within_units
from wearline.models.watch import Watch
from wearline.solver.numerics import Array, Indices, Mask
from wearline.work import Work

FEWEST_WORKING_TIMES, FEWEST_FOR_A_TRIAL = 8, 4
# Fewer repeats than this cannot reach the 5% level in most fleets, whatever the times are.
FEWEST_REPEATS = 5
# The share of failures that must end in a replacement for assets to count as parts unasked.
_REPLACED_SHARE = 0.8


def in_sample(spells: Spells, most: int) -> Mask:
    """The times of every so many units, so that about `most` are left."""
    return np.asarray(spells.unit % max(min(len(spells) // most, len(spells.starts) // 2), 1) == 0)


@dataclass(frozen=True)
class DatedSpells:
    """`source` is the unit's place in the whole fleet. Dates are in years from `as_of`."""

    spells: Spells
    began: Array
    ended: Array

    def where(self, keep: Mask) -> "DatedSpells":
        return DatedSpells(self.spells.where(keep), self.began[keep], self.ended[keep])

    def elapsed(self, date: float) -> Array:
        """How much of each spell lies before a date."""
        share = (date - self.began) / np.maximum(self.ended - self.began, 1e-300)
        return np.asarray(self.spells.amount * np.where(self.ended <= date, 1, share.clip(0, 1)))

    def until(self, date: float) -> Spells:
        """As they stood then."""
        spells = replace(
            self.spells, amount=self.elapsed(date), ended=self.spells.ended & (self.ended <= date)
        )
        return spells.where(self.began < date)

    def sample(self, most: int) -> "DatedSpells":
        return self.where(in_sample(self.spells, most)) if len(self.spells) >= 2 * most else self


def _repeats(spells: Spells) -> int:
    """How many ended times follow an earlier one on the same unit."""
    return spells.failures - len(np.unique(spells.source[spells.ended]))


@dataclass(frozen=True)
class GroupTimes:
    watch: Watch
    group: int
    presence: Array  # by unit
    work: Work

    @property
    def units(self) -> Indices:
        return self.watch.units_of[self.group]

    @property
    def current(self) -> Indices:
        return self.watch.current[self.watch.assets_of[self.group]]

    @cached_property
    def most_failures(self) -> int:
        return int(self.watch.failures[self.units].max())

    @cached_property
    def usual_size(self) -> float:
        return float(np.median(self.watch.size[self.current]))

    @cached_property
    def working(self) -> DatedSpells:
        """At the typical size: a unit twice as large has half the working times.

        The wait of one that has probably gone is no working time, and nor is any after the log's end.
        """
        watch, log, failures = self.watch, self.watch.log, self.watch.failures_of[self.group]
        failures = failures[~np.isnan(log.failures.gap[failures]) & (watch.failed_at[failures] <= watch.end)]
        closed = watch.years(log.units.closed_at[self.units])
        running = log.units.running_for[self.units] - (closed - watch.end).clip(0) * watch.time_units_per_year
        waits = (running > 0) & (self.presence[self.units] > 0.5)
        unit = np.append(log.failures.unit[failures], self.units[waits])
        order = np.argsort(unit, kind="stable")
        amount = np.append(log.failures.gap[failures], running[waits])[order]
        stage = np.append(watch.stage[failures], watch.failures[self.units[waits]] + 1.0)[order]
        ended = np.append(watch.failed_at[failures], np.minimum(closed[waits], watch.end))[order]
        sized = amount * watch.size[unit[order]] / self.usual_size
        return DatedSpells(
            Spells(sized, order < len(failures), stage, unit[order]),
            ended - amount / watch.time_units_per_year,
            ended,
        )

    @cached_property
    def repairs(self) -> DatedSpells:
        """May hold times of 0."""
        watch, failures = self.watch, self.watch.failures_of[self.group]
        failures = failures[~np.isnan(watch.log.failures.repair_time[failures])]
        amount, began = watch.log.failures.repair_time[failures], watch.failed_at[failures]
        spells = Spells(
            amount,
            np.ones(len(amount), bool),
            watch.stage[failures].astype(float),
            watch.log.failures.unit[failures],
        )
        return DatedSpells(spells, began, began)

    @cached_property
    def _testable(self) -> Spells:
        """The working times that are fair to test.

        One that began before the log may hide failures, and one that ended in a replacement may have prompted
        it by being short.
        """
        watch, spells, unit = self.watch, self.working.spells, self.working.spells.source
        opens = np.nan if watch.log.start_given else watch.failed_at.min(initial=np.inf)
        early = (watch.years(watch.log.units.born_at[unit]) < opens) & (spells.stage == 1) & spells.ended
        scrapped = (
            (watch.log.units.running_for[unit] == 0)
            & ~watch.is_current[unit]
            & (spells.stage == watch.failures[unit])
        )
        return spells.where(~early & ~scrapped)

    @cached_property
    def can_count(self) -> bool:
        if len(self.watch.failures_of[self.group]) < FEWEST_WORKING_TIMES:
            return False
        enough = max(_repeats(self._testable), _repeats(self.repairs.spells)) >= FEWEST_REPEATS
        return enough and self.working.spells.failures >= FEWEST_WORKING_TIMES

    def _trend_in(self, spells: Spells) -> Trend | None:
        """None if the times are too few to test, or all the same."""
        if _repeats(spells) < FEWEST_REPEATS or np.ptp(spells.amount) == 0:
            return None
        return within_units(spells, self.work, allow_for_runs=True)

    @cached_property
    def working_trend(self) -> Trend | None:
        """A rank test of each unit's times against its own past."""
        return self._trend_in(self._testable) if self.can_count and not self.are_parts else None

    @cached_property
    def repair_trend(self) -> Trend | None:
        return self._trend_in(self.repairs.spells) if self.can_count and not self.are_parts else None

    @cached_property
    def are_parts(self) -> bool:
        watch, units = self.watch, self.units
        replaced = (
            (watch.log.units.running_for[units] == 0) & (watch.failures[units] > 0) & ~watch.is_current[units]
        )
        return watch.log.replaced_at_failure or bool(
            replaced.sum() > _REPLACED_SHARE * watch.failures[units].sum()
        )
