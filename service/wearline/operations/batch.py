"""Many assets under one policy: each row is checked and answered on its own, and keeps its place."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pydantic import BaseModel

from wearline.errors import InputError, TooLargeError
from wearline.limits import Limits
from wearline.operations.declaration import Outcome, Policy
from wearline.schemas.batch import AssetId, BatchEnvelope, BatchModels, batch_models
from wearline.schemas.problems import field_errors, validate

_CHUNKS_AT_THE_LIMIT = 100


def models_of(policy: Policy[Any, Any]) -> BatchModels:
    request: Any = policy.request
    return batch_models(request, policy.decision, policy.batch_limit)


def most_assets(policy: Policy[Any, Any], limits: Limits) -> int:
    return max(1, min(limits.max_rows, int(policy.batch_limit * limits.work_factor)))


def assets_from_json(data: Any) -> list[Any]:
    return validate(BatchEnvelope, data).assets


def solve_batch(policy: Policy[Any, Any], assets: Sequence[Any], limits: Limits) -> Iterator[list[BaseModel]]:
    """The results, a chunk at a time. An asset is parsed JSON, or the error that reading it gave."""
    if len(assets) > (most := most_assets(policy, limits)):
        message = (
            f"A {policy.name} batch holds at most {most:,} assets (WEARLINE_MAX_ROWS, WEARLINE_WORK_FACTOR); "
            f"this has {len(assets):,}. Split it."
        )
        raise TooLargeError("/assets", message)
    size = max(1, policy.batch_limit // _CHUNKS_AT_THE_LIMIT)
    return (_solve_chunk(policy, assets[at : at + size], limits) for at in range(0, len(assets), size))


def results_as_json(chunks: Iterable[list[BaseModel]]) -> bytes:
    """The batch answer, written chunk by chunk so that the results never all exist as objects."""
    parts = [b",".join([row.__pydantic_serializer__.to_json(row) for row in chunk]) for chunk in chunks]
    return b'{"results":[' + b",".join(parts) + b"]}"


class UnreadRow(InputError):  # noqa: N818 - it stands in for an asset, and is never raised
    """A table's row that could not be made into a request."""

    def __init__(self, asset_id: str, pointer: str, message: str) -> None:
        super().__init__(pointer, message)
        self.asset_id = asset_id


def _solve_chunk(policy: Policy[Any, Any], assets: Sequence[Any], limits: Limits) -> list[BaseModel]:
    models = models_of(policy)
    requests = [_request(models, asset) for asset in assets]
    outcomes = iter(policy.decide_fleet([one for one in requests if not isinstance(one, InputError)], limits))
    return [
        _result(models, _id_of(asset), request)
        if isinstance(request, InputError)
        else _result(models, request.id, next(outcomes))
        for asset, request in zip(assets, requests, strict=True)
    ]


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


def _result(models: BatchModels, asset_id: str | None, outcome: Outcome) -> BaseModel:
    if not isinstance(outcome, InputError):
        return models.result(id=asset_id, errors=[], **outcome)
    return models.result(
        id=asset_id,
        status="invalid",
        optimum=None,
        limit_cost_rate=None,
        summary=f"Not solved. {outcome}",
        warnings=[],
        errors=field_errors(outcome),
    )
