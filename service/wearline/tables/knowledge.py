"""What is known of languages and of maintenance systems: the data files in `languages/` and `layouts/`."""

import tomllib
from importlib.resources import files
from typing import Any


def _read(folder: str) -> dict[str, dict[str, Any]]:
    """English comes first, since a word's place in its list settles ties."""
    paths = sorted(
        (files(__package__) / folder).iterdir(), key=lambda path: (path.name != "en.toml", path.name)
    )
    return {
        path.name[:-5]: tomllib.loads(path.read_text("utf-8"))
        for path in paths
        if path.name.endswith(".toml")
    }


LAYOUTS = _read("layouts")
WORDS: dict[str, dict[str, list[str]]] = {}
for _language in [*_read("languages").values(), *(layout.get("words", {}) for layout in LAYOUTS.values())]:
    for _section, _lists in _language.items():
        for _name, _words in _lists.items():
            WORDS.setdefault(_section, {}).setdefault(_name, []).extend(_words)

PATTERNS = {name: "|".join(patterns) for name, patterns in WORDS["patterns"].items()}
