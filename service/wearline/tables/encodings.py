"""Bytes to text: by what the file declares, else by what it can only be, else by a guess that is reported."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

from charset_normalizer import from_bytes

from wearline.errors import InputError
from wearline.tables.cells import quoted

HEAD_LENGTH = 100_000  # characters
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel saves "CSV" in around the world, commonest first.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "cp1257", "cp1255", "cp1256", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "cp850", "mac_roman"),
)
_LATIN = {"cp1252", "cp1250", "cp1254", "cp1257", "cp850", "mac_roman"}
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "utf-7"}
_KANA = re.compile(r"[ぁ-ヺ]")
_WESTERN_WORD = re.compile(r"[A-Za-z][À-ÖØ-öø-ÿ]|[À-ÖØ-öø-ÿ][A-Za-z]")
_FOREIGN_WORD = re.compile(r"[^\x00-\x7f]{3}|[A-Za-z][^\x00-\x7fÀ-ÖØ-öø-ÿ’´–—°\xa0][a-z]")
# Without È, Ì, Ð, Ý and Þ, which are more often misread Czech or Turkish letters.
_CAPITAL, _SMALL = "[À-ÇÉ-ËÍ-ÏÑ-ÖØ-ÜŒ]", "[ß-ëí-ïñ-öø-üœ]"
_ACCENTS = f"(?:{_SMALL}{{1,2}}|{_CAPITAL}{{1,2}})"
_SURELY_WESTERN = re.compile(
    rf"(?<![^\x00-\x7f])(?:(?<=[A-Za-z]){_ACCENTS}|{_ACCENTS}(?=[A-Za-z])|{_SMALL}|[’´–—°ºª\xa0])"
)


def certain_encoding(content: bytes, requested: str | None) -> str | None:
    """The encoding, where it need not be guessed. A byte-order mark outranks the caller's choice."""
    named = _codec_name(requested) if requested else None
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if named and named != "utf-16":
        return named
    # Digits and delimiters have a zero high byte, whatever the language.
    head = content[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if named or max(even, odd) > len(head) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8" if content.isascii() or _first_bad_byte(content, "utf-8") is None else None


def is_mostly_utf8(content: bytes) -> bool:
    """Whether a few stray bytes are all that is wrong. Any code page would then garble every other accent."""
    text = content.decode("utf-8", "replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 5 * text.count("\ufffd")


def likely_code_pages(content: bytes) -> list[str]:
    """The code pages that can decode the content, likeliest first."""
    # Work orders are nearly all ASCII, which would drown the few words that tell code pages apart.
    # The second byte of a Japanese or Chinese character can be anything from "@" up.
    pieces = (match[0] for match in re.finditer(rb"[ @-\xff]{1,200}", content))
    sample = b" ".join(dict.fromkeys(islice((piece for piece in pieces if not piece.isascii()), 500)))
    ranked = [match.encoding for match in from_bytes(sample, cp_isolation=list(_CODE_PAGES))]
    if len(_KANA.findall(sample.decode("cp932", "replace"))) >= 3:
        ranked.insert(0, "cp932")  # a few Japanese words also decode as Chinese or Korean
    western = sample.decode("cp1252", "replace")
    # A few accents fit many code pages equally, and Western European is by far the commonest.
    if len(_FOREIGN_WORD.findall(western)) * 10 <= len(_WESTERN_WORD.findall(western)):
        ranked.insert(0, "cp1252")
    names = list(dict.fromkeys([*ranked, *_CODE_PAGES]))
    if re.search(rb"[\x80-\xff]{5}", sample) and not _WESTERN_WORD.search(western):
        names.sort(key=lambda name: name in _LATIN)  # no Latin script has whole words of accented letters
    return [name for name in names if _first_bad_byte(content, name) is None]


def is_doubtful(text: str, code_page: str) -> bool:
    """Whether a guessed code page may have changed a name. A few bytes make words in many scripts."""
    if code_page == "cp1252":
        text = _SURELY_WESTERN.sub("", text)
    return not (text.isascii() or (code_page == "cp932" and len(_KANA.findall(text)) >= 3))


def decode(content: bytes, encoding: str) -> Iterator[str]:
    """In blocks of whole lines, since all of a text at once may take four bytes for each character."""
    file = io.TextIOWrapper(io.BytesIO(content), encoding, newline="")
    try:
        while text := file.read(HEAD_LENGTH) + file.readline():
            # Joined files have a mark in the middle; old exports end in padding or Ctrl-Z.
            yield unicodedata.normalize("NFC", text.replace("\ufeff", "").rstrip("\x00\x1a"))
    except UnicodeError:
        line = content[: _first_bad_byte(content, encoding)].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            "/encoding", f"Line {line} is not valid {encoding}. Correct it, or set `encoding`."
        ) from None


def _codec_name(requested: str) -> str:
    try:
        name = codecs.lookup(requested.strip()).name
        if name not in _NOT_FOR_FILES:
            b"text".decode(name, "replace")  # refuses codecs such as zip and base64
            return name
    except (LookupError, ValueError):
        pass
    raise InputError(
        "/encoding", f"{quoted(requested)} is not a known encoding. Try utf-8, utf-16 or cp1252."
    )


def _first_bad_byte(content: bytes, encoding: str) -> int | None:
    try:
        content.decode(encoding)
    except UnicodeDecodeError as error:
        return error.start
    return None
