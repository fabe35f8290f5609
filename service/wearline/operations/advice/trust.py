"""Last year's figures and the back-test, as fields and in words; and what is safe to act on."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from wearline.cautions.kind import Caution
from wearline.economics.decisions import FleetDecision
from wearline.models.watch import DAY, Watch
from wearline.operations.advice.phrases import duration, past_moments, to_its_bounds
from wearline.operations.advice.trust_schema import LastYear
from wearline.operations.shared.wording import figure
from wearline.planning.back_test import FEWEST_FAILURES, Trial, given_costs, repair_costs
from wearline.planning.prediction import Range
from wearline.records.arrays import EventKind
from wearline.solver.numerics import Array, Mask
from wearline.text import counted

_YEAR_AGO = -365 * DAY


@dataclass(frozen=True)
class LastYearsFailures:
    """By asset. The costs are NaN if they are unknown."""

    counts: Array
    costs: Array
    fields: dict[str, Any]

    @classmethod
    def of(cls, decision: FleetDecision) -> "LastYearsFailures | None":
        watch, log = decision.fleet.watch, decision.fleet.watch.log
        if watch.start > _YEAR_AGO:
            return None
        lately, events = watch.failed_at > _YEAR_AGO, log.events
        asset, booked = log.units.asset[log.failures.unit[lately]], bool((~np.isnan(events.cost)).any())
        costs = np.bincount(
            asset, repair_costs(decision, log.failures.cost)[lately], len(watch.current)
        ).astype(float)
        costs[np.isnan(given_costs(decision))[watch.group_of_asset] & (not booked)] = np.nan
        planned = (events.kind == EventKind.PLANNED) & (watch.years(events.started_at) > _YEAR_AGO)
        fields = {
            "failures": len(asset),
            "repair_cost": None if np.isnan(costs).all() else np.nansum(costs),
            "planned_cost": np.nansum(events.cost[planned]) if booked else None,
            "downtime": None
            if np.isnan(log.failures.repair_time).all()
            else np.nansum(log.failures.repair_time[lately]),
        }
        return cls(np.bincount(asset, minlength=len(costs)).astype(float), costs, fields)


def last_year_in_words(year: LastYear) -> str:
    costs = {"on their repairs": year.repair_cost, "on planned work": year.planned_cost}
    spent = " and ".join(f"{figure(cost)} {what}" for what, cost in costs.items() if cost)
    return f"Last year had {counted(year.failures, 'failure')}{f', with {spent}' if spent else ''}."


def predicted(one: Range, *at: int) -> dict[str, float]:
    return {end: float(np.asarray(values)[at]) for end, values in vars(one).items()}


def failures_within(ends: dict[str, float], when: str = "") -> str:
    mean_text, low_text, high_text = to_its_bounds(ends["mean"], ends["low"], ends["high"])
    return f"{mean_text} failures{when} (90% interval: {low_text} to {high_text})"


def window(trial: Trial) -> str:
    return "year" if (years := float(np.ptp(trial.edges))) > 1 - 1e-9 and years < 1.1 else duration(years)


def outcome(trial: Trial) -> str:
    return "held" if trial.held else "missed" if trial.missed else "near_miss"


def _summary(trial: Trial, cut: datetime) -> str:
    sentences = [
        f"Fitted to the log up to {cut:%Y-%m-%d}, the method forecast "
        f"{failures_within(predicted(trial.total))} on {counted(trial.assets, 'asset')} in the next "
        f"{window(trial)}. There were "
        f"{trial.actual.sum():,.0f}, and {trial.cuts[-1].failures.rival:,.0f} in the {window(trial)} "
        "before."
    ]
    if len(trial.cuts) > 1:
        failures, costs = (
            "{:.0%}, where “the same again” was off by {:.0%}".format(*trial.errors(one))
            for one in ("failures", "repair_cost")
        )
        sentences.append(f"Over {len(trial.cuts)} such dates it was off by {failures}.")
        if costs != failures and any(cut.repair_cost.actual for cut in trial.cuts):
            sentences.append(f"On the cost of repairs it was off by {costs}.")
    if worst := trial.worst:
        share = f"{worst.assets:.0%} of the assets" if worst.size is None else f"{worst.size:.0%} of the size"
        sentences.append(
            f"Those that it ranked worst were {share}, and had {worst.failures:.0%} of the failures."
        )
    return " ".join(sentences)


def back_test_fields(trial: Trial | None, watch: Watch) -> dict[str, Any]:
    if trial is None:
        unknown = (
            "cut_at",
            "asset_count",
            "forecast",
            "actual",
            "worst_asset_share",
            "worst_failure_share",
            "worst_size_share",
        )
        summary = (
            f"The log is too short for a back-test, which needs {FEWEST_FAILURES} failures. The forecast "
            "is untested."
        )
        return {
            "status": "too_short",
            "summary": summary,
            "periods": [],
            "cuts": [],
            **dict.fromkeys(unknown),
        }
    as_of, worst = watch.log.as_of, trial.worst
    edges = past_moments(as_of, trial.edges)
    return {
        "status": outcome(trial),
        "summary": _summary(trial, edges[0]),
        "cut_at": edges[0],
        "asset_count": trial.assets,
        "forecast": predicted(trial.total),
        "actual": int(trial.actual.sum()),
        "periods": [
            {
                "starts_at": edges[at],
                "ends_at": edges[at + 1],
                "forecast": predicted(trial.by_period, at),
                "actual": int(actual),
            }
            for at, actual in enumerate(trial.actual)
        ],
        "worst_asset_share": worst and worst.assets,
        "worst_failure_share": worst and worst.failures,
        "worst_size_share": worst and worst.size,
        "cuts": [
            {
                "cut_at": start,
                "ends_at": end,
                "failures": vars(cut.failures),
                "repair_cost": vars(cut.repair_cost),
            }
            for cut in trial.cuts
            for start, end in [past_moments(as_of, np.array([cut.at, cut.until]))]
        ],
    }


def safe_assets(watch: Watch, warnings: Sequence[Caution]) -> Mask:
    """By asset: no serious warning names it, or concerns all assets by naming none."""
    serious = [warning.assets for warning in warnings if warning.severity == "serious"]
    concerned = {name for names in serious for name in names}
    return np.asarray(np.array([name not in concerned for name in watch.log.assets.id], bool) & all(serious))


def unless_serious(warnings: Sequence[Caution]) -> str:
    serious = sum(warning.severity == "serious" for warning in warnings)
    return f" This may be wrong: settle the {counted(serious, 'serious warning')} first." * bool(serious)
