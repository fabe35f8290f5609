"""A saved case: {"wearline": 1, "settings": {…}}, with a request's fields and no log.

It is a stored format, so every later release must open it. tests/release keeps one of each format.
"""

from typing import Any

from pydantic import BaseModel

from wearline.errors import InputError
from wearline.limits import Limits
from wearline.operations.catalogue import OPERATIONS
from wearline.operations.shared.json_text import parse_json
from wearline.text import listing

FORMAT = 1
_POINTER = "/settings"


def read_saved_case(content: bytes, fields: type[BaseModel], limits: Limits) -> dict[str, Any]:
    """The settings that an upload's `fields` take. One case serves all that read the same files.

    So a plan's budget is passed over by a report, but a name that none of them knows is refused.
    """
    try:
        saved = parse_json(content, limits)
    except InputError as error:
        raise InputError(
            _POINTER, f"It is damaged, or is not a file of saved settings. {error.message}"
        ) from None
    version = saved.get("wearline") if isinstance(saved, dict) else None
    if type(version) is int and version > FORMAT:
        message = (
            f"A newer Wearline saved it, in format {version}. This one reads format {FORMAT}: upgrade it."
        )
        raise InputError(_POINTER, message)
    if type(version) is not int or version < 1 or not isinstance(settings := saved.get("settings"), dict):
        raise InputError(
            _POINTER, f'A file of saved settings has the form {{"wearline": {FORMAT}, "settings": {{…}}}}'
        )
    files = {one.upload.fields: one.upload.files.keys() for one in OPERATIONS if one.upload}
    alike = [model for model in files if files[model] == files[fields]]
    if unknown := [name for name in settings if not any(name in one.model_fields for one in alike)]:
        message = (
            f"Unknown here: {listing(unknown)}. It may be misspelt, for other data, or from a newer Wearline."
        )
        raise InputError(_POINTER, message)
    return {name: value for name, value in settings.items() if name in fields.model_fields}
