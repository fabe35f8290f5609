"""Every declared warning, for the spec and the manual. Running this module prints docs/warnings.md."""

import importlib
import pkgutil
import re
import sys
from itertools import groupby
from typing import get_args

from wearline import cautions
from wearline.cautions.kind import Severity, WarningKind

_HEAD = """# Warnings

<!-- Generated from service/wearline/cautions by `make openapi`. -->

An answer's `warnings` say what to know before acting on it. A program should test the `code`, which is stable,
and not the `message`. New codes may be added.

| Field | Meaning |
|---|---|
| `severity` | `serious`: the answer may be wrong until this is settled. `check`: worth a look. `note`: for the record |
| `assets` | The ids that it concerns. Empty if it concerns them all |
| `remedy` | Request fields that would settle it, ready to send with the others; or null |

While any warning is serious, an answer's `safe_to_act` is false. The header `Wearline-Safe-To-Act` says the same,
also for a CSV, a workbook or a chart.

Each code stands under its usual severity, which an answer may raise or lower, with the start of its message. Words in
*italics* come from your data. The spec's `x-warnings` has each whole message, with what to do about it.
"""  # noqa: E501


def catalogue() -> dict[str, list[WarningKind]]:
    """By the module that declares them. A code that means the same on several routes may be in several."""
    sections: dict[str, list[WarningKind]] = {}
    for name in sorted(module.name for module in pkgutil.iter_modules(cautions.__path__)):
        declared = vars(importlib.import_module(f"{cautions.__name__}.{name}")).values()
        listed = [kind for kinds in sections.values() for kind in kinds]
        if kinds := [one for one in declared if isinstance(one, WarningKind) and one not in listed]:
            sections[name] = sorted(kinds, key=lambda one: (get_args(Severity).index(one.severity), one.code))
    return sections


def _opening(kind: WarningKind) -> str:
    sentence = re.split(r"(?<=\.) (?=[A-Z])", kind.wording)[0]
    filled = re.sub(r"(?<!{){(\w+)[^{}]*}", lambda fact: f"*{fact[1].replace('_', ' ')}*", sentence)
    return filled.replace("{{", "{").replace("}}", "}")


def manual_page() -> str:
    lines = [_HEAD]
    for name, kinds in catalogue().items():
        lines.append(f"## {name.replace('_', ' ').capitalize()}")
        for severity, alike in groupby(kinds, lambda kind: kind.severity):
            lines += [
                f"\n*{severity.capitalize()}*\n",
                *(f"- `{one.code}`: {_opening(one)}" for one in alike),
            ]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    sys.stdout.buffer.write(manual_page().encode())
