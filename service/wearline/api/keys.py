"""Optional API keys: which paths need one, and whether a request carries one."""

from collections.abc import Iterable
from hashlib import sha256
from hmac import compare_digest

_GUARDED = ("/v1/", "/metrics")


def needs_key(path: str) -> bool:
    return path.startswith(_GUARDED)


class Keys:
    def __init__(self, keys: Iterable[str]) -> None:
        # Digests all have one length, so a comparison gives away neither a key's length nor its start.
        self._digests = [sha256(key.encode()).digest() for key in keys]

    def refusal(self, path: str, headers: dict[bytes, bytes]) -> str | None:
        """Why the request may not go on, or None if it may."""
        if not self._digests or not needs_key(path):
            return None
        scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
        offered = [headers.get(b"x-api-key", b""), token.strip() if scheme.lower() == b"bearer" else b""]
        digests = [sha256(key).digest() for key in offered if key]
        if not digests:
            return "This service needs an API key, as X-API-Key or as a bearer token"
        matches = sum(compare_digest(digest, known) for digest in digests for known in self._digests)
        return None if matches else "The API key is not one that this service knows"
