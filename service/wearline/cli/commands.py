"""The commands that need no server. Each is a module with `add_arguments` and `run`, loaded when chosen."""

import argparse
from functools import partial
from importlib import import_module

from wearline.cli.exits import EXIT_CODES

_COMMANDS = {
    "solve": ("POLICY FILE", "find the best policy for one asset, from a JSON request"),
    "batch": ("POLICY FILE", "find the best policy for many assets, from JSON, CSV or XLSX"),
    "plan": ("FILE --replacement-cost NUMBER", "plan replacements within a budget, from a work-order export"),
    "advise": ("FILE --replacement-cost NUMBER", "repair or replace each asset, from a work-order export"),
    "report": ("FILE", "MTBF, MTTR, availability and what fails most, from a work-order export"),
    "fit": ("FILE", "fit a lifetime distribution to a table of failed and surviving units"),
    "forecast": ("FILE", "forecast failures, cost and spares, from a JSON request"),
    "schedule": ("FILE", "schedule replacements within a budget, from a JSON request"),
}


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    for name, (operands, purpose) in _COMMANDS.items():
        commands.add_parser(
            name,
            help=purpose,
            usage=f"%(prog)s {operands} [options]",
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            epilog=EXIT_CODES,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
            define=partial(_define, name),
        )


def _define(name: str, parser: argparse.ArgumentParser) -> None:
    module = import_module(f"wearline.cli.{name}")
    module.add_arguments(parser)
    parser.set_defaults(run=module.run)
