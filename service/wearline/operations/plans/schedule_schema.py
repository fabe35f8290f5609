"""A schedule's request and answer."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from wearline.cautions.kind import Caution
from wearline.errors import InputError
from wearline.operations.policies.economic_life_schema import Amount, CostTables, InterestRate
from wearline.operations.shared.base import NOT_BOOLEAN, Name, NonNegative, RequestModel, ResponseModel
from wearline.operations.shared.examples import Example

MOST_YEARS = 50
_OLDEST = 300


class _AgedAsset(RequestModel):
    id: Name = Field(description="Your name for the asset. It comes back as text, unchanged.")
    age: Annotated[int, Field(ge=0, le=_OLDEST), NOT_BOOLEAN] = Field(
        description="Its age now, in whole years."
    )
    replacement_cost: NonNegative = Field(
        description="The price of a new one, which counts against the budget."
    )


class ScheduleAsset(CostTables, _AgedAsset):
    """The tables go by age from new, and hold for the unit in service and for those that follow it."""

    running_costs: list[Amount] = Field(
        min_length=1,
        max_length=_OLDEST,
        description="What it costs to run in each year of its life, from new. Paid at the year's end.",
    )


class ScheduleRequest(RequestModel):
    """A fleet's costs by age, and the money that there is to renew it."""

    assets: list[ScheduleAsset] = Field(min_length=1, description="The assets in service.")
    budget: list[NonNegative] = Field(
        min_length=1,
        max_length=MOST_YEARS,
        description="The most to spend on new units in each year; year 1 starts now. Nothing carries over, "
        "and resale adds nothing.",
    )
    interest_rate: InterestRate = Field(
        default=0, description="Per year: 0.06 is 6%. With costs in today's money, take it net of inflation."
    )

    @model_validator(mode="after")
    def _ids_differ(self) -> Self:
        first: dict[str, int] = {}
        for at, asset in enumerate(self.assets):
            if first.setdefault(asset.id, at) != at:
                raise InputError(f"/assets/{at}/id", f"This id stands twice: see /assets/{first[asset.id]}")
        return self


class ScheduledAsset(ResponseModel):
    id: str = Field(description="The asset's id.")
    replace_in: list[int] = Field(description="The years at whose start to replace it. Year 1 starts now.")
    replace_in_without_budget: list[int] = Field(description="The same if money were no limit.")
    economic_life: int = Field(description="The life, in years, with the least equivalent yearly cost.")
    extra_cost: float = Field(description="Its part of the schedule's `extra_cost`.")


class ScheduleYear(ResponseModel):
    year: int = Field(description="Year 1 starts now.")
    budget: float = Field(description="The year's budget, as given.")
    capital: float = Field(description="What the year's new units cost. It is never above the budget.")
    replacements: int = Field(description="How many assets are replaced at the year's start.")
    resale_income: float = Field(description="What the units that are taken out sell for.")
    running_cost: float = Field(description="The fleet's running cost in the year.")
    capital_without_budget: float = Field(description="What the year would spend if money were no limit.")


class ScheduleAnswer(ResponseModel):
    summary: str = Field(description="What to do, for a planner to act on.")
    warnings: list[Caution] = Field(description="What to know before acting on it.")
    extra_cost: float = Field(
        description="What the budget costs: the present cost of this schedule, going on after it by the best "
        "rule with no budget, less that of the best rule from today."
    )
    lower_bound: float = Field(description="No schedule within the budget has a smaller `extra_cost`.")
    proved_best: bool = Field(description="Whether `extra_cost` is within a millionth of `lower_bound`.")
    saving: float = Field(description="The present value of this schedule, against replacing nothing.")
    years: list[ScheduleYear] = Field(description="Each year of the budget. Its money is not discounted.")
    assets: list[ScheduledAsset] = Field(description="Each asset, in the order given.")


def _asset(name: str, age: int, price: int, first_year: int, rise: int) -> dict[str, object]:
    costs = [first_year + rise * year for year in range(20)]
    return {"id": name, "age": age, "replacement_cost": price, "running_costs": costs}


EXAMPLES = (
    Example(
        name="depot",
        title="Five vehicles over six years, with too little money for those that are overdue",
        request={
            "assets": [
                _asset("sweeper", 11, 90_000, 4000, 2600),
                _asset("tipper", 9, 70_000, 3000, 2500),
                _asset("loader", 5, 110_000, 5000, 3000),
                _asset("van 1", 8, 35_000, 1500, 1900),
                _asset("van 2", 4, 35_000, 1500, 1900),
            ],
            "budget": [110_000] * 6,
            "interest_rate": 0.05,
        },
        # By trying every schedule: see tests/planning/test_schedule.py.
        known_answer={"/extra_cost": 6077.00022},
    ),
)
