"""One POST route for each operation in the catalogue."""

from typing import Any

from fastapi import APIRouter
from starlette.requests import Request
from starlette.responses import Response

from wearline.api.answers import answer_types, respond_with_answer
from wearline.api.bodies import read_body
from wearline.api.spec import documented, json_body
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
            answer_types(operation.answer), json_body(operation.request, operation.examples)
        ),
    )
    async def endpoint(request: Request) -> Response:
        body = await read_body(request)

        def solve() -> tuple[Any, Any]:
            question = validate(operation.request, body.json())
            return question, operation.run(question, body.limits)

        heavy = operation.heavy or len(body.content) > _SMALL_BODY_BYTES
        return await respond_with_answer(request, operation.answer, solve, heavy=heavy)


for _operation in OPERATIONS:
    _add_route(_operation)
