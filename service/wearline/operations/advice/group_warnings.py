"""The warnings about one group: its ages, its costs, and what its advice rests on."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearline.cautions import advice as kinds
from wearline.cautions import policies
from wearline.cautions.kind import Caution, Severity
from wearline.economics.decisions import AssetDecisions, GroupDecision
from wearline.models.by_count import LEVEL, own_past_signs
from wearline.models.fleet import FleetModel
from wearline.operations.advice.phrases import duration
from wearline.operations.advice.summaries import is_far_off, missing_cost
from wearline.operations.fits.fields import MODEL_NAMES
from wearline.operations.shared.wording import figure
from wearline.solver.results import NEAR_OPTIMAL
from wearline.text import counted

# These only choose words.
_FEW_FAILURES, _YOUNG, _UNEVEN, _HIGH_INFLATION = 30, 0.25, 0.2, 0.1


@dataclass(frozen=True)
class GroupWarnings:
    fleet: FleetModel
    decision: GroupDecision
    assets: AssetDecisions  # its own
    fields: dict[str, Any]  # of its answer

    def __iter__(self) -> Iterator[Caution]:
        if self.decision.group.p_values and self.fields["asset_count"]:
            yield from (*self._ages(), *self._calendar(), *self._durations(), *self._costs(), *self._fit())

    def _serious_if_it_wears(self) -> Severity:
        return "serious" if self.decision.model.signs else "check"

    def _ages(self) -> Iterator[Caution]:
        watch, group, model = self.fleet.watch, self.decision.group, self.decision.model
        units, life = group.times.units, self.decision.policy and self.decision.policy.life
        if model.renewals:
            if any(rows.reason == "preventive" for rows in watch.log.report.skipped):
                yield kinds.PLANNED_CHANGES_UNKNOWN.found(severity="check" if life else "serious")
            return
        if np.isnan(watch.meters[1][units[0]]) and np.isin(watch.log.readings.unit, units).any():
            yield kinds.METER_NOT_USED.found()
        undated = 0 if model.meter_per_year else int((~watch.dated[group.times.current]).sum())
        if model.kept.by_failure and group.unknown_starts:
            effect = (
                "their failures are counted from the first one seen. If there were earlier ones, they are "
                "due sooner than advised"
            )
            yield kinds.MAY_START_IN_MID_LIFE.found(
                how_many=counted(group.unknown_starts, "asset"), effect=effect
            )
        elif undated and watch.ages_known[group.times.group]:
            yield kinds.MAY_START_IN_MID_LIFE.found(
                severity="note", how_many=counted(undated, "asset"), effect="they got the group's median age"
            )
        elif undated:
            effect = (
                "their age runs from their first order, and more failures with age cannot be told from a "
                "busier site"
            )
            yield kinds.MAY_START_IN_MID_LIFE.found(how_many=counted(undated, "asset"), effect=effect)
        if 2 * (unused := int(watch.failures[units] @ ~watch.watched[units])) > group.failures:
            yield kinds.FAILURES_WITHOUT_AGES.found(
                unused=f"{unused:,}", failures=counted(group.failures, "failure")
            )
        if model.signs and not model.kept.by_failure:
            if (
                youngest := float((model.worn + model.pace * watch.opened[group.times.current]).min())
            ) > _YOUNG * model.oldest and len(units) == len(group.assets):
                yield kinds.NO_YOUNG_ASSETS.found(age=duration(youngest))
            if life and life.years < -watch.start and len(units) == self.fields["asset_count"] > 1:
                yield kinds.ONLY_SURVIVORS.found()

    def _calendar(self) -> Iterator[Caution]:
        model, terms, at = self.decision.model, self.decision.prices.terms, self.decision.group.times.group
        if model.renewals or model.kept.by_failure:
            return
        curves = {sign: one.today.curves[at] for sign, one in self.fleet.by_age.quantities().items()}
        confounded = {
            sign: curve
            for sign in model.signs
            if (curve := curves[sign]) and not curve.tells_age_from_calendar
        }
        if (cost := confounded.pop("cost", None)) and terms.inflation is None:
            rise, error = cost.rise(within=True)
            explained = model.signs == ("cost",) and rise - 2 * error < math.log1p(_HIGH_INFLATION)
            yield kinds.AGE_OR_INFLATION.found(severity="serious" if explained else "check")
        if confounded:
            yield kinds.AGE_OR_CALENDAR.found()
        if not model.signs and (
            own_past_signs(self.decision.group.times)
            or any(curve and curve.rises for curve in curves.values())
        ):
            yield kinds.WEAR_UNPROVEN.found()
        for what, curve in (("failures", curves["failures"]), ("the costs of repairs", curves["cost"])):
            if curve and curve.drifts:
                yield kinds.FAILURES_DRIFT.found(what=what, way="risen" if curve.drift > 0 else "fallen")
        if (
            terms.interest
            and terms.inflation is None
            and (cost := curves["cost"])
            and cost.drifts
            and cost.drift > 0
        ):
            yield kinds.INFLATION_NOT_GIVEN.found(
                send={"yearly_inflation": min(round(math.expm1(cost.drift), 3), 1)}
            )

    def _durations(self) -> Iterator[Caution]:
        repairs = self.decision.group.times.repairs.spells.amount
        if not len(repairs):
            yield kinds.NO_REPAIR_DURATIONS.found(
                severity="check" if self.decision.prices.downtime_rate.any() else "note"
            )
        elif zeros := int((repairs == 0).sum()):
            yield kinds.ZERO_REPAIR_TIMES.found(zeros=f"{zeros:,}", repairs=counted(len(repairs), "repair"))

    def _costs(self) -> Iterator[Caution]:
        decision, prices, group, missing = (
            self.decision,
            self.decision.prices,
            self.decision.group,
            missing_cost(self.decision),
        )
        timed, life = (
            bool(decision.model.typical.totals.downtime.any()),
            decision.policy and decision.policy.life,
        )
        if missing == "repairs":
            yield kinds.REPAIRS_ARE_FREE.found(
                severity=self._serious_if_it_wears(),
                fields=f"cost_per_repair{', reward_rate or repair_cost_rate' * timed}",
            )
        elif missing == "downtime":
            yield kinds.DOWNTIME_IS_FREE.found()
        if self.fields["cost_per_repair_source"] == "work_orders":
            costs = self.fleet.costs[self.fleet.watch.failures_of[group.times.group]]
            costed, cost = int((costs >= 0).sum()), figure(self.fields["costs"]["cost_per_repair"])
            if timed and prices.typical.repair_cost_rate > 0:
                yield kinds.COSTS_MAY_OVERLAP.found(cost=cost, send={"repair_cost_rate": 0})
            if 2 * (zeros := int((costs == 0).sum())) > costed:
                yield kinds.MOSTLY_ZERO_COSTS.found(
                    severity=self._serious_if_it_wears(),
                    zeros=f"{zeros:,}",
                    failures=counted(costed, "failure"),
                    cost=cost,
                )
            if 2 * costed < group.failures:
                yield kinds.FEW_COSTS.found(
                    cost=cost, costed=f"{costed:,}", failures=counted(group.failures, "failure")
                )
        if "cost" in decision.model.signs:
            yield kinds.REPAIR_COSTS_RISE.found()
        if (
            np.isfinite(self.assets.due).any()
            and decision.model.sizes.max() > 1.2 * decision.model.sizes.min()
            and np.ptp(prices.replacement_cost) == 0
        ):
            yield kinds.ONE_PRICE_FOR_ALL_SIZES.found(severity="serious")
        if life and life.years < 1 and prices.terms.depreciation is not None and not decision.model.renewals:
            yield kinds.RESALE_TOO_HIGH.found()
        if (
            life
            and decision.policy
            and life.yearly_cost > (1 - NEAR_OPTIMAL) * decision.policy.yearly_cost_if_kept
        ):
            yield policies.SMALL_SAVING.found(policy="The best policy", alternative="never replacing")
        best = self.fields["optimum"]["cost_rate"] if life else self.fields["limit_cost_rate"]
        if (
            decision.model.kept.by_failure
            and timed
            and not missing
            and best is not None
            and best >= prices.typical.repair_cost_rate * (1 - 1e-6)
        ):
            yield policies.DOWNTIME_IS_CHEAPEST.found()

    def _fit(self) -> Iterator[Caution]:
        group, model, times = self.decision.group, self.decision.model, self.decision.group.times
        if is_far_off(self.decision):
            yield kinds.BEYOND_THE_DATA.found(
                reached=counted(times.most_failures, "failure")
                if model.kept.by_failure
                else duration(model.oldest)
            )
        if group.failures < _FEW_FAILURES:
            effect = "the optimum is rough" if model.signs else "even real wear could go unseen"
            yield kinds.FEW_FAILURES.found(failures=counted(group.failures, "failure"), effect=effect)
        if len(times.units) == 1:
            yield kinds.SINGLE_ASSET.found()
        if np.log(self.assets.cost_index.clip(1e-9)).std() > _UNEVEN:
            yield kinds.ASSETS_DIFFER.found()
        gains = ["working times are getting longer"] * bool(
            times.working_trend and times.working_trend.p_longer <= LEVEL / 2
        )
        gains += ["repairs are getting shorter"] * bool(
            times.repair_trend and times.repair_trend.p_shorter <= LEVEL / 2
        )
        if gains:
            yield kinds.IMPROVING.found(how=" and ".join(gains).capitalize())
        if policy := self.fields["age_policy"]:
            time, unit = policy["time"], times.watch.log.time_unit
            yield kinds.AGE_FITS_BETTER.found(
                severity="check" if time and model.kept.by_failure else "note",
                model=MODEL_NAMES[policy["model"]],
                advantage=f"{policy['aicc_advantage']:.0f}",
                result=f"It says to replace after {figure(time)} working {unit}."
                if time
                else "No age to replace at follows from it.",
            )
