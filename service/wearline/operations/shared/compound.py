"""The lifetimes that a fit's `also` gives, for the requests that take them beside the eight families."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, TypeAdapter, model_validator

from wearline.errors import InputError
from wearline.operations.shared import distributions as families
from wearline.operations.shared.base import NOT_BOOLEAN, NonNegative, Positive, RequestModel
from wearline.operations.shared.distributions import Shape, finite_mean
from wearline.solver import Weibull, compound
from wearline.solver.distributions import Distribution

_FAMILY = "The family of the distribution."
_SHAPE = "β. Above 1 the hazard rises with age; below 1 it falls."
# Shares that were rounded to three decimals still add up.
_ROUNDING = 0.0011
LEAST_SHARE = 1e-12
Share = Annotated[float, Field(ge=LEAST_SHARE, le=1), NOT_BOOLEAN]


class ThresholdWeibull(RequestModel):
    """The three-parameter Weibull: nothing fails before `location`."""

    family: Literal["threshold"] = Field(description=_FAMILY)
    location: NonNegative = Field(description="γ, the age before which no unit fails.")
    shape: Shape = Field(description=_SHAPE)
    scale: Positive = Field(description="η: 63% have failed by the age location + scale.")

    def to_solver(self) -> compound.ThresholdWeibull:
        return compound.ThresholdWeibull(self.location, self.shape, self.scale)


class MixtureComponent(RequestModel):
    """A share of the units, with their own Weibull life."""

    share: Share = Field(description="The share of all units, 0 to 1.")
    shape: Shape = Field(description=_SHAPE)
    scale: Positive = Field(description="η: 63% of these units have failed by then.")


class WeibullMixture(RequestModel):
    """Two populations, such as a weak batch among sound parts. A new unit is drawn from the same mix."""

    family: Literal["mixture"] = Field(description=_FAMILY)
    components: list[MixtureComponent] = Field(
        min_length=2, max_length=2, description="The two populations. Their shares add up to 1."
    )

    @model_validator(mode="after")
    def _shares_add_up(self) -> Self:
        if abs((total := sum(one.share for one in self.components)) - 1) > _ROUNDING:
            raise InputError("/components", f"The shares should add up to 1, not {total:g}")
        return self

    def to_solver(self) -> compound.WeibullMixture:
        first, second = self.components
        return compound.WeibullMixture(
            first.share / (first.share + second.share),
            Weibull(first.shape, first.scale),
            Weibull(second.shape, second.scale),
        )


class LimitedPopulation(RequestModel):
    """Only a share of the units can fail, with a Weibull life. The rest never do."""

    family: Literal["limited_population"] = Field(description=_FAMILY)
    share: Share = Field(description="The share of units that can fail, 0 to 1.")
    shape: Shape = Field(description=_SHAPE)
    scale: Positive = Field(description="η: 63% of those that can fail have done so by then.")

    def to_solver(self) -> compound.LimitedPopulation:
        return compound.LimitedPopulation(self.share, self.shape, self.scale)


AnyLifetime = Annotated[
    families.AnyFamily | ThresholdWeibull | WeibullMixture | LimitedPopulation, Field(discriminator="family")
]
# The same without a loglogistic whose mean is infinite.
AnyDuration = Annotated[AnyLifetime, AfterValidator(finite_mean)]

_ANY_LIFETIME: TypeAdapter[AnyLifetime] = TypeAdapter(AnyLifetime)


def lifetime_from_solver(lifetime: Distribution) -> AnyLifetime:
    """Raises a ValidationError if a request could not hold these parameters."""
    values: dict[str, Any] = vars(lifetime)
    if isinstance(lifetime, compound.WeibullMixture):
        values = {"components": [{"share": share, **vars(mode)} for share, mode in lifetime.modes]}
    return _ANY_LIFETIME.validate_python({"family": lifetime.family, **values})
