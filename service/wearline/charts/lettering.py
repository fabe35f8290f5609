"""Fitting text to a width."""

import re
import unicodedata
from functools import cache, lru_cache

from matplotlib.font_manager import FontProperties, findfont
from matplotlib.ft2font import FT2Font, LoadFlags

from wearline.operations.wording import figure

_MEASURING_SIZE = 100
_MISSING_GLYPH_EMS = 1.15
_WORDS = re.compile(r"[^ ]+ *")
_PILED_MARKS = 2


def number(value: float) -> str:
    """As in the answer's sentences, with a true minus sign."""
    return figure(value + 0.0).replace("-", "−")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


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
    lines = [""]
    for word in _WORDS.findall(text):
        while width(lines[-1] + word.rstrip(), size) > room and len(lines) <= most_lines:
            if width(word.rstrip(), size) > room:
                piece = _start(word, room - width(lines[-1], size), size)
                lines[-1], word = lines[-1] + piece, word[len(piece) :]
            lines.append("")
        lines[-1] += word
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
