"""The advice for a whole log."""

from collections import defaultdict
from collections.abc import Iterator

from wearline.advice.costs import Costs
from wearline.advice.group import GroupAdvice, advise_group
from wearline.advice.records import records_of
from wearline.estimation.budget import Budget
from wearline.histories import AssetHistory, Histories
from wearline.histories.model import SECONDS_PER

# What even an empty group costs, in likelihood terms.
_WORK_PER_GROUP = 100_000


def advise_groups(
    histories: Histories, costs: Costs, seed: int, budget: Budget, log_start_given: bool = False
) -> Iterator[GroupAdvice]:
    """By name, with the assets that have no group first."""
    groups: defaultdict[str | None, list[AssetHistory]] = defaultdict(list)
    for asset in histories.assets:
        groups[asset.group].append(asset)
    budget.spend(_WORK_PER_GROUP * len(groups))
    firsts = (cycle.failures[0] for asset in histories.assets for cycle in asset.cycles if cycle.failures)
    log_opens = None if log_start_given else min((first.failed_at for first in firsts), default=None)
    for name in sorted(groups, key=lambda name: name or ""):
        records = records_of(groups[name], log_opens, SECONDS_PER[histories.time_unit])
        yield advise_group(name, records, costs, seed, budget)
