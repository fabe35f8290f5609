"""Every declared warning, for the spec and the manual. Running this module prints docs/warnings.md."""

import importlib
import pkgutil
import re
import sys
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

The tables give each code's usual severity: an answer raises or lowers it to suit what is at stake. Words in
*italics* are filled in from your data. The OpenAPI spec has the same list as `x-warnings`.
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


def _cell(template: str) -> str:
    filled = re.sub(r"(?<!{){(\w+)[^{}]*}", lambda fact: f"*{fact[1].replace('_', ' ')}*", template)
    return filled.replace("{{", "{").replace("}}", "}").replace("|", r"\|")


def manual_page() -> str:
    lines = [_HEAD]
    for name, kinds in catalogue().items():
        lines += [f"## {name.replace('_', ' ').capitalize()}\n"]
        lines += ["| Code | Severity | What was found | What to do |", "|---|---|---|---|"]
        lines += [f"| `{k.code}` | {k.severity} | {_cell(k.wording)} | {_cell(k.remedy)} |" for k in kinds]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    sys.stdout.buffer.write(manual_page().encode())
