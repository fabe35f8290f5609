"""`wearline fit FILE`."""

import argparse
from collections.abc import Sequence

from wearline.charts import render_chart
from wearline.cli import flags
from wearline.cli.exits import Exit
from wearline.cli.files import read_source, write_output, write_plot
from wearline.cli.page import Page, PrintedColumn, warn_on_stderr
from wearline.operations.fits import LIFETIME
from wearline.operations.fits.life_request import LifetimeOptions
from wearline.operations.fits.life_schema import LifeDataReport, LifetimeFit, LifetimeFitAnswer, ModeFits
from wearline.operations.fits.life_upload import LifetimeUploadFields, fit_from_file
from wearline.operations.shared.wording import figure
from wearline.tables.writing import write_csv
from wearline.text import counted, listing

_FIELDS = LifetimeUploadFields.model_fields


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the lives: CSV, TSV or XLSX; - for standard input")
    flags.add_settings(parser)
    flags.add_output(parser, csv="the percentiles")
    reading = _FIELDS.keys() - LifetimeOptions.model_fields.keys()
    flags.add_fields(parser, "what to fit", LifetimeUploadFields, skip=reading)
    flags.add_fields(parser, "reading the file", LifetimeUploadFields, skip=LifetimeOptions.model_fields)


def run(options: argparse.Namespace) -> Exit:
    fields, limits = flags.fields_from(options, LifetimeUploadFields), flags.limits_from_environment()
    content = read_source(options.file, limits)
    with flags.naming_errors(options.file, _FIELDS):
        answer = fit_from_file({"file": content}, fields, limits)
        write_plot(options.plot, lambda media_type: render_chart(LIFETIME, fields, answer, media_type))
    if options.json:
        write_output(f"{answer.model_dump_json()}\n".encode())
        return Exit.ANSWERED
    if options.csv:
        write_output(write_csv(LIFETIME.tables["percentiles"](answer)))
        # The table has no place for them, and they must not go unseen.
        warn_on_stderr(flags.worded_with_flags(answer.warnings, _FIELDS))
        return Exit.ANSWERED
    page = Page()
    _add_fits(page, "", answer)
    for mode in answer.modes:
        _add_fits(page, f"{mode.mode} alone: ", mode)
    page.say(*(_what_was_read(answer.report) if answer.report else ()), style="dim")
    page.show()
    return Exit.ANSWERED


def _add_fits(page: Page, title: str, part: LifetimeFitAnswer | ModeFits) -> None:
    page.say(title + part.summary, style="bold")
    page.say(*(f"Warning: {flags.with_flags(one.message, _FIELDS)}" for one in part.warnings), style="yellow")
    if not part.fits:
        page.say(*dict.fromkeys(one.message for one in part.rejected))
        return
    page.table(_fit_columns(part.fits))
    best = part.fits[0]
    figures = [
        *((f"B{one.percent:g} life", one.time, one.low, one.high) for one in best.percentiles),
        *((f"Survival at {figure(one.time)}", one.survival, one.low, one.high) for one in best.survival_at),
        *((f"{name} on log life", one.estimate, one.low, one.high) for name, one in best.effects.items()),
    ]
    headers = f"By {best.family}", "Estimate", "Low", "High"
    page.table(
        [PrintedColumn(header, [row[at] for row in figures], at > 0) for at, header in enumerate(headers)]
    )
    for name, other in part.compounds().items():
        page.say(f"{name}: {other.message}")
        if percentiles := other.percentiles:
            ends = {"Estimate": "time", "Low": "low", "High": "high"}
            lives = PrintedColumn(
                f"By {name}", [f"B{one.percent:g} life" for one in percentiles], numeric=False
            )
            page.table(
                [
                    lives,
                    *(
                        PrintedColumn(title, [getattr(one, end) for one in percentiles])
                        for title, end in ends.items()
                    ),
                ]
            )


def _fit_columns(fits: Sequence[LifetimeFit]) -> list[PrintedColumn]:
    parameters = (fit.distribution.model_dump(exclude={"family"}).items() for fit in fits)
    return [
        PrintedColumn("Family", [fit.family for fit in fits], numeric=False),
        PrintedColumn(
            "Parameters",
            [", ".join(f"{name} {figure(value)}" for name, value in one) for one in parameters],
            numeric=False,
        ),
        PrintedColumn("Evidence", [f"{fit.weight:.0%}" for fit in fits]),
        *(
            PrintedColumn(f"B{one.percent:g}", [fit.percentiles[at].time for fit in fits])
            for at, one in enumerate(fits[0].percentiles[:3])
        ),
    ]


def _what_was_read(report: LifeDataReport) -> list[str]:
    states = listing(f"{one.code or '(empty)'} = {one.read_as}" for one in report.states)
    return [
        f"Read {counted(report.rows_read, 'row')}: {report.rows_used:,} used, {report.rows_skipped:,} "
        "skipped.",
        f"Columns: {', '.join(f'{name} = {header}' for name, header in report.columns.items())}.",
        *([f"States: {states}."] if states else []),
        *(
            f"Skipped {listing(map(str, one.rows))}: {flags.with_flags(one.message, _FIELDS)}"
            for one in report.skipped
        ),
    ]
