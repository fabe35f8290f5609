"""One POST route for each operation in the catalogue."""

from contextlib import suppress
from functools import partial
from typing import Any

from fastapi import APIRouter
from starlette.requests import Request
from starlette.responses import Response

from wearline.api.answers import answer_types, respond_with_answer
from wearline.api.bodies import SMALL_BODY_BYTES, read_body
from wearline.api.gate import Endpoint
from wearline.api.spec import documented, json_body
from wearline.operations.catalogue import OPERATIONS
from wearline.operations.declaration import Operation
from wearline.schemas.problems import validate

_SHORT_CURVE_POINTS = 500

router = APIRouter()
ENDPOINTS: dict[str, Endpoint] = {}


class _NotLightError(Exception):
    """A small body turned out to ask for much, and goes to the heavy pool after all."""


def _curve_points(question: Any) -> int:
    """A curve by age needs no count here: a small body has no room to list many ages."""
    return getattr(getattr(question, "curve", None), "max_n", 0)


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

        def solve(light: bool = False) -> tuple[Any, Any]:
            question = validate(operation.request, body.json())
            if light and _curve_points(question) > _SHORT_CURVE_POINTS:
                raise _NotLightError
            return question, operation.run(question, body.limits)

        if not operation.heavy and len(body.content) <= SMALL_BODY_BYTES:
            with suppress(_NotLightError):
                return await respond_with_answer(request, operation.answer, partial(solve, True), heavy=False)
        return await respond_with_answer(request, operation.answer, solve)

    ENDPOINTS[operation.path] = endpoint


for _operation in OPERATIONS:
    _add_route(_operation)
