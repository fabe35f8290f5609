"""Users' text, made safe to show in a chart or a terminal."""

# Persian and the Indic scripts are spelled with these.
_JOINERS = "\u200c\u200d"


def plain_text(text: str) -> str:
    """One line, with control and formatting characters spelled out as escapes, so that none can act."""
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character.isprintable() or character in _JOINERS:
        return character
    return " " if character.isspace() else ascii(character)[1:-1]
