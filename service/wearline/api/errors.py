"""Every failure becomes an RFC 9457 problem document."""

from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from wearline.errors import InputError, TooLargeError, UnreadableError
from wearline.schemas.problems import FieldError, Problem, field_errors

PROBLEM = "application/problem+json"


def problem_response(
    status: int, errors: list[FieldError], headers: Mapping[str, str] | None = None
) -> Response:
    detail = str(InputError(errors[0].pointer, errors[0].message))
    problem = Problem(
        type="about:blank", title=HTTPStatus(status).phrase, status=status, detail=detail, errors=errors
    )
    return Response(problem.model_dump_json(), status, headers, PROBLEM)


def add_error_handlers(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    async def bad_input(request: Request, error: InputError) -> Response:
        status = (
            413 if isinstance(error, TooLargeError) else 400 if isinstance(error, UnreadableError) else 422
        )
        return problem_response(status, field_errors(error))

    @app.exception_handler(HTTPException)
    async def refused(request: Request, error: HTTPException) -> Response:
        message = "There is no such route; /docs lists them" if error.status_code == 404 else error.detail
        return problem_response(error.status_code, [FieldError(pointer="", message=message)], error.headers)

    @app.exception_handler(Exception)
    async def fault(request: Request, error: Exception) -> Response:
        return problem_response(500, [FieldError(pointer="", message="A fault in Wearline; see its log")])
