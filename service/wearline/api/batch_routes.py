"""One batch route for each policy: JSON or a table in, JSON or CSV out."""

from typing import Any

from fastapi import APIRouter
from starlette.requests import Request
from starlette.responses import Response

from wearline.api.bodies import CSV, FORM, JSON, XLSX, Body, preferred_type, read_body
from wearline.api.pools import respond_from_pool
from wearline.api.spec import BINARY, TEXT, csv_body, documented, json_body, schema_of
from wearline.operations.batch.run import assets_from_json, models_of, results_as_json, solve_batch
from wearline.operations.batch.schema import TableOptions
from wearline.operations.batch.tables import assets_from_table, results_as_csv
from wearline.operations.declaration import Policy
from wearline.operations.policies import POLICIES
from wearline.operations.shared.examples import Example
from wearline.operations.shared.problems import validate
from wearline.work import while_wanted

_FILE_FORM = {"schema": {"type": "object", "required": ["file"], "properties": {"file": BINARY["schema"]}}}
_TABLE_OPTIONS = [
    {"name": name, "in": "query", "description": field["description"], "schema": field["anyOf"][0]}
    for name, field in TableOptions.model_json_schema()["properties"].items()
]

router = APIRouter()


def _assets(policy: Policy[Any, Any], body: Body, query: dict[str, str]) -> list[Any]:
    if body.media_type == JSON:
        return assets_from_json(body.json())
    files, fields = body.form(TableOptions) if body.media_type == FORM else ({"file": body.content()}, {})
    options = validate(TableOptions, {"encoding": body.charset, **query, **fields})
    return assets_from_table(policy, files["file"], options, body.limits)


def _add_route(policy: Policy[Any, Any]) -> None:
    models = models_of(policy)
    assets = [{"id": example.name, **example.request} for example in policy.examples]
    example = Example("examples", "This policy's examples as one batch", {"assets": assets})
    bodies = {**json_body(models.request, [example]), FORM: _FILE_FORM, **csv_body(example), XLSX: BINARY}

    @router.post(
        f"{policy.path}/batch",
        operation_id=f"{policy.operation_id}_batch",
        summary=f"{policy.title}: many assets",
        description=f"Up to {policy.batch_limit:,} assets, as JSON or as a CSV or XLSX table with an `id` "
        "column and dotted headers such as `lifetime.shape`. Results keep their order and have no curves. "
        "A bad row gets the status `invalid` and does not fail the others. `Accept: text/csv` gives CSV.",
        tags=["batches"],
        openapi_extra={"parameters": _TABLE_OPTIONS}
        | documented({JSON: schema_of(models.answer), CSV: TEXT}, bodies),
    )
    async def endpoint(request: Request) -> Response:
        body = await read_body(request, bodies)
        media_type = preferred_type(request, (JSON, CSV))

        def work() -> Response:
            chunks = solve_batch(policy, _assets(policy, body, dict(request.query_params)), body.limits)
            chunks = while_wanted(chunks)
            content = results_as_csv(chunks, policy) if media_type == CSV else results_as_json(chunks)
            return Response(content, media_type=media_type, headers={"Vary": "Accept"})

        return await respond_from_pool(request, work)


for _policy in POLICIES:
    _add_route(_policy)
