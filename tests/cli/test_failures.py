"""Every way to fail has its exit code and a message that names the cause."""

import json
import os
import pty
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.charts.pictures import lam
from tests.cli.terminal import LAM, ORDERS, PARTS, start, wearline

SOLVE = ("solve", "failure-count")
ADVISE = ("advise", "-", "--replacement-cost")
AMBIGUOUS_DATES = "asset,failed_at\nA,01/02/2024\nA,03/04/2024\n"


@pytest.mark.parametrize(
    ("arguments", "stdin", "code", "message"),
    [
        ((*SOLVE, "-"), json.dumps(lam(-1)), 1, "standard input: working.ratio: "),
        ((*SOLVE, "-"), '{"working": ', 1, "line 1, column 13"),
        ((*SOLVE, "-"), "", 1, "standard input is empty"),
        ((*SOLVE, "-"), '{"\\u001b[2J": 1}', 1, "\\x1b[2J: Unknown field"),
        (("batch", "age", "-"), PARTS.read_text().replace("planned_cost", "planed_cost"), 1, "planned_cost"),
        (("batch", "age", "-"), '{"assets": 1}', 1, "standard input: assets: "),
        ((*ADVISE, "5"), AMBIGUOUS_DATES, 1, "Set --date-order"),
        ((*ADVISE, "-5"), "", 2, "--replacement-cost: Input should be at least 0"),
        ((*ADVISE, "5", "--time-unit", "moons"), "", 2, "--time-unit: Input should be 'seconds'"),
        ((*ADVISE, "5", "--columns", "asset"), "", 2, "--columns: Input should be a JSON object"),
        (("advise", ORDERS), "", 2, "--replacement-cost: Field required"),
        (("solve", "lam", LAM), "", 2, "failure-count"),
        (("batch", "age", PARTS, "--json", "--csv"), "", 2, "not allowed with"),
        ((*SOLVE, LAM, "--plot", "lam.pdf"), "", 2, "--plot: 'lam.pdf' should end in .svg or .png"),
        ((*SOLVE, "missing.json"), "", 4, "cannot read missing.json: No such file"),
        ((*SOLVE, LAM.parent), "", 4, "Is a directory"),
        ((*SOLVE, LAM, "--plot", "missing/lam.svg"), "", 4, "--plot: cannot write missing/lam.svg"),
        ((*SOLVE, LAM, "--plot", LAM / "lam.svg"), "", 4, "--plot: cannot write"),
    ],
)
def test_a_failure_names_its_cause_and_prints_no_answer(arguments, stdin, code, message):
    run = wearline(*arguments, stdin=stdin)
    assert (run.code, run.output) == (code, b"")
    assert message in run.errors


@pytest.mark.parametrize(
    ("name", "value", "code"), [("WEARLINE_WORK_FACTOR", "lots", 2), ("WEARLINE_MAX_BODY_BYTES", "10", 1)]
)
def test_the_servers_limits_apply(monkeypatch, name, value, code):
    monkeypatch.setenv(name, value)
    run = wearline(*SOLVE, LAM)
    assert run.code == code
    assert name in run.errors


def test_a_bad_row_is_named_and_the_others_are_answered():
    run = wearline("batch", "age", "-", stdin=PARTS.read_text().replace("gamma,4", "gamma,four"))
    assert (run.code, run.row("seal"), run.row("bearing")[1]) == (3, ["seal", "invalid"], "optimal")
    assert "asset 3 (seal): lifetime.shape: Row 4: 'four' is not a number" in run.errors


def test_a_flood_of_bad_rows_is_cut_short_and_counted():
    run = wearline("batch", "age", "-", stdin=json.dumps({"assets": [1] * 50}))
    assert len(run.errors.splitlines()) == 21
    assert "and 30 more" in run.errors


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    with start(*SOLVE, LAM, stdout=writer, stderr=subprocess.PIPE) as process:
        os.close(writer)
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_reported():
    with (
        Path("/dev/full").open("wb") as full,
        start(*SOLVE, LAM, stdout=full, stderr=subprocess.PIPE) as process,
    ):
        assert (
            process.stderr.read()
            == b"wearline: error: cannot write standard output: No space left on device\n"
        )
        assert process.wait() == 4


def test_long_work_shows_a_bar_on_a_terminal_and_ctrl_c_clears_it(tmp_path):
    table = tmp_path / "long.csv"
    header, row, *_ = PARTS.read_text().splitlines()
    table.write_text(header + f"\n{row}" * 100_000)
    screen, terminal = pty.openpty()

    def read_until(marker):
        seen = b""
        while marker not in seen:
            assert select.select([screen], [], [], 60)[0], seen
            seen += os.read(screen, 65536)
        return seen

    def hear_ctrl_c():
        """A test run in the background inherits a deaf SIGINT."""
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with start(
        "batch", "age", table, stdout=subprocess.PIPE, stderr=terminal, preexec_fn=hear_ctrl_c
    ) as process:
        try:
            read_until(b"%")
            process.send_signal(signal.SIGINT)
            last = read_until(b"wearline: interrupted")
            assert (process.stdout.read(), process.wait()) == (b"", 130)
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    show_cursor = b"\x1b[?25h"
    assert show_cursor in last
    assert b"Traceback" not in last


def test_help_loads_no_numerical_library():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "wearline", "--help"], capture_output=True
    )
    assert b"advise" in run.stdout
    assert [name for name in (b"numpy", b"pydantic", b"matplotlib", b"fastapi") if name in run.stderr] == []
