"""The advice's warnings about what the log and the costs lack, or may have wrong."""

from collections.abc import Iterator
from itertools import compress

from wearline.advice.group import GroupAdvice
from wearline.cautions.kind import Caution, Severity
from wearline.operations.advice.phrases import missing_cost, past_moments
from wearline.operations.shared import wording
from wearline.records import oddities
from wearline.records.arrays import Histories
from wearline.tables.timestamps import datetime_of
from wearline.text import counted, listing

Warnings = Iterator[tuple[Severity, str, str]]
MOST_NAMES = 5


def _day(moment: float) -> str:
    return f"{datetime_of(moment):%Y-%m-%d}"


def oddity_warnings(log: Histories) -> Iterator[Caution]:
    if hole := oddities.hole(log):
        message = (
            f"No asset failed between {_day(hole[0])} and {_day(hole[1])}. That counts as running "
            "without a fault. If orders are missing, or the site was shut, the failure rate is too low: add "
            "them, or set log_start to the later date."
        )
        yield Caution(code="hole_in_log", message=message)
    if shared := oddities.stand_in_install_date(log):
        day = _day(shared[0])
        message = (
            f"{counted(shared[1], 'asset')} share the install date {day}, and so are over twice as old as "
            "any other. If it stands for an unknown date, it hides wear: correct it, or leave it empty."
        )
        # Day 0 of Unix time, and the first years of spreadsheets.
        is_default = day in ("1969-12-31", "1970-01-01") or day < "1905"
        yield Caution(
            code="install_date_doubtful", message=message, severity="serious" if is_default else "check"
        )


def _remedy_for_silence(log: Histories) -> str:
    """Where the whole log stops, working assets look silent too, and retiring them would hide that."""
    if end := log.report.thins_out_after:
        return (
            f"But the whole log thins out after {end}, so some may only lack their later orders. Settle that "
            "before you retire any: set as_of to that date if the log ends there."
        )
    return (
        "Name those that are gone in retired_assets, or set as_of to the log's real end. If all of them "
        "still run, add silent_assets to `trust`."
    )


def log_warnings(group: GroupAdvice) -> Warnings:
    seen = group.seen
    if seen.silent.any():
        since = past_moments(seen.log.as_of, group.lives.closed[seen.current_units[seen.silent]])
        names = zip(compress(seen.log.assets.id, seen.silent), since, strict=True)
        silent = [f"{name} (since {day:%Y-%m-%d})" for name, day in names]
        to_go = (
            group.verdicts and (group.verdicts.overdue | group.verdicts.not_worth_repair)[seen.silent].any()
        )
        yield (
            "serious" if to_go else "check",
            "silent_assets",
            "Quiet for far longer than usual, and so perhaps out of service: "
            f"{listing(silent, MOST_NAMES)}. The time since their last order counts neither as "
            f"running nor as wear. {_remedy_for_silence(seen.log)}",
        )
    if not len(seen.repairs):
        yield (
            "check" if group.prices.downtime_rate.any() else "note",
            "no_repair_durations",
            "The log has no repair durations, so repairs are taken to need no time, and repair_cost_rate and "
            "lost reward add nothing to them. If a column holds the end or the downtime, name it in "
            "`columns`; otherwise put the cost of downtime into cost_per_repair.",
        )
    elif zeros := int((seen.repairs.amount == 0).sum()):
        yield (
            "note",
            "zero_repair_times",
            f"{zeros:,} of {counted(len(seen.repairs), 'repair')} took no time, by the log. They count as "
            "0 in the mean, so downtime is understated if they were only short or not recorded.",
        )


def cost_warnings(group: GroupAdvice) -> Warnings:
    seen, missing, timed = group.seen, missing_cost(group), bool(group.seen.repairs.amount.any())
    if missing == "repairs":
        yield (
            "serious" if group.wears else "check",
            "repairs_are_free",
            "With this log and these costs a repair costs nothing, so replacing cannot pay. Give "
            f"cost_per_repair{', reward_rate or repair_cost_rate' if timed else ''}.",
        )
    elif missing == "downtime":
        message = (
            "Downtime costs nothing here, so long repairs count for nothing. Give reward_rate "
            "or repair_cost_rate."
        )
        yield "check", "downtime_is_free", message
    if group.repair_cost.source == "work_orders":
        cost = wording.figure(group.repair_cost.mean)
        if timed and group.prices.typical.repair_cost_rate > 0:
            yield (
                "check",
                "costs_may_overlap",
                f"Each repair is charged the log's cost ({cost} on average) and repair_cost_rate on "
                "top. If the logged costs include labour, it is counted twice: give cost_per_repair, "
                "or a rate of 0.",
            )
        if (at := oddities.dominant_cost(log := seen.log)) is not None:
            asset = log.assets.id[log.units.asset[log.failures.unit[at]]]
            yield (
                "check",
                "dominant_cost",
                f"The failure of {asset} on {_day(log.failures.failed_at[at])} cost "
                f"{wording.figure(log.failures.cost[at])}, which is "
                f"{log.failures.cost[at] / seen.costs.amount.sum():.0%} of all repairs, and raises their "
                "mean. Correct it if it is mistyped; if it bought a new asset, name its type in "
                "replacement_codes.",
            )
        if (zeros := int((seen.costs.amount == 0).sum())) > len(seen.costs) / 2 and group.repair_cost.mean:
            yield (
                "serious" if group.wears else "check",
                "mostly_zero_costs",
                f"{zeros:,} of {counted(len(seen.costs), 'failure')} cost 0, which lowers the mean repair "
                f"cost to {cost}. If 0 means that none was booked, assets are kept too long: empty those "
                "cells, or give cost_per_repair.",
            )
        if len(seen.costs) < seen.failures / 2:
            yield (
                "check",
                "few_costs",
                f"The mean repair cost ({cost}) comes from only {len(seen.costs):,} of "
                f"{counted(seen.failures, 'failure')}. Give cost_per_repair if those are not typical.",
            )
    if "cost" in group.signs:
        yield "note", "repair_costs_rise", "Repairs get dearer as assets wear, and the advice allows for it."
    if group.wears and group.sizes_share_a_price:
        yield (
            "serious" if group.has_dates else "check",
            "one_price_for_all_sizes",
            "Assets of every size have the same replacement cost, which makes the large ones look due first. "
            "Give replacement_cost_per_size, or each its own replacement_cost in the register.",
        )
    best = group.by_count and group.by_count.solution and group.by_count.solution.optimum
    if not group.wears and best and best.n == 1:
        yield (
            "check",
            "replacing_is_cheaper",
            "Even without wear, a replacement costs less than a repair here. Check replacement_cost and "
            "replacement_time; if they are right, replace at every failure.",
        )
    elif group.has_assets_cheaper_than_a_repair:
        yield (
            "check",
            "replacing_is_cheaper",
            "Even without wear, some assets cost less to replace than a typical repair: see their "
            "repair_limit. Check their prices; if they are right, replace those when they fail.",
        )
