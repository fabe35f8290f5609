"""A picture of an answer. Matplotlib is loaded by the first chart, not by importing this package."""

from collections.abc import Sequence

from pydantic import BaseModel

from wearline.schemas.advice import AdviceAnswer
from wearline.schemas.answers import Decision
from wearline.schemas.fits import LifetimeFitAnswer, RepairableFitAnswer

SVG = "image/svg+xml"
PNG = "image/png"
FORMATS = {SVG: "svg", PNG: "png"}


def chart_types(answer: type[BaseModel]) -> tuple[str, ...]:
    """The media types in which answers of this kind can be drawn; none if they have no chart."""
    drawn = issubclass(answer, Decision | LifetimeFitAnswer | RepairableFitAnswer | AdviceAnswer)
    return tuple(FORMATS) if drawn else ()


def render_chart(request: BaseModel, answer: BaseModel, media_type: str) -> bytes:
    """The same answer always gives the same bytes. Safe to call from any thread."""
    from wearline.charts.render import render_answer

    return render_answer(request, answer, FORMATS[media_type])


def render_batch_chart(results: Sequence[BaseModel], summary: str, media_type: str) -> bytes:
    from wearline.charts.render import render_batch

    return render_batch(results, summary, FORMATS[media_type])
