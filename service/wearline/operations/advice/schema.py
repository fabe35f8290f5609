"""The answer of advice: a policy for each group, and a decision for each asset."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field
from typing_extensions import TypedDict

from wearline.cautions.kind import Caution
from wearline.economics.decisions import Action, GroupStatus
from wearline.estimation.results import AgeModel, StageModel
from wearline.models.interface import Basis, Sign
from wearline.operations.advice.reading_schema import WorkOrderReport
from wearline.operations.advice.trust_schema import BackTest, LastYear
from wearline.operations.fits.schema import FailuresPoint, FittedProcess, ProcessFit, TrendTest
from wearline.operations.shared.answers import CountPoint, Optimum, TimePoint
from wearline.operations.shared.base import ResponseModel
from wearline.operations.shared.distributions import Distribution
from wearline.records import TimeUnit

CostSource = Literal["request", "work_orders", "none"]
_SAFE = "False while a serious warning concerns it."


class CostsUsed(ResponseModel):
    """With `working` and `repair` from the fit, these make a failure-count request."""

    replacement_cost: float = Field(description="R.")
    reward_rate: float = Field(description="r.")
    repair_cost_rate: float = Field(description="c.")
    cost_per_repair: float = Field(description="k.")
    replacement_time: float = Field(description="τ.")
    replacement_cost_rate: float = Field(description="c_p.")


class WearEvidence(ResponseModel):
    """`working_times` and `repair_times` compare each asset's times with its own."""

    found: bool = Field(
        description="Whether wear is forecast: it shows in a test, and it forecast the log's own "
        "later periods better than no wear."
    )
    p_value: float = Field(description="For wear of any kind, allowing for the number of tests.")
    tests: int = Field(description="How many tests share the level.")
    signs: list[Sign] = Field(description="What is seen to rise: failures, their cost or their downtime.")
    working_times: TrendTest | None = Field(description="Null if they are too few to test.")
    repair_times: TrendTest | None = Field(description="Null if they are too few to test, or all the same.")


class StagePoint(ResponseModel):
    n: float = Field(description="The failure count; in a long history, the mean of a band of counts.")
    count: int = Field(description="How many finished times lie behind `observed`.")
    observed: float | None = Field(
        description="The data's mean time, allowing for unfinished times and for differences between assets."
    )
    fitted: float | None = Field(description="The fit's mean time.")


class GroupFit(ResponseModel):
    """The models that the advice rests on, for a typical asset of the group."""

    model: StageModel = Field(description="The model of the working times.")
    working: FittedProcess = Field(description="Valid as it stands in a policy request.")
    repair: FittedProcess | None = Field(description="The same; null if the log has no repair durations.")
    working_fits: list[ProcessFit] = Field(description="Every model behind `n_interval`, best first.")
    repair_fits: list[ProcessFit] = Field(description="The same for repair times.")
    working_times: list[StagePoint] = Field(description="The n-th working time: data against fit.")
    repair_times: list[StagePoint] = Field(description="The n-th repair time: data against fit.")
    mean_cumulative_failures: list[FailuresPoint] = Field(
        description="The data's mean failures per asset by working age: a step curve."
    )
    curve: list[FailuresPoint] = Field(description="What the fit expects, to draw over that.")


class AgePolicy(ResponseModel):
    """A model in which age, not the count of failures, drives the wear. Its fields make a policy request."""

    model: AgeModel = Field(description="The model that fits clearly better than any stage-wise one.")
    aicc_advantage: float = Field(description="By how much; at least 6.")
    policy: Literal["minimal-repair", "imperfect-repair"] = Field(description="The policy that solves it.")
    failures: Distribution = Field(description="The time to the first failure.")
    kijima: Literal["I", "II"] | None = Field(description="Null for the power law.")
    age_factor: float | None = Field(description="0 is as new, 1 as old. Null for the power law.")
    planned_cost: float = Field(description="A replacement, with the loss while it lasts.")
    repair_cost: float = Field(description="A mean repair, with the loss while it lasts.")
    status: Literal["optimal", "never_replace", "no_evidence_of_wear", "unsolved"] = Field(
        description="As for a group, but the evidence must be in the working times. If `unsolved`, post "
        "these fields to the policy, which may do more work."
    )
    time: float | None = Field(
        description="T*: replace at this working age. Null unless `status` is optimal."
    )


def _as_plain_array(schema: dict[str, Any]) -> None:
    """Client generators understand `items`, but few of them `prefixItems`."""
    array = schema["anyOf"][0]
    array["items"] = array.pop("prefixItems")[1]


class AdviceOptimum(Optimum):
    """On a basis other than `failure_count`, `n` is the failure count that comes closest to `time`."""

    meter: float | None = Field(
        description="By usage: replace at this reading. `time` is then at typical use."
    )


class AgePoint(TimePoint):
    running_cost: float | None = Field(
        description="What repairs and downtime cost per unit of time at that age."
    )


class ObservedCost(ResponseModel):
    time: float = Field(description="The middle of a band of ages.")
    running_cost: float = Field(description="What the log shows there, per asset and unit of time.")


class GroupAdvice(ResponseModel):
    group: str | None = Field(description="The group's name; null for the assets that have none.")
    status: GroupStatus = Field(
        description="`optimal`: see `optimum`. `never_replace`: there is wear, but replacing does not pay. "
        "`no_evidence_of_wear`: none is forecast. `not_enough_data`: too few failures to tell. Whatever "
        "it is, an asset that is lastingly worse than its successor may be due."
    )
    summary: str = Field(description="What to do, in a sentence or two.")
    basis: Basis | None = Field(
        description="What wear shows in: the count of repairs, age, the meter, or a part's own hazard. "
        "Null if there is no evidence of wear, unless the assets are parts."
    )
    optimum: AdviceOptimum | None = Field(
        description="The best policy for a typical new asset; null unless `status` is optimal."
    )
    time_interval: tuple[float, float | None] | None = Field(
        description="[low, high]: a 90% interval for `optimum.time`, or by count for `optimum.cycle_length`. "
        "A null high means that never replacing may be best.",
        json_schema_extra=_as_plain_array,
    )
    n_interval: tuple[int, int | None] | None = Field(
        description="[low, high]: a 90% interval for N*, over the choice of model and its parameters. "
        "A null high means that never replacing may be best. Null if no finite N* is plausible, or known. "
        "By count, it does not allow for failures before the log began.",
        json_schema_extra=_as_plain_array,
    )
    limit_cost_rate: float | None = Field(description="The cost rate of never replacing; null if infinite.")
    warnings: list[Caution] = Field(description="What to know before acting on it.")
    asset_count: int = Field(description="The assets in the group.")
    failures: int = Field(description="Their failures, over all cycles.")
    most_failures: int = Field(description="The highest failure count that any of them reached.")
    wear: WearEvidence | None = Field(description="Null without enough data.")
    costs: CostsUsed = Field(description="The costs behind the advice, for a typical asset.")
    cost_per_repair_source: CostSource = Field(description="Where `costs.cost_per_repair` came from.")
    fit: GroupFit | None = Field(
        description="The models by count. On another basis they only describe, and are given for the 20 "
        "groups with the most failures. Null if the log allows none."
    )
    age_policy: AgePolicy | None = Field(
        description="Null unless such a model fits clearly better, in a log of up to 2,000 failures."
    )
    curve: list[CountPoint] = Field(description="The cost rate by failure count, under `fit`.")
    time_curve: list[AgePoint] = Field(description="The cost rate by age at replacement; empty by count.")
    observed_costs: list[ObservedCost] = Field(description="The data behind its `running_cost`.")
    oldest_age: float | None = Field(description="The greatest age that the fit has seen; null by count.")
    cost_drift: float | None = Field(
        description="The yearly rise in repair costs that is not age, beyond `yearly_inflation`: 0.03 is 3%. "
        "Null where it cannot be told from age."
    )
    safe_to_act: bool = Field(description=_SAFE)


class HistoryYear(TypedDict):
    """A calendar year in which an asset failed."""

    year: Annotated[int, Field(description="In UTC.")]
    failures: Annotated[int, Field(description="In that year.")]
    cost: Annotated[float | None, Field(description="As booked; null if the log gives none.")]


class QuoteVerdict(ResponseModel):
    worth_it: bool = Field(description="Whether to have the work done, and not replace the asset now.")
    margin: float = Field(
        description="The present value that it gains against replacing now; below 0 if it loses."
    )


class AssetAdvice(ResponseModel):
    """Money is at today's prices, apart from `spent`."""

    id: str = Field(description="As the log spells it.")
    group: str | None = Field(description="Its group.")
    action: Action = Field(
        description="`replace_now` means that it is overdue, or down and not worth repairing."
    )
    failures: int = Field(description="Failures so far: since it was new, or since the log began.")
    down: bool = Field(description="Whether it has an open order.")
    running_for: float | None = Field(description="The time since its last repair; null if not known.")
    start_known: bool = Field(description="False if it may have had failures before the log began.")
    silent: bool = Field(description="True if it has been quiet for so long that it may be out of service.")
    expected_next_working_time: float | None = Field(
        description="The working time that one more repair buys."
    )
    expected_next_repair_time: float | None = Field(description="How long that repair takes.")
    extra_cost_of_repair: float | None = Field(
        description="What one more repair costs beyond replacing; below 0, repairing is "
        "cheaper. Null if it is never due, and for parts."
    )
    replace_probability: float | None = Field(
        description="The probability that replacing is right: that it is overdue, or by count that N* "
        "is reached at its present or next failure. Null without enough data."
    )
    age: float | None = Field(description="Null without an install date.")
    spent: float | None = Field(description="What the log's repairs on it cost; null if it gives no costs.")
    yearly_failures: float | None = Field(description="Expected in the next 12 months, if it is kept.")
    yearly_cost: float | None = Field(
        description="Their expected cost, with their downtime, and its other running costs."
    )
    cost_index: float | None = Field(
        description="Its cost over that of like assets of its age, shrunk towards 1 when its history "
        "is short."
    )
    replace_by: datetime | None = Field(
        description="When its running cost reaches the long-run cost of a replacement; `as_of` if it "
        "is overdue, and null if never. By count, the expected date of the failure at which it should go."
    )
    replace_by_interval: tuple[datetime, datetime | None] | None = Field(
        description="[earliest, latest]: a 90% interval. A null latest is never.",
        json_schema_extra=_as_plain_array,
    )
    repair_limit: float | None = Field(
        description="The dearest repair, with its downtime, that it is worth today; at most a replacement."
    )
    replacement_cost: float = Field(description="The price used for it.")
    reason: str = Field(
        description="Why: what keeping it costs, what its successor costs, and what was assumed."
    )
    history: list[HistoryYear] = Field(description="Its failures by year, those of earlier units included.")
    safe_to_act: bool = Field(description=_SAFE)
    last_year_failures: int | None = Field(description="As `last_year`, for this asset.")
    last_year_cost: float | None = Field(description="The same for the cost of its repairs.")
    yearly_cost_if_replaced: float = Field(
        description="Its successor's equivalent annual cost, price included."
    )
    break_even_price: float | None = Field(description="The price below which replacing it now pays.")
    size: float | None = Field(description="As the register gives it.")
    quote: QuoteVerdict | None = Field(description="Null unless `quotes` has one for it.")


class AdviceAnswer(ResponseModel):
    summary: str = Field(description="What to do, in a sentence or two.")
    warnings: list[Caution] = Field(
        description="Everything to know before acting: those of every group and of `report` are here too."
    )
    safe_to_act: bool = Field(description="False while any warning is serious.")
    yearly_saving: float = Field(
        description="What the assets to be replaced would cost in the next year if kept, less the "
        "long-run yearly cost of their replacements."
    )
    time_unit: TimeUnit = Field(description="The unit of every time and rate here.")
    as_of: datetime = Field(description="The time that the advice is for.")
    groups: list[GroupAdvice] = Field(description="One policy per group of like assets, by name.")
    assets: list[AssetAdvice] = Field(description="Most urgent first.")
    last_year: LastYear | None = Field(
        description="What happened in the 365 days up to `as_of`; null if the log is shorter."
    )
    back_test: BackTest = Field(description="How the method would have done on this log.")
    report: WorkOrderReport = Field(description="How the work orders were read.")
