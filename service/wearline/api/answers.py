"""An operation's answer in the form that Accept asks for: JSON, its chart, a table or its workbook."""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel
from starlette.requests import Request
from starlette.responses import Response

from wearline.api.bodies import CSV, JSON, XLSX, preferred_type
from wearline.api.pools import Pools, respond_from_pool
from wearline.api.spec import BINARY, TEXT, documented, schema_of
from wearline.charts import FORMATS, render_chart
from wearline.errors import InputError
from wearline.operations.declaration import Operation
from wearline.tables.workbook_writing import write_workbook
from wearline.tables.writing import write_csv
from wearline.work import checkpoint

SAFE_TO_ACT = "Wearline-Safe-To-Act"
_SAFE_FIELD = "safe_to_act"
_SAFE_HEADER = {
    "description": "The answer's `safe_to_act`, whatever its form: false while any warning is serious.",
    "schema": {"type": "string", "enum": ["true", "false"]},
}
_VARY = {"Vary": "Accept"}


def _offers(operation: Operation[Any, Any]) -> tuple[str, ...]:
    """JSON is first, since generated clients take the first."""
    downloads = [kind for kind, source in ((CSV, operation.tables), (XLSX, operation.workbook)) if source]
    return (JSON, *(FORMATS if operation.chart else ()), *downloads)


def documented_route(operation: Operation[Any, Any], bodies: dict[str, Any]) -> dict[str, Any]:
    kinds = {JSON: schema_of(operation.answer), CSV: TEXT}
    extra = documented({offer: kinds.get(offer, BINARY) for offer in _offers(operation)}, bodies)
    if _SAFE_FIELD in operation.answer.model_fields | operation.answer.model_computed_fields:
        extra["responses"]["200"]["headers"] = {SAFE_TO_ACT: _SAFE_HEADER}
    if names := list(operation.tables):
        schema = {"type": "string", "enum": names, "default": names[0]}
        description = "With `Accept: text/csv`, the table to give."
        extra["parameters"] = [{"name": "table", "in": "query", "description": description, "schema": schema}]
    return extra


async def respond_with_answer(
    request: Request,
    operation: Operation[Any, Any],
    solve: Callable[[], tuple[BaseModel, BaseModel]],
    *,
    heavy: bool = True,
) -> Response:
    """`solve` runs in a pool, and gives the checked request and its answer."""
    media_type = preferred_type(request, _offers(operation))
    content: str | bytes
    headers = dict(_VARY)

    def solved() -> tuple[BaseModel, BaseModel]:
        question, answer = solve()
        if (safe := getattr(answer, _SAFE_FIELD, None)) is not None:
            headers[SAFE_TO_ACT] = "true" if safe else "false"
        checkpoint()
        return question, answer

    if media_type == JSON:
        content = await respond_from_pool(request, lambda: solved()[1].model_dump_json(), heavy=heavy)
    elif media_type == CSV:
        rows = operation.tables.get(request.query_params.get("table", next(iter(operation.tables))))
        if rows is None:
            raise InputError("/table", f"Input should be one of {', '.join(operation.tables)}")
        content = await respond_from_pool(request, lambda: write_csv(rows(solved()[1])), heavy=heavy)
    elif media_type == XLSX and (sheets := operation.workbook):
        content = await respond_from_pool(request, lambda: write_workbook(sheets(*solved())), heavy=heavy)
        headers["Content-Disposition"] = f'attachment; filename="wearline-{operation.name}.xlsx"'
    else:
        drawn = await respond_from_pool(request, solved, heavy=heavy)
        pools: Pools = request.app.state.pools
        content = await pools.drawing.run_for(request, lambda: render_chart(operation, *drawn, media_type))
    return Response(content, headers=headers, media_type=media_type)
