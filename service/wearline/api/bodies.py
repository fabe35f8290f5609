"""Request bodies and media types. A body is read within the size limit, then parsed off the event loop."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from python_multipart import create_form_parser
from python_multipart.multipart import Field, File, parse_options_header
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from wearline.errors import InputError, TooLargeError, UnreadableError
from wearline.limits import Limits
from wearline.operations.json_text import parse_json

JSON = "application/json"
CSV = "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORM = "multipart/form-data"
# Tables are told apart by content, so any of the names that senders use for them will do.
_ALIASES = {
    "": JSON,
    "text/json": JSON,
    "application/csv": CSV,
    "text/tab-separated-values": CSV,
    "application/vnd.ms-excel": CSV,
    "application/octet-stream": XLSX,
}
_MOST_FORM_PARTS = 200


@dataclass(frozen=True)
class Body:
    content: bytes
    content_type: str
    media_type: str
    charset: str | None
    limits: Limits

    def json(self) -> Any:
        return parse_json(self.content, self.limits, self.charset)

    def form(self) -> tuple[bytes, dict[str, str]]:
        """The part named `file`, and the other parts that are not empty. Nothing touches the disk."""
        parts: dict[str, bytes] = {}

        def keep(part: Field | File) -> None:
            name = (part.field_name or b"").decode(errors="replace")
            if name in parts:
                raise InputError(f"/{name}", "The form gives this field twice")
            if len(parts) == _MOST_FORM_PARTS:
                raise TooLargeError("", f"The form has more than {_MOST_FORM_PARTS} fields")
            if isinstance(part, File):
                part.file_object.seek(0)
            parts[name] = part.file_object.read() if isinstance(part, File) else part.value or b""

        ended: list[bool] = []
        try:
            in_memory: Any = {"MAX_MEMORY_FILE_SIZE": len(self.content) + 1}
            parser = create_form_parser({"Content-Type": self.content_type.encode()}, keep, keep, in_memory)
            parser.on_end = lambda: ended.append(True)
            parser.write(self.content)
            fields = {name: value.decode() for name, value in parts.items() if name != "file" and value}
        except InputError:
            raise
        except ValueError:
            raise UnreadableError("", "The body is not a valid multipart form with UTF-8 fields") from None
        if not ended:
            raise UnreadableError("", "The multipart form is cut off")
        if "file" not in parts:
            raise InputError("/file", "Field required")
        return parts["file"], fields


async def read_body(request: Request, media_types: Collection[str] = (JSON,)) -> Body:
    limits: Limits = request.app.state.settings
    content_type = request.headers.get("content-type", "")
    name, parameters = parse_options_header(content_type)
    media_type = name.decode("latin-1").lower()
    media_type = JSON if media_type.endswith("+json") else _ALIASES.get(media_type, media_type)
    if media_type not in media_types:
        raise HTTPException(415, f"Set Content-Type to {' or '.join(media_types)}")
    if request.headers.get("content-encoding", "identity").lower() != "identity":
        raise HTTPException(415, "Send the body without a Content-Encoding")

    declared = request.headers.get("content-length", "")
    _check_size(int(declared) if declared.isdecimal() and len(declared) < 30 else 0, limits)
    chunks, size = [], 0
    try:
        async for chunk in request.stream():
            size += len(chunk)
            _check_size(size, limits)
            chunks.append(chunk)
    except ClientDisconnect:
        raise UnreadableError("", "The connection closed before the body was complete") from None
    charset = parameters.get(b"charset", b"").decode("latin-1") or None
    return Body(b"".join(chunks), content_type, media_type, charset, limits)


def _check_size(size: int, limits: Limits) -> None:
    if size > limits.max_body_bytes:
        raise TooLargeError("", f"The body is over {limits.max_body_bytes:,} bytes (WEARLINE_MAX_BODY_BYTES)")


def preferred_type(request: Request, offers: Sequence[str]) -> str:
    """The offer that Accept rates highest. The first offer wins ties, and serves if none is accepted."""
    ratings: dict[str, float] = {}
    for entry in request.headers.get("accept", "").lower().split(","):
        name, _, parameters = entry.replace(" ", "").partition(";")
        try:
            ratings[name] = float(parameters.partition("q=")[2].partition(";")[0] or 1)
        except ValueError:
            continue

    def rating(offer: str) -> tuple[float, int]:
        for vagueness, name in enumerate((offer, offer.partition("/")[0] + "/*", "*/*")):
            if name in ratings:
                return (ratings[name], -vagueness) if ratings[name] > 0 else (0, 0)
        return 0, 0

    return max(offers, key=rating)
