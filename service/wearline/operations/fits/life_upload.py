"""Fitting lifetimes from the bytes of a table."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from wearline.estimation.censored import Lifetimes
from wearline.estimation.compound_fit import CompoundName
from wearline.limits import Limits
from wearline.operations.declaration import Progress, quiet
from wearline.operations.fits.life_request import CovariateValues, LifetimeOptions, Percent
from wearline.operations.fits.life_schema import (
    MOST_OBSERVATIONS,
    LifeDataReport,
    LifetimeFitAnswer,
    ObservationRead,
)
from wearline.operations.fits.lifetime import answer_fields
from wearline.operations.fits.schema import FamilyName
from wearline.operations.shared.base import Name, Positive
from wearline.operations.shared.forms import Codes, Header, Moment, json_object, split_codes
from wearline.records.life_data import LifeColumn, LifeReadingOptions, read_life_table
from wearline.tables import DateOrder, DecimalMark, TimeUnit
from wearline.work import Work

_LISTED = BeforeValidator(split_codes)
_AS_JSON = LifetimeOptions.model_fields


class LifetimeUploadFields(LifetimeOptions):
    """A table of lives, what to fit to it, and how to read it where it does not settle that itself."""

    families: Annotated[Annotated[list[FamilyName], Field(min_length=1, max_length=16)] | None, _LISTED] = (
        Field(default=None, description=_AS_JSON["families"].description)
    )
    also: Annotated[list[CompoundName], Field(max_length=3), _LISTED] = Field(
        default_factory=list, description=_AS_JSON["also"].description
    )
    percents: Annotated[list[Percent], Field(max_length=100), _LISTED] = Field(
        default=_AS_JSON["percents"].default, description=_AS_JSON["percents"].description
    )
    ages: Annotated[list[Positive], Field(max_length=100), _LISTED] = Field(
        default_factory=list, description=_AS_JSON["ages"].description
    )
    at: Annotated[CovariateValues, BeforeValidator(json_object)] = Field(
        default_factory=dict,
        description=f"{_AS_JSON['at'].description} In a form, send JSON text.",
        examples=[{}],
    )
    columns: Annotated[dict[LifeColumn, Header | None], BeforeValidator(json_object)] = Field(
        default_factory=dict,
        description='Overrides the columns recognised: {"time": "Cycles", "mode": null} names one and leaves '
        "another unused. In a form, send the same as JSON text.",
        examples=[{}],
    )
    failed_codes: Codes = Field(
        default_factory=list,
        description="The states that mean a failure, such as 1. Any other then means still working.",
    )
    covariates: Codes = Field(default_factory=list, description="The headers of the covariates to fit.")
    labels: Codes = Field(
        default_factory=list, description="More covariates, read as labels even if they hold numbers."
    )
    time_unit: TimeUnit = Field(
        default="hours", description="The unit of ages that are worked out from dates."
    )
    as_of: Moment | None = Field(
        default=None,
        description="The ISO 8601 date up to which units with no removal date have run. By default the "
        "latest date in the file.",
    )
    log_start: Moment | None = Field(
        default=None,
        description="The ISO 8601 date since which removals are recorded, if units that were removed earlier "
        "are missing (left truncation).",
    )
    date_order: DateOrder | None = Field(
        default=None, description="What 01/02/03 means. Needed only if no date in the file settles it."
    )
    decimal_mark: DecimalMark | None = Field(
        default=None, description="What 1.234 means. Needed only if no number in the file settles it."
    )
    encoding: Name | None = Field(default=None, description="For CSV: the code page, such as windows-1252.")
    sheet: Name | None = Field(default=None, description="For XLSX: the name of the sheet to read.")


def _observations(data: Lifetimes) -> list[ObservationRead] | None:
    """Like rows are counted together."""
    after = data.time if data.after is None else data.after
    counts = Counter[tuple[float, bool, float, float]]()
    for row, count in zip(
        zip(data.time, data.failed, data.entry, after, strict=True), data.count, strict=True
    ):
        counts[row] += round(count)
        if len(counts) > MOST_OBSERVATIONS:
            return None
    return [
        ObservationRead(
            time=time, failed=bool(failed), entry=entry, after=since if since < time else None, count=count
        )
        for (time, failed, entry, since), count in counts.items()
    ]


def fit_from_file(
    files: Mapping[str, bytes], form: LifetimeUploadFields, limits: Limits, progress: Progress = quiet
) -> LifetimeFitAnswer:
    options = LifeReadingOptions(**{one.name: getattr(form, one.name) for one in fields(LifeReadingOptions)})
    table = read_life_table(
        files["file"], options, max_rows=limits.max_rows, max_unpacked_bytes=limits.max_unpacked_bytes
    )
    progress("Fitting", 0.3)
    modes = np.array(table.modes, dtype=object)
    data = Lifetimes(table.time, table.failed, table.entry, table.count, table.after, modes=modes)
    report = LifeDataReport.model_validate(table.report, from_attributes=True)
    report = report.model_copy(update={"observations": None if table.covariates else _observations(data)})
    answer = answer_fields(data, table.covariates, form, Work(limits.work_factor, "/file"), report.warnings)
    if report.time_unit:
        answer["summary"] += f" Ages are in {report.time_unit}."
    if any(warning.severity == "serious" for warning in report.warnings):
        answer["summary"] += " The file may have been misread: see the warnings first."
    return LifetimeFitAnswer.model_validate(answer | {"report": report})


def percentile_rows(answer: LifetimeFitAnswer) -> Iterator[tuple[object, ...]]:
    """With no mode for all failures together."""
    yield "mode", "family", "percent", "time", "low", "high"
    for mode, part in [(None, answer), *((one.mode, one) for one in answer.modes)]:
        for name, fit in [*((fit.family, fit) for fit in part.fits), *part.compounds().items()]:
            yield from ((mode, name, one.percent, one.time, one.low, one.high) for one in fit.percentiles)


def skipped_rows(answer: LifetimeFitAnswer) -> Iterator[tuple[object, ...]]:
    yield "row", "outcome", "message"
    skipped = answer.report.skipped if answer.report else ()
    yield from sorted((row, one.reason, one.message) for one in skipped for row in one.rows)
