"""Base classes and number types for every schema."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

# Wide enough for any real unit, and narrow enough that products of a few such numbers fit in a float.
SMALLEST = 1e-30
LARGEST = 1e30


def _refuse_boolean(value: Any) -> Any:
    if value is True or value is False:
        raise ValueError("Input should be a number, not true or false")
    return value


# Goes last in an Annotated type, so that bounds before it show in the JSON schema.
NOT_BOOLEAN = BeforeValidator(_refuse_boolean)

Positive = Annotated[float, Field(ge=SMALLEST, le=LARGEST), NOT_BOOLEAN]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST), NOT_BOOLEAN]
Seed = Annotated[int, Field(ge=0, le=2**32 - 1), NOT_BOOLEAN]
Name = Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)]


class RequestModel(BaseModel):
    """Unknown fields, NaN and infinity are refused. Numbers may be strings; null means "not given".

    A validator that raises `InputError` gives a pointer relative to its own model.
    """

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, data: Any) -> Any:
        if type(data) is dict and None in data.values():
            return {
                key: value for key, value in data.items() if value is not None or key not in cls.model_fields
            }
        return data


class ResponseModel(BaseModel):
    """A NaN or an infinity fails here, and so never reaches a client."""

    model_config = ConfigDict(allow_inf_nan=False, frozen=True)


class Caution(ResponseModel):
    """Something to know before acting on an answer."""

    code: str = Field(description="A stable name for programs to test. New codes may be added.")
    message: str = Field(description="The same for people. Its wording may change.")
