"""Running the command in this process, and in a process of its own."""

import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from wearline.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"
LAM, PARTS, ORDERS = (EXAMPLES / name for name in ("lam.json", "parts.csv", "work-orders.csv"))


@dataclass
class Run:
    code: int
    output: bytes
    errors: str

    @property
    def text(self):
        return self.output.decode()

    def row(self, start):
        """The words of the line that starts so."""
        return next(line.split() for line in self.text.splitlines() if line.strip().startswith(start))


def wearline(*arguments, stdin=b"", encoding="utf-8"):
    output, errors = io.TextIOWrapper(io.BytesIO(), encoding), io.StringIO()
    source = io.TextIOWrapper(io.BytesIO(stdin.encode() if isinstance(stdin, str) else stdin))
    with redirect_stdout(output), redirect_stderr(errors), mock.patch("sys.stdin", source):
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as stop:
            code = stop.code
    return Run(code, output.buffer.getvalue(), errors.getvalue())


def start(*arguments, **streams):
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {
        "TERM": "xterm"
    }
    return subprocess.Popen(
        [sys.executable, "-m", "wearline", *map(str, arguments)], env=environment, **streams
    )
