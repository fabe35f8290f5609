"""A plan's answer: the advice's, with a schedule and a forecast."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from wearline.operations.advice.schema import AdviceAnswer, AssetAdvice
from wearline.operations.shared.answers import Predicted
from wearline.operations.shared.base import ResponseModel


class PlannedAsset(AssetAdvice):
    """The advice knows no budget. The plan for the asset is `replace_in`."""

    replace_in: list[int] = Field(description="The years at whose start to replace it. Year 1 starts now.")
    replace_in_without_budget: list[int] = Field(description="The same if money were no limit.")
    saving: float = Field(description="Its part of the plan's `saving`.")
    extra_cost: float = Field(description="Its part of the plan's `extra_cost`.")


class PlanTotal(ResponseModel):
    """Money is at today's prices, and is not discounted."""

    replacements: int = Field(description="Planned replacements.")
    capital: float = Field(description="Their price. It is never above the budget.")
    capital_without_budget: float = Field(description="What would be spent if money were no limit.")
    resale_income: float = Field(description="What the units that are taken out sell for.")
    running_cost: float = Field(description="The expected cost of repairs and of their downtime.")
    failures: Predicted = Field(description="Under the plan.")
    repair_cost: Predicted = Field(description="Their repairs, and parts replaced at failure.")
    downtime: Predicted = Field(description="Their downtime, in `time_unit`; 0 if the log shows none.")


class _Year(ResponseModel):
    year: int = Field(description="Year 1 starts now.")
    starts_at: datetime = Field(description="When it starts, and its replacements are made.")
    budget: float | None = Field(description="Null is no limit.")


class PlanYear(PlanTotal, _Year):
    """Money is at today's prices, and is not discounted."""


AlternativeName = Literal["plan", "replace_nothing", "oldest_first", "no_budget_limit"]


class Priced(ResponseModel):
    """A schedule's totals over the plan's years."""

    replacements: int = Field(description="Planned replacements.")
    capital: float = Field(description="Their price.")
    running_cost: float = Field(description="The expected cost of repairs and of their downtime.")
    failures: float = Field(description="The expected failures.")
    extra_cost: float = Field(description="As the plan's: its present cost above the best with no budget.")
    saving: float = Field(description="Its present value against replacing nothing. It may be below 0.")


class Alternative(Priced):
    name: AlternativeName = Field(
        description="`oldest_first` spends each year's budget on the assets that are due, oldest first. "
        "Where failures are the aim, it spends the same money on any that a successor would improve on."
    )
    yearly_costs: list[float] = Field(description="Each year's capital and running cost, less resale.")


class BudgetPoint(Priced):
    budget: float = Field(description="The mean yearly budget. Its years keep the proportions given.")


class SavingRange(ResponseModel):
    """How sure `saving` is, given the doubt about the fit and each asset's level."""

    low: float = Field(description="The 5th percentile.")
    high: float = Field(description="The 95th percentile.")
    probability: float = Field(description="That the plan beats replacing nothing.")


class ScenarioAsset(ResponseModel):
    id: str = Field(description="As the log spells it.")
    replace_in: list[int] = Field(description="The years at whose start to replace it.")


class ScenarioPlan(ResponseModel):
    name: str = Field(description="As it was sent.")
    years: list[PlanYear] = Field(description="As the plan's.")
    total: PlanTotal = Field(description="As the plan's.")
    saving: float = Field(description="As the plan's, at the scenario's prices.")
    target_met: bool | None = Field(description="Whether it keeps to `max_failures`; null without one.")
    assets: list[ScenarioAsset] = Field(description="Those that it replaces, soonest first.")


class PlanAnswer(AdviceAnswer):
    summary: str = Field(description="What to replace and when, what that saves, and how sure it is.")
    assets: list[PlannedAsset] = Field(  # type: ignore[assignment]
        description="By the year of their first replacement, and then most urgent first."
    )
    saving: float = Field(
        description="The plan's present value against replacing nothing in these years. It counts the state "
        "that each leaves the fleet in."
    )
    saving_range: SavingRange | None = Field(description="Null if the plan replaces nothing.")
    extra_cost: float = Field(
        description="What the budget costs: the present cost of this plan, going on after it by the best "
        "rule with no budget, less that of the best rule from today."
    )
    lower_bound: float = Field(description="No schedule within the budget has a smaller `extra_cost`.")
    proved_best: bool = Field(description="Whether `extra_cost` is within a millionth of `lower_bound`.")
    years: list[PlanYear] = Field(description="Each year of the plan.")
    total: PlanTotal = Field(description="All of its years together.")
    alternatives: list[Alternative] = Field(description="The plan itself, and three other ways to act.")
    budget_curve: list[BudgetPoint] = Field(
        description="The best schedule at smaller and larger budgets, from 0: the cheapest, or where "
        "failures are the aim, the one with the fewest. Empty if nothing is due."
    )
    failures_bound: float | None = Field(
        description="For `fewest_failures`: no schedule within the budget expects fewer over all the years."
    )
    scenarios: list[ScenarioPlan] = Field(description="One for each of the request's, in its order.")
