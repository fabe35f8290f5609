"""From an answer to the bytes of its chart."""

import io
import threading

from matplotlib.figure import Figure
from pydantic import BaseModel

_LOCK = threading.Lock()


def render(request: BaseModel, answer: BaseModel, file_format: str) -> bytes:
    fields = answer.model_dump()
    with _LOCK:
        figure = Figure(figsize=(6.4, 4.4), layout="constrained")
        axes = figure.subplots()
        for entry in fields.get("strategies") or fields.get("groups") or [fields]:
            points = entry.get("curve", [])
            axes.plot(
                [point.get("n", point.get("time")) for point in points],
                [point["cost_rate"] for point in points],
            )
        content = io.BytesIO()
        figure.savefig(content, format=file_format)
    return content.getvalue()
