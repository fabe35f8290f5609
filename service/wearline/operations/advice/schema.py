"""The request and answer for advice from work orders."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field
from typing_extensions import TypedDict

from wearline.advice.assets import Action
from wearline.advice.costs import Costs, CostSource, Terms
from wearline.advice.evidence import Sign
from wearline.advice.group import GroupStatus
from wearline.advice.model import Basis
from wearline.cautions.kind import Caution
from wearline.estimation.results import AgeModel, StageModel
from wearline.operations.advice.reading_schema import (
    FileReadingFields,
    LogFields,
    WorkOrderReport,
)
from wearline.operations.fits.schema import FailuresPoint, FittedProcess, ProcessFit, TrendTest
from wearline.operations.shared.answers import CountPoint, Optimum, TimePoint
from wearline.operations.shared.base import NOT_BOOLEAN, NonNegative, RequestModel, ResponseModel, Seed
from wearline.operations.shared.distributions import Distribution
from wearline.operations.shared.forms import json_object
from wearline.records import TimeUnit


class GroupCosts(RequestModel):
    """One group's own costs. What it leaves out comes from the flat fields."""

    replacement_cost: NonNegative | None = Field(default=None, description="R.")
    reward_rate: NonNegative | None = Field(default=None, description="r.")
    repair_cost_rate: NonNegative | None = Field(default=None, description="c.")
    cost_per_repair: NonNegative | None = Field(default=None, description="k.")
    replacement_time: NonNegative | None = Field(default=None, description="τ.")
    replacement_cost_rate: NonNegative | None = Field(default=None, description="c_p.")


class AdviceFields(RequestModel):
    """The costs, named as in a policy request. Rates are per `time_unit`."""

    replacement_cost: NonNegative = Field(description="R, the cost of replacing one asset.")
    reward_rate: NonNegative = Field(
        default=0,
        description="r, what an asset earns per unit of working time, and so loses while it is down.",
    )
    repair_cost_rate: NonNegative = Field(default=0, description="c, the cost per unit of repair time.")
    cost_per_repair: NonNegative | None = Field(
        default=None,
        description="k, the fixed cost of each repair. By default what repairs cost in the group's work "
        "orders, which may rise with age; or 0 if they give no costs.",
    )
    replacement_time: NonNegative = Field(default=0, description="τ, the mean time that a replacement takes.")
    replacement_cost_rate: NonNegative = Field(
        default=0, description="c_p, the cost per unit of replacement time."
    )
    replacement_cost_per_size: NonNegative | None = Field(
        default=None,
        description="For assets with a `size` in the register, such as a pipe's length: the cost of "
        "replacing one unit of it. It wins over every `replacement_cost` but the register's.",
    )
    group_costs: Annotated[dict[str, GroupCosts], BeforeValidator(json_object)] = Field(
        default_factory=dict,
        description='Costs by group: {"pumps": {"replacement_cost": 9000}}. They win over the flat '
        "fields, and "
        "the register wins over them. In a form, send the same as JSON text.",
        examples=[{}],
    )
    yearly_interest: Annotated[float, Field(ge=0, le=1), NOT_BOOLEAN] = Field(
        default=0, description="The rate at which later money counts less, inflation included: 0.08 is 8%."
    )
    yearly_inflation: Annotated[float, Field(ge=-0.2, le=1), NOT_BOOLEAN] | None = Field(
        default=None,
        description="How fast prices rose during the log: 0.03 is 3%. Its costs are brought to "
        "today's prices. By default it is estimated where assets differ in age, and is otherwise 0.",
    )
    yearly_depreciation: Annotated[float, Field(ge=0, le=1), NOT_BOOLEAN] | None = Field(
        default=None,
        description="The share of its resale value that an asset loses each year, starting from its "
        "replacement cost. By default there is no resale.",
    )
    seed: Seed = Field(default=0, description="For the draws behind the intervals and the probabilities.")

    def terms(self) -> Terms:
        return Terms(
            costs=Costs(**{name: getattr(self, name) for name in GroupCosts.model_fields}),
            group_costs={name: own.model_dump(exclude_none=True) for name, own in self.group_costs.items()},
            price_per_size=self.replacement_cost_per_size,
            interest=self.yearly_interest,
            inflation=self.yearly_inflation,
            depreciation=self.yearly_depreciation,
        )


class AdviceRequest(LogFields, AdviceFields):
    """Work orders and costs."""


class AdviceUploadFields(FileReadingFields, AdviceFields):
    """A log of work orders, with the costs and options as flat fields."""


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

    found: bool = Field(description="Whether any test finds wear, at the 5% level for all of them together.")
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
        "`no_evidence_of_wear`: keep repairing. `not_enough_data`: too few failures to tell."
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
        description="The models by count, on every basis; null if the log allows none."
    )
    age_policy: AgePolicy | None = Field(description="Null unless such a model fits clearly better.")
    curve: list[CountPoint] = Field(description="The cost rate by failure count, under `fit`.")
    time_curve: list[AgePoint] = Field(description="The cost rate by age at replacement; empty by count.")
    observed_costs: list[ObservedCost] = Field(description="The data behind its `running_cost`.")
    oldest_age: float | None = Field(description="The greatest age that the fit has seen; null by count.")
    cost_drift: float | None = Field(
        description="The yearly rise in repair costs that is not age, beyond `yearly_inflation`: 0.03 is 3%. "
        "Null where it cannot be told from age."
    )


class HistoryYear(TypedDict):
    """A calendar year in which an asset failed."""

    year: Annotated[int, Field(description="In UTC.")]
    failures: Annotated[int, Field(description="In that year.")]
    cost: Annotated[float | None, Field(description="As booked; null if the log gives none.")]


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
        description="What one more repair costs beyond replacing; by count, for a typical asset at "
        "this count. Below 0, repairing is cheaper. Null without an optimum, and for parts."
    )
    replace_probability: float | None = Field(
        description="The probability that replacing is right: that it is overdue, or by count that N* "
        "is reached at its present or next failure. Null without evidence of wear."
    )
    age: float | None = Field(description="Null without an install date.")
    spent: float | None = Field(description="What the log's repairs on it cost; null if it gives no costs.")
    yearly_failures: float | None = Field(description="Expected in the next 12 months, if it is kept.")
    yearly_cost: float | None = Field(description="Their expected cost, with their downtime.")
    cost_index: float | None = Field(
        description="Its cost over that of like assets of its age, shrunk towards 1 when its history "
        "is short."
    )
    replace_by: datetime | None = Field(
        description="When its running cost reaches the long-run cost of a replacement; `as_of` if it "
        "is overdue, and null if never. By count, the median date of failure N*."
    )
    replace_by_interval: tuple[datetime, datetime | None] | None = Field(
        description="[earliest, latest]: a 90% interval. A null latest is never.",
        json_schema_extra=_as_plain_array,
    )
    repair_limit: float | None = Field(
        description="The dearest repair, with its downtime, that it is worth today; at most a replacement."
    )
    replacement_cost: float = Field(description="The price used for it.")
    reason: str = Field(description="Why, in one sentence.")
    history: list[HistoryYear] = Field(description="Its failures by year, those of earlier units included.")


class AdviceAnswer(ResponseModel):
    summary: str = Field(description="What to do, in a sentence or two.")
    warnings: list[Caution] = Field(
        description="Everything to know before acting: those of every group and of `report` are here too."
    )
    yearly_saving: float = Field(
        description="What the assets to be replaced would cost in the next year if kept, less the "
        "long-run yearly cost of their replacements."
    )
    time_unit: TimeUnit = Field(description="The unit of every time and rate here.")
    as_of: datetime = Field(description="The time that the advice is for.")
    groups: list[GroupAdvice] = Field(description="One policy per group of like assets, by name.")
    assets: list[AssetAdvice] = Field(description="Most urgent first.")
    report: WorkOrderReport = Field(description="How the work orders were read.")
