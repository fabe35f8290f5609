"""Many assets under one policy: each row is checked and answered on its own, and keeps its place."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import orjson
from pydantic import TypeAdapter, ValidationError

from wearline.cautions.kind import Caution
from wearline.errors import InputError, TooLargeError
from wearline.limits import Limits
from wearline.operations.batch.columns import columns_of_assets
from wearline.operations.batch.schema import AssetId, BatchEnvelope, BatchModels, batch_models
from wearline.operations.declaration import Outcome, Policy
from wearline.operations.shared.answers import Decision
from wearline.operations.shared.base import Name
from wearline.operations.shared.problems import field_errors, validate
from wearline.work import SharedWork

# The fields of the policy's result model. Building 100,000 such models would cost more than solving them.
Result = dict[str, Any]

_CHUNKS_AT_THE_LIMIT = 50
# A batch's assets share this many single requests' allowances: about a minute.
_ALLOWANCES = 7
_WORK_RAN_OUT = (
    "The assets before it used up this batch's work (WEARLINE_WORK_FACTOR). Send it in another batch."
)
_IDS = TypeAdapter(list[Name])


def models_of(policy: Policy[Any, Any]) -> BatchModels:
    request: Any = policy.request
    return batch_models(request, policy.decision, policy.batch_limit)


def most_assets(policy: Policy[Any, Any], limits: Limits) -> int:
    return max(1, min(limits.max_rows, int(policy.batch_limit * limits.work_factor)))


def assets_from_json(data: Any) -> list[Any]:
    return validate(BatchEnvelope, data).assets


def solve_batch(policy: Policy[Any, Any], assets: Sequence[Any], limits: Limits) -> Iterator[list[Result]]:
    """The results, a chunk at a time. An asset is parsed JSON, or the error that reading it gave."""
    if len(assets) > (most := most_assets(policy, limits)):
        message = (
            f"A {policy.name} batch holds at most {most:,} assets (WEARLINE_MAX_ROWS, WEARLINE_WORK_FACTOR); "
            f"this has {len(assets):,}. Split it."
        )
        raise TooLargeError("/assets", message)
    size = max(1, policy.batch_limit // _CHUNKS_AT_THE_LIMIT)
    work = SharedWork(_ALLOWANCES * limits.work_factor, _WORK_RAN_OUT)

    def solved(start: int) -> list[Result]:
        with work.paying():
            return _solve_chunk(policy, assets[start : start + size], limits)

    chunks = map(solved, range(0, len(assets), size))
    if isinstance(assets, TableAssets) and (shared := [warning.model_dump() for warning in assets.warnings]):
        return ([row | {"warnings": [*row["warnings"], *shared]} for row in chunk] for chunk in chunks)
    return chunks


def results_as_json(chunks: Iterable[list[Result]]) -> bytes:
    """The batch answer, written chunk by chunk so that the results never all exist as objects."""
    parts = [part for chunk in chunks if chunk for part in (b",", memoryview(orjson.dumps(chunk))[1:-1])]
    return b"".join([b'{"results":[', *parts[1:], b"]}"])


class TableAssets(list[Any]):
    """A table's rows. Its `warnings` go on every result, since a CSV has no other place for them."""

    warnings: Sequence[Caution] = ()


class UnreadRow(InputError):  # noqa: N818 - it stands in for an asset, and is never raised
    """A table's row that could not be made into a request."""

    def __init__(self, asset_id: str, pointer: str, message: str) -> None:
        super().__init__(pointer, message)
        self.asset_id = asset_id


def _solve_chunk(policy: Policy[Any, Any], assets: Sequence[Any], limits: Limits) -> list[Result]:
    if alike := _solve_as_columns(policy, assets):
        return alike
    models = models_of(policy)
    requests = [_request(models, asset) for asset in assets]
    valid = [request for request in requests if not isinstance(request, InputError)]
    outcomes = iter(policy.decide_fleet(valid, limits))
    results = [
        _result(_id_of(asset), request)
        if isinstance(request, InputError)
        else _result(request.id, next(outcomes))
        for asset, request in zip(assets, requests, strict=True)
    ]
    if policy.decision is Decision:
        return results
    # A policy's own fields may hold curves and models, which its result model drops and flattens.
    return [models.result.model_validate(result).model_dump() for result in results]


def _solve_as_columns(policy: Policy[Any, Any], assets: Sequence[Any]) -> list[Result] | None:
    if policy.decide_columns is None or (columns := columns_of_assets(policy.request, assets)) is None:
        return None
    try:
        ids = _IDS.validate_python([asset.get("id") for asset in assets])
    except ValidationError:
        return None
    outcomes = policy.decide_columns(columns)
    return list(map(_result, ids, outcomes)) if outcomes else None


def _request(models: BatchModels, asset: Any) -> Any:
    if isinstance(asset, UnreadRow):
        return asset
    try:
        return validate(models.asset, asset)
    except InputError as error:
        return error


def _id_of(asset: Any) -> str | None:
    if isinstance(asset, UnreadRow):
        return asset.asset_id or None
    try:
        return validate(AssetId, {"id": asset.get("id")}).id if isinstance(asset, dict) else None
    except InputError:
        return None


def _result(asset_id: str | None, outcome: Outcome) -> Result:
    if isinstance(outcome, InputError):
        return {
            "id": asset_id,
            "status": "invalid",
            "optimum": None,
            "limit_cost_rate": None,
            "summary": f"Not solved. {outcome}",
            "warnings": [],
            "errors": [error.model_dump() for error in field_errors(outcome)],
        }
    # The id comes first. An outcome that has kept a place for it is not copied, which shows in a large batch.
    result = outcome if "id" in outcome else {"id": None, **outcome}
    result["id"], result["errors"] = asset_id, ()
    if warnings := result["warnings"]:
        result["warnings"] = [warning.model_dump() for warning in warnings]
    return result
