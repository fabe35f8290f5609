"""JSON as middleware and editors send it: any declared charset, with or without a byte-order mark."""

import codecs
import json
from typing import Any

import numpy as np

from wearline.errors import InputError, UnreadableError
from wearline.limits import Limits

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
# Python also has codecs, such as punycode, that are no charset and take quadratic time.
_CHARSETS = ("utf-8", "utf-16", "utf-32", "ascii", "iso8859", "cp", "shift_jis", "euc", "gb", "big5", "koi8")


def parse_json(content: bytes, limits: Limits, charset: str | None = None) -> Any:
    text = _decode(content, charset)
    if text.count("{") + text.count("[") > limits.max_nesting and _depth(text) > limits.max_nesting:
        message = f"The JSON is nested more than {limits.max_nesting} deep (WEARLINE_MAX_NESTING)"
        raise InputError("", message)
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise UnreadableError("", f"This is not complete, valid JSON: {error.msg} ({where})") from None
    except InputError:
        raise
    except ValueError:
        raise UnreadableError("", "The JSON holds a number with thousands of digits") from None


def _decode(content: bytes, charset: str | None) -> str:
    # A byte-order mark, or the zero bytes of UTF-16, is surer than a header.
    encoding: str = json.detect_encoding(content)
    if encoding == "utf-8" and charset:
        try:
            encoding = codecs.lookup(charset).name
        except (LookupError, ValueError):
            encoding = ""
        if not encoding.startswith(_CHARSETS):
            raise UnreadableError("", f"The charset {charset[:40]!a} is not known; send UTF-8")
    try:
        return content.decode(encoding)
    except UnicodeError:
        raise UnreadableError(
            "", f"The JSON is not valid {encoding}; send UTF-8, or name the charset"
        ) from None


def _depth(text: str) -> int:
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), dtype=np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~(np.logical_xor.accumulate(quotes) | quotes)]
    opening = (brackets == ord("{")) | (brackets == ord("["))
    return int(np.cumsum(opening.astype(np.int8) * 2 - 1, dtype=np.int32).max(initial=0))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                raise UnreadableError("", f"The JSON gives the field {key[:60]!a} twice in one object")
            seen.add(key)
    return fields


_DECODER = json.JSONDecoder(object_pairs_hook=_object)
