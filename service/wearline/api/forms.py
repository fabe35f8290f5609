"""Multipart forms, parsed in memory: nothing touches the disk."""

from collections.abc import Collection
from functools import cache
from typing import Any

from pydantic import BaseModel
from python_multipart import create_form_parser
from python_multipart.multipart import Field, File

from wearline.errors import InputError, TooLargeError, UnreadableError

_MOST_PARTS = 200
_NOT_A_FORM = "The body is not a valid multipart form"


def parse_form(
    content: bytes, content_type: str, model: type[BaseModel], files: Collection[str]
) -> tuple[dict[str, bytes], dict[str, Any]]:
    """The files, and the fields for `model`. An empty part is left out, unless it is `file` or a named file.

    A field is text. One that takes a list may be repeated, as generated clients do, and is then a list.
    """
    parts, named_files = _parts(content, content_type)
    if "file" not in parts and not ("register" in files and "register" in parts):
        raise InputError("/file", "Field required")
    uploaded, fields = dict[str, bytes](), dict[str, Any]()
    for name, values in parts.items():
        if name == "file" and "register" in files:  # a log, which may come in several files
            uploaded |= {f"file {at}" if at > 1 else name: value for at, value in enumerate(values, 1)}
            continue
        if len(values) > 1 and name not in _list_fields(model):
            raise InputError(f"/{name}", "The form gives this field twice")
        if name in files:
            if values[0] or name == "file" or name in named_files:
                uploaded[name] = values[0]
        elif texts := [_text(value) for value in values if value]:
            fields[name] = texts if len(texts) > 1 else texts[0]
    return uploaded, fields


def _parts(content: bytes, content_type: str) -> tuple[dict[str, list[bytes]], set[str]]:
    """The values of each part, and the parts that came with a file name."""
    parts: dict[str, list[bytes]] = {}
    named_files: set[str] = set()

    def keep(part: Field | File) -> None:
        if sum(map(len, parts.values())) == _MOST_PARTS:
            raise TooLargeError("", f"The form has more than {_MOST_PARTS} fields")
        name = (part.field_name or b"").decode(errors="replace")
        if isinstance(part, File):
            part.file_object.seek(0)
            if part.file_name:
                named_files.add(name)
        value = part.file_object.read() if isinstance(part, File) else part.value or b""
        parts.setdefault(name, []).append(value)

    ended: list[bool] = []
    try:
        in_memory: Any = {"MAX_MEMORY_FILE_SIZE": len(content) + 1}
        parser = create_form_parser({"Content-Type": content_type.encode()}, keep, keep, in_memory)
        parser.on_end = lambda: ended.append(True)
        parser.write(content)
    except InputError:
        raise
    except ValueError:
        raise UnreadableError("", _NOT_A_FORM) from None
    if not ended:
        raise UnreadableError("", "The multipart form is cut off")
    return parts, named_files


def _text(value: bytes) -> str:
    try:
        return value.decode()
    except UnicodeError:
        return value.decode("cp1252", "replace")  # as curl sends it from a Windows console


@cache
def _list_fields(model: type[BaseModel]) -> set[str]:
    """By the JSON schema, since that is what clients are generated from."""
    return {
        name
        for name, field in model.model_json_schema()["properties"].items()
        if any(option.get("type") == "array" for option in field.get("anyOf", [field]))
    }
