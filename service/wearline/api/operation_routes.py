"""One POST route for each operation in the catalogue, and one for its upload."""

from contextlib import suppress
from functools import partial
from typing import Any

from fastapi import APIRouter
from pydantic import Field, create_model
from starlette.requests import Request
from starlette.responses import Response

from wearline.api.answers import documented_route, respond_with_answer
from wearline.api.bodies import FORM, read_body
from wearline.api.spec import form_body, json_body
from wearline.operations.catalogue import OPERATIONS
from wearline.operations.declaration import Operation, Upload, quiet
from wearline.operations.shared.problems import validate

_SHORT_CURVE_POINTS = 500

router = APIRouter()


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
        openapi_extra=documented_route(operation, json_body(operation.request, operation.examples)),
    )
    async def endpoint(request: Request) -> Response:
        body = await read_body(request)

        def solve(light: bool = False) -> tuple[Any, Any]:
            question = validate(operation.request, body.json())
            if light and _curve_points(question) > _SHORT_CURVE_POINTS:
                raise _NotLightError
            return question, operation.run(question, body.limits)

        if not operation.heavy and body.is_small:
            with suppress(_NotLightError):
                return await respond_with_answer(request, operation, partial(solve, True), heavy=False)
        return await respond_with_answer(request, operation, solve)


def _add_upload(operation: Operation[Any, Any], upload: Upload[Any]) -> None:
    parts: dict[str, Any] = {
        f"{name}_part": (  # a model has a method called `register`
            str,
            Field(
                ... if name == "file" and "register" not in upload.files else "",
                alias=name,
                description=text,
                json_schema_extra={"format": "binary"},
            ),
        )
        for name, text in upload.files.items()
    }
    # The second base's fields come first, so that Swagger UI shows the files at the top.
    bases = upload.fields, create_model("Files", **parts)
    form = create_model(upload.form_name, __base__=bases, __doc__=upload.fields.__doc__)

    @router.post(
        f"{operation.path}/upload",
        operation_id=upload.operation_id,
        summary=upload.title,
        description=upload.description,
        tags=[operation.section or operation.name],
        openapi_extra=documented_route(operation, form_body(form)),
    )
    async def endpoint(request: Request) -> Response:
        body = await read_body(request, (FORM,))

        def solve() -> tuple[Any, Any]:
            files, fields = body.form(upload.fields, upload.files)
            question = validate(upload.fields, fields)
            return question, upload.run(files, question, body.limits, quiet)

        return await respond_with_answer(request, operation, solve)


for _operation in OPERATIONS:
    _add_route(_operation)
    if _operation.upload:
        _add_upload(_operation, _operation.upload)
