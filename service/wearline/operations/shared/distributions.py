"""Distributions, tagged by `family`."""

import math
from dataclasses import fields
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, TypeAdapter, model_validator

from wearline.errors import InputError
from wearline.operations.shared.base import LARGEST, NOT_BOOLEAN, SMALLEST, Positive, RequestModel
from wearline.solver import distributions as solver
from wearline.solver.ranges import unchecked

Shape = Annotated[float, Field(ge=0.05, le=1000), NOT_BOOLEAN]
_FAMILY = "The family of the distribution."


class _Family(RequestModel):
    def to_solver(self) -> solver.Distribution:
        parameters = dict(self.__dict__)
        return unchecked(solver.FAMILIES[parameters.pop("family")], **parameters)


class Exponential(_Family):
    """A constant hazard: H(t) = t / mean."""

    family: Literal["exponential"] = Field(description=_FAMILY)
    mean: Positive = Field(description="The mean (λ for working times, μ for repair times).")


class Weibull(_Family):
    """H(t) = (t / scale)^shape."""

    family: Literal["weibull"] = Field(description=_FAMILY)
    shape: Shape = Field(description="β. Above 1 the hazard rises with age; below 1 it falls.")
    scale: Positive = Field(description="η, the characteristic life: 63% have failed by then.")


class PowerLaw(_Family):
    """H(t) = coefficient·t^exponent: a Weibull distribution in Waziri's notation."""

    family: Literal["power_law"] = Field(description=_FAMILY)
    coefficient: Annotated[float, Field(ge=1e-300, le=1e300), NOT_BOOLEAN] = Field(
        description="λ, the expected number of failures by t = 1."
    )
    exponent: Shape = Field(description="α. Above 1 failures come faster with age.")

    @model_validator(mode="after")
    def _scale_in_range(self) -> Self:
        if abs(math.log(self.coefficient) / self.exponent) > math.log(LARGEST):
            message = (
                f"coefficient^(−1/exponent), a typical life, should lie between {SMALLEST} and {LARGEST}"
            )
            raise InputError("/coefficient", message)
        return self


class Rayleigh(_Family):
    """A hazard that rises in proportion to age."""

    family: Literal["rayleigh"] = Field(description=_FAMILY)
    scale: Positive = Field(description="Ramudu's λ or μ. The mean is scale·√(π/2).")


class Gamma(_Family):
    """The mean is shape·scale."""

    family: Literal["gamma"] = Field(description=_FAMILY)
    shape: Annotated[float, Field(ge=0.05, le=1e5), NOT_BOOLEAN] = Field(
        description="k. Above 1 the hazard rises towards 1/scale; below 1 it falls towards it."
    )
    scale: Positive = Field(description="θ, the mean divided by the shape.")


class Lognormal(_Family):
    """The log of the time is normal. The hazard rises, then falls."""

    family: Literal["lognormal"] = Field(description=_FAMILY)
    mu: Annotated[float, Field(ge=-69, le=69), NOT_BOOLEAN] = Field(
        description="μ, the mean of the natural log of the time. The median is e^μ."
    )
    sigma: Annotated[float, Field(ge=0.001, le=20), NOT_BOOLEAN] = Field(
        description="σ, the standard deviation of the natural log of the time."
    )


class Loglogistic(_Family):
    """S(t) = 1 / (1 + (t / scale)^shape)."""

    family: Literal["loglogistic"] = Field(description=_FAMILY)
    shape: Shape = Field(description="β. It must exceed 1 for a time, or the mean is infinite.")
    scale: Positive = Field(description="α, the median.")


class Gompertz(_Family):
    """H(t) = shape·(e^(rate·t) − 1): a hazard that rises exponentially."""

    family: Literal["gompertz"] = Field(description=_FAMILY)
    shape: Positive = Field(description="η. The hazard of a new unit is shape·rate.")
    rate: Positive = Field(description="b, the growth rate of the hazard per unit of time.")


AnyFamily = Exponential | Weibull | PowerLaw | Rayleigh | Gamma | Lognormal | Loglogistic | Gompertz
Distribution = Annotated[AnyFamily, Field(discriminator="family")]


def finite_mean(distribution: Distribution) -> Distribution:
    if distribution.family == "loglogistic" and distribution.shape <= 1:
        raise InputError("/shape", "The mean is infinite: a loglogistic time needs a shape above 1")
    return distribution


# A distribution whose mean the model needs.
Duration = Annotated[Distribution, AfterValidator(finite_mean)]

_ANY_DISTRIBUTION: TypeAdapter[Distribution] = TypeAdapter(Distribution)


def distribution_from_solver(distribution: solver.Distribution) -> Distribution:
    """Raises a ValidationError if a request could not hold these parameters."""
    parameters: Any = distribution
    values = {field.name: float(getattr(distribution, field.name)) for field in fields(parameters)}
    return _ANY_DISTRIBUTION.validate_python({"family": distribution.family, **values})
