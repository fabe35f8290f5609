"""The warnings about a whole log, or about certain assets; and how each group's join them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from wearline.cautions import advice as kinds
from wearline.cautions.kind import Caution
from wearline.economics.decisions import REPAIR, FleetDecision
from wearline.models.watch import Watch
from wearline.operations.advice.phrases import amount, duration, named, past_moments, some
from wearline.operations.advice.request_schema import AdviceFields
from wearline.operations.shared.wording import figure
from wearline.planning.back_test import Trial
from wearline.records import oddities
from wearline.records.arrays import EventKind
from wearline.solver.numerics import Indices
from wearline.tables.timestamps import datetime_of
from wearline.text import counted

# These only choose words.
_FIFTH, _RECENT_YEARS, _CLUSTERED = 0.2, 5, 2
# An asset stopped with the whole log if its last order is no more than this many days before that thins out.
_WITH_THE_LOG = 90


def _day(moment: float) -> str:
    return f"{datetime_of(moment):%Y-%m-%d}"


@dataclass(frozen=True)
class FleetWarnings:
    decision: FleetDecision
    request: AdviceFields
    trial: Trial | None

    @property
    def _watch(self) -> Watch:
        return self.decision.fleet.watch

    def _ids(self, assets: Indices) -> list[str]:
        return named(self._watch.log.assets.id, assets)

    def __iter__(self) -> Iterator[Caution]:
        yield from self._settled()
        if self._watch.log.has_log:
            yield from (
                *self._back_test(),
                *self._oddities(),
                *self._silence(),
                *self._fleet(),
                *self._costs(),
            )

    def _back_test(self) -> Iterator[Caution]:
        if (trial := self.trial) is None:
            yield kinds.BACK_TEST_TOO_SHORT.found()
        elif not trial.held:
            actual, forecast = trial.actual.sum(), float(trial.total.mean)
            kind = kinds.BACK_TEST_MISSED if trial.missed else kinds.BACK_TEST_NEAR_MISS
            yield kind.found(
                forecast=f"{forecast:,.0f}",
                actual=f"{actual:,.0f}",
                way="low" if actual > forecast else "high",
            )
        elif trial.missed_cost:
            cost = trial.cuts[-1].repair_cost
            yield kinds.BACK_TEST_MISSED_COST.found(
                forecast=amount(cost.forecast), actual=amount(cost.actual)
            )

    def _oddities(self) -> Iterator[Caution]:
        watch, log, typos = self._watch, self._watch.log, self.decision.fleet.typos
        if watch.end < 0:
            (last,) = past_moments(log.as_of, np.array([watch.end]))
            yield kinds.STALE_LOG.found(
                none="hardly any" if (watch.failed_at > watch.end).any() else "no",
                last=f"{last:%Y-%m-%d}",
                pause=duration(-watch.end),
                send={"as_of": last.isoformat()},
            )
        if hole := oddities.hole(log):
            yield kinds.HOLE_IN_LOG.found(
                start=_day(hole[0]), end=_day(hole[1]), send={"log_start": _day(hole[1])}
            )
        if shared := oddities.stand_in_install_date(log):
            # Day 0 of Unix time, and the first years of spreadsheets.
            is_default = (day := _day(shared[0])) in ("1969-12-31", "1970-01-01") or day < "1905"
            yield kinds.INSTALL_DATE_DOUBTFUL.found(
                severity="serious" if is_default else "check", how_many=counted(shared[1], "asset"), day=day
            )
        if len(typos):
            failures, ids = log.failures, self._ids(log.units.asset[log.failures.unit[typos]])
            repairs = (
                f"{name} on {_day(failures.failed_at[at])} cost {figure(failures.cost[at])} (row "
                f"{failures.row[at]})"
                for name, at in zip(ids, typos, strict=True)
            )
            yield kinds.DOMINANT_COST.found(repairs=some(repairs), assets=dict.fromkeys(ids))

    def _silence(self) -> Iterator[Caution]:
        """Where the whole log stops, working assets look silent too, and retiring them would hide that."""
        fleet, watch, end = self.decision.fleet, self._watch, self._watch.log.report.thins_out_after
        silent = np.flatnonzero(fleet.silent)
        days: list[date] = [
            one.date() for one in past_moments(watch.log.as_of, fleet.quiet_since[watch.current[silent]])
        ]
        at_the_end = np.array(
            [end is not None and abs((end - day).days) <= _WITH_THE_LOG for day in days], bool
        )
        for stopped_with_log in np.unique(at_the_end).tolist()[::-1]:
            own = np.flatnonzero(at_the_end == stopped_with_log)
            ids = self._ids(silent[own])
            which = some(f"{name} (since {days[at]})" for name, at in zip(ids, own.tolist(), strict=True))
            if stopped_with_log:
                what = (
                    f"But the whole log thins out after {end}, so they may only lack their later orders. "
                    "Set as_of to that date if the log ends there."
                )
                yield kinds.SILENT_ASSETS.found(
                    severity="serious", which=which, what_to_do=what, assets=ids, send={"as_of": str(end)}
                )
            else:
                what = (
                    "Name those that are gone in retired_assets. If all of them still run, add "
                    "silent_assets to `trust`."
                )
                retired = [*getattr(self.request, "retired_assets", []), *ids]
                yield kinds.SILENT_ASSETS.found(
                    which=which, what_to_do=what, assets=ids, send={"retired_assets": retired}
                )

    def _fleet(self) -> Iterator[Caution]:
        fleet, watch, log = self.decision.fleet, self._watch, self._watch.log
        if fleet.today.has_turnover:
            yield kinds.FLEET_TURNS_OVER.found()
        # An owner holds the forecast against the log's last years, retired assets and all.
        lately = log.assets.retired[log.units.asset[log.failures.unit[watch.failed_at > -_RECENT_YEARS]]]
        if lately.sum() > _FIFTH * len(lately) and not fleet.today.has_turnover:
            yield kinds.RETIRED_NOT_PLANNED.found(
                retired=f"{lately.sum():,}", failures=counted(len(lately), "failure"), years=_RECENT_YEARS
            )
        if fleet.by_age.failures.cells.dispersion > _CLUSTERED:
            yield kinds.FAILURES_CLUSTER.found()

    def _costs(self) -> Iterator[Caution]:
        decision, events, own, watch = (
            self.decision,
            self._watch.log.events,
            self.decision.in_service,
            self._watch,
        )
        planned, failed = (
            np.nansum(events.cost[events.kind == kind]) for kind in (EventKind.PLANNED, EventKind.FAILURE)
        )
        if (
            not self.request.count_planned_work
            and planned >= _FIFTH * (planned + max(failed, 0))
            and planned > 0
        ):
            yield kinds.PLANNED_COST_LEFT_OUT.found(
                share=f"{planned / (planned + max(failed, 0)):.0%}", send={"count_planned_work": True}
            )
        if len(decision.groups) > 1 and len({group.prices.typical for group in decision.groups}) == 1:
            yield kinds.ONE_SET_OF_COSTS.found()
        register, has_successor = (
            watch.log.assets,
            [
                bool({group.name or ""} & {*decision.terms.replace_with, *decision.terms.new_running_costs})
                for group in decision.fleet.groups
            ],
        )
        explained = (
            np.array(has_successor)[watch.group_of_asset]
            | (register.yearly_cost > 0)
            | (register.replace_year > 0)
        )
        if bad := self._ids(
            own.asset[(own.action < REPAIR) & ~own.has_life & ~explained[own.asset] & (own.cost_index > 1)]
        ):
            years = watch.end - watch.start
            short = f" A log of {duration(years)} cannot show that this will last." * (years < 1)
            yield kinds.BAD_ACTORS.found(
                severity="serious" if short else "check", which=some(bad), short_log=short, assets=bad
            )
        if cheap := self._ids(own.asset[own.is_cheaper_than_repair]):
            yield kinds.REPLACING_IS_CHEAPER.found(which=some(cheap), assets=cheap)

    def _settled(self) -> Iterator[Caution]:
        watch, assets = self._watch, self._watch.log.assets
        if ageless := self._ids(
            np.flatnonzero((assets.service_life > 0) & ~watch.dated[watch.current] & ~assets.retired)
        ):
            yield kinds.SERVICE_LIFE_UNUSED.found(which=some(ageless), assets=ageless)


def joined(watch: Watch, by_group: Sequence[Sequence[Caution]]) -> list[Caution]:
    """The groups' warnings, with those that read alike given once. A serious one also lists its assets."""
    if len(by_group) == 1:
        return list(by_group[0])
    alike: dict[tuple[str, str], tuple[Caution, list[int]]] = {}
    for group, warnings in enumerate(by_group):
        for warning in warnings:
            alike.setdefault((warning.message, warning.severity), (warning, []))[1].append(group)
    found = []
    for warning, groups in alike.values():
        names, assets = (
            [watch.names[at] for at in groups],
            np.concatenate([watch.assets_of[at] for at in groups]),
        )
        ids = (
            named(watch.log.assets.id, assets[~watch.log.assets.retired[assets]])
            if warning.severity == "serious"
            else []
        )
        message = f"{some(name or '(no group)' for name in names)}: {warning.message}"
        found.append(warning.model_copy(update={"message": message, "groups": names, "assets": ids}))
    return found
