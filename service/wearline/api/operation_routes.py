"""One POST route for each operation in the catalogue."""

from typing import Any

from fastapi import APIRouter
from starlette.requests import Request
from starlette.responses import Response

from wearline.api.bodies import JSON, read_body
from wearline.api.pools import respond_from_pool
from wearline.api.spec import documented, json_body, schema_of
from wearline.operations.catalogue import OPERATIONS
from wearline.operations.declaration import Operation
from wearline.schemas.problems import validate

_SMALL_BODY_BYTES = 4096

router = APIRouter()


def _add_route(operation: Operation[Any, Any]) -> None:
    @router.post(
        operation.path,
        operation_id=operation.operation_id,
        summary=operation.title,
        description=operation.description,
        tags=[operation.section or operation.name],
        openapi_extra=documented(
            {JSON: schema_of(operation.answer)}, json_body(operation.request, operation.examples)
        ),
    )
    async def endpoint(request: Request) -> Response:
        body = await read_body(request)

        def work() -> Response:
            answer = operation.run(validate(operation.request, body.json()), body.limits)
            return Response(answer.model_dump_json(), media_type=JSON)

        heavy = operation.heavy or len(body.content) > _SMALL_BODY_BYTES
        return await respond_from_pool(request, work, heavy=heavy)


for _operation in OPERATIONS:
    _add_route(_operation)
