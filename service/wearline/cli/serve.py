"""`wearline serve`: run the HTTP service."""

import argparse
import os
import sys
from collections.abc import Callable

# The exit code for settings or an address that cannot work, as argparse has for flags.
_BAD_START = 2


def add_command(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "serve",
        help="run the HTTP service",
        epilog="Keys, limits and all other settings are WEARLINE_* environment variables.",
        allow_abbrev=False,
    )
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument(
        "--port", type=_whole_number(0, 65535), default=8000, help="the port (default: %(default)s)"
    )
    parser.add_argument(
        "--workers", type=_whole_number(1, 256), default=1, help="server processes (default: %(default)s)"
    )
    parser.set_defaults(run=_run)


def _whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and len(text) < 10 and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return int(text)

    return parse


def _run(options: argparse.Namespace) -> int:
    # Requests already run side by side; more threads inside NumPy would only compete with them.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    from wearline.api.server import StartError, serve

    try:
        serve(options.host, options.port, options.workers)
    except StartError as error:
        print(f"wearline serve: error: {error}", file=sys.stderr)
        return _BAD_START
    return 0
