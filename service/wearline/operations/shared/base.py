"""Base classes and number types for every schema."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, GetCoreSchemaHandler, GetJsonSchemaHandler, model_validator
from pydantic_core import core_schema

# Wide enough for any real unit, and narrow enough that products of a few such numbers fit in a float.
SMALLEST = 1e-30
LARGEST = 1e30


class _NotBoolean:
    """Pydantic would read true as 1. This check stays in its compiled core, since batches run it most."""

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        number_or_text = core_schema.union_schema(
            [
                core_schema.float_schema(strict=True, allow_inf_nan=True),
                core_schema.int_schema(strict=True),
                core_schema.str_schema(strict=True),
            ],
            mode="left_to_right",
            custom_error_type="number_type",
            custom_error_message="Input should be a number, not true or false, a list or an object",
        )
        return core_schema.chain_schema([number_or_text, handler(source)])

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        while schema["type"] != "chain":  # A field's own validators wrap it.
            schema = schema["schema"]
        return handler(schema["steps"][-1])


# Goes last in an Annotated type, so that bounds before it show in the JSON schema.
NOT_BOOLEAN = _NotBoolean()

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
