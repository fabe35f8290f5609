"""`wearline batch POLICY FILE`."""

import argparse
import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from wearline.charts import render_batch_chart
from wearline.cli import decisions, flags
from wearline.cli.exits import CommandError, Exit
from wearline.cli.files import read_source, source_name, write_output, write_plot
from wearline.cli.page import Page, PrintedColumn
from wearline.cli.progress import progress_bar
from wearline.limits import Limits
from wearline.operations.batch.run import Result, assets_from_json, models_of, results_as_json, solve_batch
from wearline.operations.batch.schema import TableOptions
from wearline.operations.batch.tables import assets_from_table, results_as_csv
from wearline.operations.declaration import Policy
from wearline.operations.shared.json_text import parse_json
from wearline.text import counted

_MOST_ERRORS = 20
_SNIFFED_BYTES = 4096


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_policy(parser)
    parser.add_argument(
        "file",
        metavar="FILE",
        help='{"assets": [...]}, or a table with an id column and dotted headers such as lifetime.shape; '
        "- for standard input",
    )
    flags.add_output(parser, csv="the results")
    flags.add_fields(parser, "reading a table", TableOptions)


def run(options: argparse.Namespace) -> Exit:
    policy, limits = flags.POLICY_BY_NAME[options.policy], flags.limits_from_environment()
    reading = flags.fields_from(options, TableOptions)
    content = read_source(options.file, limits)
    rows: list[Result] = []
    with flags.naming_errors(options.file, TableOptions.model_fields), progress_bar("Reading") as progress:
        assets = _assets(policy, content, reading, limits)
        progress("Solving", 0)
        for chunk in solve_batch(policy, assets, limits):
            rows += chunk
            progress("Solving", len(rows) / len(assets))
        results: list[Any] = list(map(models_of(policy).result.model_validate, rows))
        write_plot(
            options.plot, lambda media_type: render_batch_chart(results, _summary(results), media_type)
        )
    if options.json:
        write_output(results_as_json([rows]) + b"\n")
    elif options.csv:
        write_output(results_as_csv([rows], policy))
    else:
        _page(results).show()
    _fail_if_any_invalid(results, source_name(options.file))
    return Exit.ANSWERED


def _assets(policy: Policy[Any, Any], content: bytes, reading: TableOptions, limits: Limits) -> list[Any]:
    """Told apart by content, since standard input has no name."""
    start = content[:_SNIFFED_BYTES].decode(json.detect_encoding(content), errors="replace")
    if "".join(start.split()).startswith(("{", "[{", "[]")):
        return assets_from_json(parse_json(content, limits, reading.encoding))
    return assets_from_table(policy, content, reading, limits)


def _summary(results: Sequence[Any]) -> str:
    statuses = Counter(result.status for result in results).most_common()
    counts = ", ".join(f"{count:,} {decisions.words(status)}" for status, count in statuses)
    return f"{counted(len(results), 'asset')}{': ' if counts else ''}{counts}."


def _page(results: Sequence[Any]) -> Page:
    page = Page()
    page.say(_summary(results), style="bold")
    figures = list(map(decisions.own_figures, results))
    names = {name: not isinstance(value, str) for row in figures for name, value in row.items()}
    codes = [" ".join(warning.code for warning in result.warnings) or None for result in results]
    columns = [
        PrintedColumn("Asset", [result.id or "" for result in results], numeric=False),
        *decisions.decision_columns(results),
        *(
            PrintedColumn(name, [row.get(name) for row in figures], numeric)
            for name, numeric in names.items()
        ),
        PrintedColumn("Warnings", codes, numeric=False),
    ]
    page.table(columns, ["red" if result.errors else "" for result in results])
    # These have no optimum to tabulate, and only their sentence says what to do instead.
    page.say(*(f"{result.id}: {result.summary}" for result in results if result.status == "diverges"))
    first: dict[str, str] = {}
    for result in results:
        for warning in result.warnings:
            first.setdefault(warning.code, f"{warning.code}, as for {result.id}: {warning.message}")
    page.say(*first.values(), style="yellow")
    return page


def _fail_if_any_invalid(results: Sequence[Any], source: str) -> None:
    lines = [
        f"{source}: asset {place:,}{f' ({result.id})' if result.id else ''}: {flags.dotted(fault)}"
        for place, result in enumerate(results, 1)
        for fault in result.errors
    ]
    if (more := len(lines) - _MOST_ERRORS) > 0:
        lines[_MOST_ERRORS:] = [f"and {more:,} more; --json and --csv give them all"]
    if lines:
        raise CommandError(Exit.SOME_INVALID, *lines)
