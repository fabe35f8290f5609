"""What the commands share that take one operation's JSON request."""

import argparse
from collections.abc import Callable
from typing import Any

from wearline.charts import render_chart
from wearline.cli import flags
from wearline.cli.exits import Exit
from wearline.cli.files import read_source, write_output, write_plot
from wearline.cli.native_output import native_output_discarded
from wearline.cli.page import Page, warn_on_stderr
from wearline.cli.progress import progress_bar
from wearline.operations.declaration import Operation
from wearline.operations.shared.json_text import parse_json
from wearline.operations.shared.problems import validate
from wearline.tables.writing import write_csv


def add_arguments(parser: argparse.ArgumentParser, *, csv: str | None = None) -> None:
    """`csv` says what the operation's first table holds."""
    parser.add_argument("file", metavar="FILE", help="the request that the API takes; - for standard input")
    flags.add_output(parser, csv=csv)


def run(
    options: argparse.Namespace, operation: Operation[Any, Any], page: Callable[[Any, Any], Page]
) -> Exit:
    """`page` is given the request and the answer."""
    limits = flags.limits_from_environment()
    content = read_source(options.file, limits)
    with flags.naming_errors(options.file), progress_bar("Solving"):
        request = validate(operation.request, parse_json(content, limits))
        with native_output_discarded():
            answer = operation.run(request, limits)
        write_plot(options.plot, lambda media_type: render_chart(operation, request, answer, media_type))
    if options.json:
        write_output(f"{answer.model_dump_json()}\n".encode())
    elif getattr(options, "csv", False):
        write_output(write_csv(next(iter(operation.tables.values()))(answer)))
        warn_on_stderr(answer.warnings)
    else:
        page(request, answer).show()
    return Exit.ANSWERED
