"""A plan's request: the advice's, with a budget, an aim, and scenarios."""

import json
import re
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter, ValidationError, model_validator

from wearline.errors import InputError
from wearline.operations.advice.reading_schema import FileReadingFields, LogFields
from wearline.operations.advice.request_schema import AdviceFields, GroupCostsByName, PaybackYears, Share
from wearline.operations.shared.base import NOT_BOOLEAN, Name, NonNegative, RequestModel
from wearline.operations.shared.forms import json_object
from wearline.planning.plan import Goal, Objective

MOST_YEARS = 30
_USUAL_YEARS = 10
_FIGURES = TypeAdapter(
    Annotated[list[NonNegative], Field(min_length=1, max_length=MOST_YEARS)], config={"allow_inf_nan": False}
)
# Thousands, as in 250,000, or decimals, as in 90000,50.
_COMMA_IN_A_NUMBER = re.compile(r"(?<![\d.])\d{1,3},\d{3}(?!\d)|^[\d.]+,\d{1,2}$")
_FORMS = f"Input should be an amount of 0 or more, or a list of up to {MOST_YEARS}: one for each year"


def _by_year(value: Any) -> list[float] | None:
    """A form sends several figures as repeated fields, as "9000, 12000" or as JSON text."""
    figures = value if isinstance(value, list) else [value]
    if len(figures) == 1 and isinstance(figures[0], str):
        text = figures[0].strip()
        if _COMMA_IN_A_NUMBER.search(text) and not text.startswith("["):
            raise ValueError(
                "A comma here may be part of a number, or part two years. Write 250000 or 2.5, or [250, 300] "
                "for two years"
            )
        if not text:
            return None
        try:
            figures = json.loads(text) if text.startswith("[") else text.split(",")
        except (ValueError, RecursionError):
            raise ValueError(_FORMS) from None
    try:
        return _FIGURES.validate_python(figures)
    except ValidationError:
        raise ValueError(_FORMS) from None


_ByYear = Annotated[
    list[float] | None,
    PlainValidator(_by_year, json_schema_input_type=NonNegative | list[NonNegative] | None),
]


def _scenarios(value: Any) -> Any:
    """A form sends the list as JSON text, or each scenario as a field of its own."""
    listed = [json_object(one) for one in (value if isinstance(value, list) else [value]) if one != ""]
    return listed[0] if len(listed) == 1 and isinstance(listed[0], list) else listed


def _changed() -> Any:
    return Field(default=None, description="In place of the request's.")


class Scenario(RequestModel):
    """The same plan with some fields changed."""

    name: Name = Field(description="For the answer to call it by.")
    budget: _ByYear = _changed()
    objective: Objective | None = _changed()
    max_failures: _ByYear = _changed()
    replacement_cost: NonNegative | None = _changed()
    replacement_cost_per_size: NonNegative | None = _changed()
    min_replacement_cost: NonNegative | None = _changed()
    cost_per_repair: NonNegative | None = _changed()
    reward_rate: NonNegative | None = _changed()
    repair_cost_rate: NonNegative | None = _changed()
    replacement_time: NonNegative | None = _changed()
    replacement_cost_rate: NonNegative | None = _changed()
    yearly_interest: Share | None = _changed()
    yearly_depreciation: Share | None = _changed()
    payback_years: PaybackYears | None = _changed()
    group_costs: GroupCostsByName = Field(
        default_factory=dict, description="Changes to the request's, field by field."
    )


class PlanFields(AdviceFields):
    years: Annotated[int, Field(ge=1, le=MOST_YEARS), NOT_BOOLEAN] = Field(
        default=_USUAL_YEARS,
        description="How many years to plan, from `as_of`. A `budget` with several figures sets it.",
    )
    budget: _ByYear = Field(
        default=None,
        description="The most to spend on replacements in a year, at today's prices: one figure, or one for "
        "each year. Nothing carries over, and repairs do not count against it. By default there is no limit.",
    )
    objective: Objective = Field(
        default="least_cost",
        description="`fewest_failures` spends the `budget` where it prevents the most, whether that pays "
        "or not.",
    )
    max_failures: _ByYear = Field(
        default=None,
        description="Find the cheapest plan that expects no more failures than this: one figure, or one "
        "for each year.",
    )
    scenarios: Annotated[list[Scenario], Field(max_length=10), BeforeValidator(_scenarios)] = Field(
        default_factory=list,
        description='Other plans to set beside this one: [{"name": "lean", "budget": 50000}]. '
        "In a form, send the same as JSON text.",
        examples=[[]],
    )

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        self._check("")
        for at, scenario in enumerate(self.scenarios):
            self.under(scenario)._check(f"/scenarios/{at}")
        return self

    def _check(self, place: str) -> None:
        for name in ("budget", "max_failures"):
            if (given := len(getattr(self, name) or [0])) not in (1, self.horizon):
                raise InputError(
                    f"{place}/{name}",
                    f"Give one figure, or one for each of {self.horizon} years; not {given}",
                )
        if self.objective == "fewest_failures" and self.max_failures is not None:
            raise InputError(
                f"{place}/max_failures",
                "max_failures asks for the cheapest plan, and objective for the fewest failures. Give one "
                "of them",
            )
        if self.objective == "fewest_failures" and self.budget is None:
            raise InputError(f"{place}/budget", "The objective fewest_failures needs a budget to spend")

    @property
    def horizon(self) -> int:
        lengths = [
            len(figures) for figures in (self.budget, self.max_failures) if figures and len(figures) > 1
        ]
        return lengths[0] if lengths and "years" not in self.model_fields_set else self.years

    def goal(self) -> Goal:
        budget, target = (
            None if one is None else np.broadcast_to(one, self.horizon)
            for one in (self.budget, self.max_failures)
        )
        return Goal(self.horizon, budget, self.objective, target)

    def under(self, scenario: Scenario) -> Self:
        """A scenario's own aim, or own successor, takes the place of the request's."""
        changes = {name: getattr(scenario, name) for name in scenario.model_fields_set - {"name"}}
        if changes.keys() & {"objective", "max_failures"}:
            changes = {"objective": "least_cost", "max_failures": None} | changes
        groups = dict(self.group_costs)
        for name, own in scenario.group_costs.items():
            cleared = (
                {"replace_with": None, "new_running_costs": None}
                if own.replace_with or own.new_running_costs
                else {}
            )
            groups[name] = groups.get(name, own).model_copy(
                update=cleared | own.model_dump(exclude_none=True)
            )
        return self.model_copy(update=changes | {"group_costs": groups, "years": self.horizon})


class PlanRequest(LogFields, PlanFields):
    """Work orders, costs and a budget."""


class PlanUploadFields(FileReadingFields, PlanFields):
    """A log of work orders, with the costs, the budget and the options as flat fields."""
