"""Fitting text to a width."""

import unicodedata
from functools import cache, lru_cache

from matplotlib.font_manager import FontProperties, findfont
from matplotlib.ft2font import FT2Font, LoadFlags

_MEASURING_SIZE = 100
_MISSING_GLYPH_EMS = 1.15
_PILED_MARKS = 2


def width(text: str, size: float) -> float:
    return size * sum(_ems(character) for character in text)


def with_known_glyphs(text: str) -> str:
    """Characters that the font lacks become code points: as empty boxes, two names could look the same."""
    return "".join(one if _font().get_char_index(ord(one)) else f"[{ord(one):04X}]" for one in text)


def without_piled_marks(text: str) -> str:
    """Each accent on a letter stands above the last, so a long run of them would cross the chart."""
    kept, run = [], 0
    for character in text:
        run = run + 1 if unicodedata.combining(character) else 0
        if run <= _PILED_MARKS:
            kept.append(character)
    return "".join(kept)


def shortened(text: str, room: float, size: float) -> str:
    """Cut in the middle, since long names tend to differ at their ends."""
    if width(text, size) <= room:
        return text
    half = (room - width("…", size)) / 2
    return f"{_start(text, half, size)}…{_start(text[::-1], half, size)[::-1]}"


def wrapped(text: str, room: float, size: float, most_lines: int) -> list[str]:
    """A word that would fill most of a line can only be a user's name for something, and is shortened."""
    lines = [""]
    for whole_word in text.split():
        word = shortened(whole_word, 0.7 * room, size)
        if width(lines[-1] + word, size) > room:
            lines.append("")
        lines[-1] += f"{word} "
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [_start(lines[most_lines - 1], room - size, size).rstrip() + "…"]
    return [line.rstrip() for line in lines]


def _start(text: str, room: float, size: float) -> str:
    for at, character in enumerate(text):
        room -= size * _ems(character)
        if room < 0:
            return text[:at]
    return text


@cache
def _font() -> FT2Font:
    font = FT2Font(findfont(FontProperties(family=["DejaVu Sans"])))
    font.set_size(_MEASURING_SIZE, 72)
    return font


@lru_cache(maxsize=4096)
def _ems(character: str) -> float:
    if not _font().get_char_index(ord(character)):
        return _MISSING_GLYPH_EMS
    glyph = _font().load_char(ord(character), LoadFlags.NO_HINTING)
    return glyph.linearHoriAdvance / 2**16 / _MEASURING_SIZE
