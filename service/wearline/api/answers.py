"""An operation's answer in the form that Accept asks for: JSON, or its chart."""

from collections.abc import Callable
from functools import cache
from typing import Any

from pydantic import BaseModel
from starlette.requests import Request
from starlette.responses import Response

from wearline.api.bodies import JSON, preferred_type
from wearline.api.pools import Pools, respond_from_pool
from wearline.api.spec import BINARY, schema_of
from wearline.charts import chart_types, render_chart

_VARY = {"Vary": "Accept"}


def answer_types(model: type[BaseModel]) -> dict[str, Any]:
    """The OpenAPI media type objects of an answer. JSON is first, since generated clients take the first."""
    return {JSON: schema_of(model), **dict.fromkeys(chart_types(model), BINARY)}


@cache
def _offers(model: type[BaseModel]) -> tuple[str, ...]:
    return (JSON, *chart_types(model))


async def respond_with_answer(
    request: Request,
    model: type[BaseModel],
    solve: Callable[[], tuple[BaseModel, BaseModel]],
    *,
    heavy: bool = True,
) -> Response:
    """`solve` runs in a pool, and gives the checked request and its answer, which is a `model`."""
    media_type = preferred_type(request, _offers(model))
    content: str | bytes
    if media_type == JSON:
        content = await respond_from_pool(request, lambda: solve()[1].model_dump_json(), heavy=heavy)
    else:
        question, answer = await respond_from_pool(request, solve, heavy=heavy)
        pools: Pools = request.app.state.pools
        content = await pools.drawing.run_for(request, lambda: render_chart(question, answer, media_type))
    return Response(content, headers=_VARY, media_type=media_type)
