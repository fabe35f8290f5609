"""From an answer to the bytes of its chart."""

import io
import threading
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
from pydantic import BaseModel

from wearline.charts.advice import draw_advice
from wearline.charts.batch import draw_batch
from wearline.charts.cost_curves import draw_policy
from wearline.charts.fits import draw_lifetime_fit, draw_repairable_fit
from wearline.charts.sheet import Sheet
from wearline.charts.style import SETTINGS
from wearline.plain_text import plain_text
from wearline.schemas.advice import AdviceAnswer
from wearline.schemas.fits import LifetimeFitAnswer, RepairableFitAnswer

_PNG_DPI = 200
# Matplotlib's settings and font caches belong to the whole process.
_LOCK = threading.Lock()


def render_answer(request: BaseModel, answer: Any, file_format: str) -> bytes:
    def draw(sheet: Sheet) -> None:
        if isinstance(answer, AdviceAnswer):
            draw_advice(sheet, answer)
        elif isinstance(answer, LifetimeFitAnswer):
            draw_lifetime_fit(sheet, answer)
        elif isinstance(answer, RepairableFitAnswer):
            draw_repairable_fit(sheet, answer)
        else:
            draw_policy(sheet, request, answer)

    return _render(draw, answer.summary, file_format)


def render_batch(results: Sequence[Any], summary: str, file_format: str) -> bytes:
    return _render(lambda sheet: draw_batch(sheet, results, summary), summary, file_format)


def _render(draw: Callable[[Sheet], None], summary: str, file_format: str) -> bytes:
    content = io.BytesIO()
    # The sentence is the picture's text alternative. A date or a version would make equal charts differ.
    left_out = ("Date", "Creator", "Format", "Type") if file_format == "svg" else ("Software",)
    metadata = {"Title": plain_text(summary), **dict.fromkeys(left_out)}
    with _LOCK, matplotlib.rc_context(SETTINGS):
        sheet = Sheet(any_script=file_format == "svg")
        draw(sheet)
        sheet.finished().savefig(content, format=file_format, dpi=_PNG_DPI, metadata=metadata)
    return content.getvalue()
