"""The `wearline` command. Each subcommand adds its own parser, and imports its work only when run."""

import argparse
from collections.abc import Sequence

from wearline import __version__
from wearline.cli import serve, smoke


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="wearline", description="Repair this machine again, or replace it, and when?", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"wearline {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (serve, smoke):
        module.add_command(commands)
    options = parser.parse_args(arguments)
    exit_code: int = options.run(options)
    return exit_code
