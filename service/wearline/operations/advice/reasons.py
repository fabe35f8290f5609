"""Why each asset stays or goes, in words that a planner could repeat to a manager."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from wearline.economics.decisions import REPAIR, FleetDecision, GroupDecision
from wearline.operations.advice.phrases import amount, duration

# From this index an asset's own record is worth a mention.
_NOTABLY_WORSE = 1.5


class _Facts(NamedTuple):
    """Of one asset, beyond its fields."""

    group: int
    life: float
    has_life: bool
    is_cheap: bool
    at_its_end: bool  # of its service life
    beyond: bool  # it falls due at an age that none has been seen at
    kept: bool
    year: float  # to which it is committed
    service_life: float


def _successor(group: GroupDecision) -> str:
    terms, name = group.prices.terms, group.group.name or ""
    if name in terms.new_running_costs:
        return "a successor at the stated costs"
    return f"a new one in {terms.replace_with[name]}" if name in terms.replace_with else "a typical new one"


def _verdict(asset: dict[str, Any], group: GroupDecision, is_cheap: bool) -> str:
    due, limit = asset["replace_by"], amount(asset["repair_limit"] or 0)
    if asset["action"] == "not_enough_data":
        return "Too few failures are on record for assets like it to tell whether it wears"
    if due is None and asset["yearly_cost"] > asset["yearly_cost_if_replaced"] and not group.model.renewals:
        return "Keep it for now, since its record may be only bad luck"
    if due is None:
        return (
            "Keep it until it fails, when a new one is cheaper than a typical repair"
            if is_cheap
            else "Keep it"
        )
    if asset["action"] == "repair":
        return f"Keep it until about {due.date()}"
    if group.model.renewals:
        return (
            "It has failed, and such parts are not repaired"
            if asset["down"]
            else "At its age, the risk of a failure costs more than replacing it"
        )
    if asset["action"] == "replace_now" and not asset["down"]:
        return "Replace it now"
    return (
        f"{'This' if asset['down'] else 'Its next'} repair is worth only {limit}, which is less than it "
        "should cost"
    )


@dataclass(frozen=True)
class Reasons:
    decision: FleetDecision

    def of(self, assets: list[dict[str, Any]]) -> Iterator[str]:
        """`assets` have the answer's other fields, in the order of `in_service`."""
        fleet, own = self.decision.fleet, self.decision.in_service
        register, successors = fleet.watch.log.assets, [_successor(group) for group in self.decision.groups]
        reached = fleet.by_asset(lambda model: model.worn / model.oldest)[own.asset]
        reached += fleet.by_asset(lambda model: model.pace / model.oldest * bool(model.signs))[
            own.asset
        ] * np.nan_to_num(own.due, posinf=0)
        columns = {
            "group": fleet.watch.group_of_asset[own.asset],
            "life": own.life,
            "has_life": own.has_life,
            "is_cheap": own.is_cheaper_than_repair,
            "at_its_end": (own.due == own.service_left) & np.isfinite(own.due),
            "beyond": (reached > 1) & (own.action == REPAIR) & np.isfinite(own.due),
            "kept": register.keep[own.asset],
            "year": register.replace_year[own.asset],
            "service_life": register.service_life[own.asset],
        }
        for asset, facts in zip(
            assets, map(_Facts, *(columns[name].tolist() for name in _Facts._fields)), strict=True
        ):
            verdict = _verdict(asset, self.decision.groups[facts.group], facts.is_cheap)
            if facts.kept:
                verdict = "The register says to keep it"
            elif facts.year > 0:
                verdict = f"The register commits its replacement to {facts.year:.0f}"
            elif facts.at_its_end:
                verdict += f", at the end of its service life of {duration(facts.service_life)}"
            elif facts.beyond:
                verdict += ", at an age that none has yet been seen at"
            if asset["silent"]:
                yield (
                    "It has been quiet for so long that it is probably out of service, so next to no cost "
                    "is forecast."
                )
            elif not fleet.watch.log.has_log and not asset["yearly_cost"]:
                yield f"{verdict}. Without a log, its running costs are unknown."
            else:
                worse = (
                    f", {asset['cost_index']:.1f} times as much as its like"
                    if (asset["cost_index"] or 0) >= _NOTABLY_WORSE
                    else ""
                )
                yield (
                    f"{verdict}. If kept, it should cost about {amount(asset['yearly_cost'])} in the next "
                    f"year{worse}, against {amount(asset['yearly_cost_if_replaced'])} a year for "
                    f"{successors[facts.group]}, "
                    f"with its price of {amount(asset['replacement_cost'])} "
                    f"{'spread over a life of' if facts.has_life else 'repaid within'} "
                    f"{duration(facts.life)}."
                )
