"""A route's answer, which can also print, draw and tabulate itself."""

import os
from base64 import b64encode
from html import escape
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, Literal, Self, cast

from pydantic import BaseModel

from wearline.charts import FORMATS, SVG, render_chart
from wearline.errors import InputError
from wearline.operations.advice.run import ADVICE
from wearline.operations.advice.schema import AdviceAnswer
from wearline.operations.declaration import Operation
from wearline.operations.fits import LIFETIME
from wearline.operations.fits.life_schema import LifetimeFitAnswer
from wearline.operations.plans.plan import PLAN
from wearline.operations.plans.plan_schema import PlanAnswer
from wearline.operations.reports.run import REPORT
from wearline.operations.reports.schema import ReportAnswer
from wearline.tables.workbook_writing import write_workbook
from wearline.text import plain_text

_TRUTHS: dict[object, bool] = {"true": True, "false": False}


class Presentable(BaseModel):
    """The part of a result that is not the answer's fields."""

    operation: ClassVar[Operation[Any, Any]]
    _question: BaseModel

    @classmethod
    def of(cls, question: BaseModel, answer: BaseModel) -> Self:
        result = cls.model_construct(answer.model_fields_set, **dict(answer))
        result._question = question
        return cast(Self, result)

    @property
    def table_names(self) -> list[str]:
        return list(self.operation.tables)

    def table(self, name: str | None = None, library: Literal["pandas", "polars"] = "pandas") -> Any:
        """One of `table_names` as a DataFrame, with the columns of the route's CSV. By default the first."""
        if (rows_of := self.operation.tables.get(name or self.table_names[0])) is None:
            raise InputError("/name", f"Input should be one of {', '.join(self.table_names)}")
        if library not in ("pandas", "polars"):
            raise InputError("/library", "Input should be pandas or polars")
        try:
            frame = import_module(library).DataFrame
        except ImportError:
            raise ImportError('Run `pip install pandas`, or ask for library="polars"') from None
        header, *rows = map(list, rows_of(self))
        for at in range(len(header)):
            # The CSV spells these out, and as text "false" would pass any filter.
            if all(row[at] is None or row[at] in _TRUTHS for row in rows):
                for row in rows:
                    row[at] = _TRUTHS.get(row[at])
        if library == "pandas":
            return frame(rows, columns=header)
        return frame(rows, schema=header, orient="row", infer_schema_length=None)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the chart as .svg or .png, the answer as .json, or the workbook as .xlsx."""
        path, sheets = Path(path).expanduser(), self.operation.workbook
        charts = {f".{suffix}": media_type for media_type, suffix in FORMATS.items()}
        if (suffix := path.suffix.lower()) in charts:
            content = render_chart(self.operation, self._question, self, charts[suffix])
        elif suffix == ".json":
            content = self.model_dump_json().encode()
        elif suffix == ".xlsx" and sheets:
            content = write_workbook(sheets(self._question, self))
        else:
            endings = [*charts, ".json", *[".xlsx"] * bool(sheets)]
            raise InputError("/path", f"Input should end in one of {', '.join(endings)}")
        path.write_bytes(content)

    def __str__(self) -> str:
        """The summary, with every warning that is more than a note."""
        answer: Any = self
        lines = [
            f"{one.severity.upper()}: {one.message}" for one in answer.warnings if one.severity != "note"
        ]
        return "\n".join(map(plain_text, [answer.summary, *lines]))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        """The words come first as text, since a chart has room for only a few warnings."""
        chart = b64encode(render_chart(self.operation, self._question, self, SVG)).decode()
        paragraphs = "".join(f"<p>{escape(line)}</p>" for line in str(self).split("\n"))
        return f'{paragraphs}<img alt="The answer as a chart" src="data:{SVG};base64,{chart}">'


class AdviceResult(Presentable, AdviceAnswer):
    operation = ADVICE


class PlanResult(Presentable, PlanAnswer):
    operation = PLAN


class ReportResult(Presentable, ReportAnswer):
    operation = REPORT


class FitResult(Presentable, LifetimeFitAnswer):
    operation = LIFETIME
