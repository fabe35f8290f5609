"""The request for advice: work orders, and what the owner says about money."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from wearline.economics.prices import Costs, Quote, Terms
from wearline.errors import InputError
from wearline.operations.advice.reading_schema import FileReadingFields, LogFields
from wearline.operations.shared.base import NOT_BOOLEAN, Name, NonNegative, RequestModel, Seed
from wearline.operations.shared.forms import json_object

Share = Annotated[float, Field(ge=0, le=1), NOT_BOOLEAN]
PaybackYears = Annotated[float, Field(ge=0.01, le=100), NOT_BOOLEAN]
_COSTS = set(Costs.__dataclass_fields__)


class GroupCosts(RequestModel):
    """One group's own costs, and its successor. What it leaves out comes from the flat fields."""

    replacement_cost: NonNegative | None = Field(default=None, description="R.")
    reward_rate: NonNegative | None = Field(default=None, description="r.")
    repair_cost_rate: NonNegative | None = Field(default=None, description="c.")
    cost_per_repair: NonNegative | None = Field(default=None, description="k.")
    replacement_time: NonNegative | None = Field(default=None, description="τ.")
    replacement_cost_rate: NonNegative | None = Field(default=None, description="c_p.")
    replace_with: Name | None = Field(
        default=None,
        description="The group whose record describes the successor, as when cast iron is relaid in PVC.",
    )
    new_running_costs: Annotated[list[NonNegative], Field(min_length=1, max_length=100)] | None = Field(
        default=None, description="Or the successor's yearly costs, by year of age. The last one repeats."
    )

    @model_validator(mode="after")
    def _one_successor(self) -> Self:
        if self.replace_with and self.new_running_costs:
            raise InputError("/replace_with", "Give replace_with or new_running_costs, not both")
        return self


GroupCostsByName = Annotated[dict[str, GroupCosts], BeforeValidator(json_object)]


class QuotedWork(RequestModel):
    cost: NonNegative = Field(description="Of the repair or overhaul, with its downtime.")
    age_after: Annotated[float, Field(ge=0, le=200), NOT_BOOLEAN] | None = Field(
        default=None, description="For an overhaul: the asset is then as good as one of this age, in years."
    )


class AdviceFields(RequestModel):
    """The costs, named as in a policy request. Rates are per `time_unit`."""

    replacement_cost: NonNegative | None = Field(
        default=None, description="R, the cost of replacing one asset. Needed unless each has another price."
    )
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
    min_replacement_cost: NonNegative = Field(
        default=0, description="A floor under the price by size: the least that a job costs."
    )
    group_costs: GroupCostsByName = Field(
        default_factory=dict,
        description='Costs by group: {"pumps": {"replacement_cost": 9000}}. They win over the flat '
        'fields, and the register wins over them. "" names the assets that have no group. '
        "In a form, send the same as JSON text.",
        examples=[{}],
    )
    yearly_interest: Share = Field(
        default=0, description="The rate at which later money counts less, inflation included: 0.08 is 8%."
    )
    yearly_inflation: Annotated[float, Field(ge=-0.2, le=1), NOT_BOOLEAN] | None = Field(
        default=None,
        description="How fast prices rose during the log: 0.03 is 3%. Its costs are brought to "
        "today's prices. By default it is estimated where assets differ in age, and is otherwise 0.",
    )
    yearly_depreciation: Share | None = Field(
        default=None,
        description="The share of its resale value that an asset loses each year, starting from its "
        "replacement cost. By default there is no resale.",
    )
    payback_years: PaybackYears = Field(
        default=5,
        description="Where nothing wears, there is no economic life to spread a price over. A replacement "
        "must then repay it within this many years.",
    )
    count_planned_work: bool = Field(
        default=False, description="Count the costs of planned orders as running costs."
    )
    quotes: Annotated[dict[str, QuotedWork], BeforeValidator(json_object)] = Field(
        default_factory=dict,
        max_length=100,
        description='Repairs or overhauls to judge, by asset: {"P-104": {"cost": 9000}}. In a form, send '
        "the same as JSON text.",
        examples=[{}],
    )
    seed: Seed = Field(default=0, description="For the draws behind the intervals and the probabilities.")

    def terms(self) -> Terms:
        groups = self.group_costs.items()
        return Terms(
            costs=Costs(**self.model_dump(include=_COSTS, exclude_none=True)),
            group_costs={name: own.model_dump(include=_COSTS, exclude_none=True) for name, own in groups},
            replace_with={name: own.replace_with for name, own in groups if own.replace_with},
            new_running_costs={name: own.new_running_costs for name, own in groups if own.new_running_costs},
            price_per_size=self.replacement_cost_per_size,
            least_price=self.min_replacement_cost,
            interest=self.yearly_interest,
            inflation=self.yearly_inflation,
            depreciation=self.yearly_depreciation,
            payback_years=self.payback_years,
            quotes={name: Quote(own.cost, own.age_after) for name, own in self.quotes.items()},
        )


class AdviceRequest(LogFields, AdviceFields):
    """Work orders and costs."""


class AdviceUploadFields(FileReadingFields, AdviceFields):
    """A log of work orders, with the costs and options as flat fields."""
