"""Work orders and registered assets as JSON objects, in our names or a maintenance system's."""

import math
from copy import copy
from itertools import chain
from types import NoneType
from typing import Annotated, Any

from pydantic import (
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from wearline.operations.shared.base import RequestModel
from wearline.records.replies import rows_of


def _text_or_number(value: Any) -> Any:
    if type(value) in (str, int) or (type(value) is float and math.isfinite(value)):
        return value
    # Odoo writes false for nothing, and [id, name] for a linked record. Others write an object for that.
    is_link = (type(value) is list and list(map(type, value)) == [int, str]) or (
        type(value) is dict and "id" in value
    )
    if value is False or is_link:
        return value
    raise ValueError("Input should be text or a finite number")


def _downtime(value: Any) -> Any:
    """Maximo's is a flag."""
    return value if value is True else _text_or_number(value)


def _unchecked(value: Any) -> Any:
    """A system may use the same key for something else, which the reader then passes over."""
    return value


_Text = Annotated[str | float, PlainValidator(_text_or_number, json_schema_input_type=str)]
_Value = Annotated[str | float, PlainValidator(_text_or_number, json_schema_input_type=float | str)]
_Downtime = Annotated[str | float, PlainValidator(_downtime, json_schema_input_type=float | str)]
_AnyText = Annotated[Any, PlainValidator(_unchecked, json_schema_input_type=str | None)]
_AnyValue = Annotated[Any, PlainValidator(_unchecked, json_schema_input_type=float | str | None)]
_AnyFlag = Annotated[Any, PlainValidator(_unchecked, json_schema_input_type=bool | str | None)]


class _Row(RequestModel):
    model_config = ConfigDict(extra="allow")


class WorkOrder(_Row):
    """One work order. Only the asset and the time of failure are needed.

    Your system's own keys (`EQUNR`, `assetnum`, `Failure Date`, ...) work too, as a file's headers do. Keys
    that mean nothing to the service are ignored, and the report lists those that it used.
    """

    asset: _Text | None = Field(default=None, description="The asset's id.")
    failed_at: _Text | None = Field(default=None, description="When it failed, such as 2025-03-31T14:30.")
    restored_at: _Text | None = Field(
        default=None, description="When it ran again. If other orders have this, one without it is open."
    )
    downtime: _Downtime | None = Field(
        default=None,
        description='In place of `restored_at`: a number in `downtime_unit`, or text like "90 min".',
    )
    type: _Text | None = Field(
        default=None, description="`corrective` (the default), `preventive`, `replacement` or a site's code."
    )
    status: _Text | None = Field(
        default=None, description="`open`, `closed`, `cancelled` or a system's code."
    )
    cost: _Value | None = Field(default=None, description="What the order cost.")
    group: _Text | None = Field(default=None, description="Assets in one group are taken to wear alike.")
    installed_at: _Text | None = Field(
        default=None, description="When the asset was new. A row with no `failed_at` lists an unfailed asset."
    )
    meter: _AnyValue = Field(default=None, description="The hour meter's or odometer's reading.")
    component: _AnyText = Field(default=None, description="The part that failed. See `replaced_at_failure`.")
    cause: _AnyText = Field(default=None, description="Why it failed, as one of a few recurring labels.")
    preventive: _AnyFlag = Field(default=None, description="The work was planned, and so is no failure.")
    cancelled: _AnyFlag = Field(default=None, description="The order was cancelled.")
    retired: _AnyFlag = Field(default=None, description="The asset is out of service for good.")


class RegisteredAsset(_Row):
    """One asset of the register. Only its id is needed, and your system's own keys work too."""

    asset: _Text | None = Field(default=None, description="The id that its work orders use.")
    group: _Text | None = Field(default=None, description="Assets in one group are taken to wear alike.")
    installed_at: _Text | None = Field(default=None, description="When it was new: a date or a year.")
    age: _Value | None = Field(
        default=None, description="In place of `installed_at`: years, or `time_unit` if any age is over 150."
    )
    retired_at: _Text | None = Field(default=None, description="When it left service for good.")
    retired: _AnyFlag = Field(default=None, description="It has left service, perhaps at an unknown time.")
    meter: _Value | None = Field(default=None, description="Its meter's reading at `as_of`.")
    size: _Value | None = Field(
        default=None, description="Such as a pipe's length: failures are in proportion."
    )
    replacement_cost: _Value | None = Field(default=None, description="What replacing this asset costs.")
    reward_rate: _Value | None = Field(default=None, description="What it earns per `time_unit` of working.")
    failure_cost: _AnyValue = Field(default=None, description="What one failure costs on top of its repair.")
    yearly_cost: _AnyValue = Field(
        default=None, description="A running cost that the log lacks and its successor does not have."
    )
    service_life: _AnyValue = Field(
        default=None, description="The age in years at which it goes at the latest."
    )
    replace_year: _AnyValue = Field(
        default=None, description="The calendar year in which it will be replaced."
    )
    keep: _AnyFlag = Field(default=None, description="It is never to be replaced.")


def _rows(model: type[_Row], listed: Any, what: str) -> tuple[WrapValidator, PlainSerializer]:
    """For a list of rows, or for a system's reply. The rows stay the objects that were sent."""

    def check(sent: Any, by_model: ValidatorFunctionWrapHandler) -> Any:
        rows = rows_of(sent, what)
        if not (isinstance(rows, list) and set(map(type, rows)) == {dict}):
            return [row.model_dump(exclude_unset=True, warnings=False) for row in by_model(rows)]
        # A model for each row takes longer than all the reading, so only a doubtful row gets one.
        keys = set(chain.from_iterable(rows))
        ours = dict.fromkeys(name for name in model.model_fields if name in keys)
        for name in ours:
            values = [row.get(name) for row in rows]
            types = set(map(type, values)) - {str, int, NoneType}
            if types - {float} or (
                types and not all(math.isfinite(one) for one in values if type(one) is float)
            ):
                by_model(rows)
                break
        # The keys of JSON have no order, so the headers take the schema's.
        rows = copy(rows)
        rows[0] = ours | rows[0]
        return rows

    return WrapValidator(check, json_schema_input_type=listed | dict[str, Any]), PlainSerializer(list)


_Orders, _Assets = Annotated[list[WorkOrder], Field(min_length=1)], list[RegisteredAsset]
WorkOrders = Annotated[list[WorkOrder], Field(min_length=1), *_rows(WorkOrder, _Orders, "work orders")]
RegisteredAssets = Annotated[list[RegisteredAsset], *_rows(RegisteredAsset, _Assets, "assets")]
