"""The one middleware that every request passes: request id, key, last-resort 500, log line and metrics.

It is plain ASGI because a small request takes well under a millisecond, and each layer would show.
"""

import asyncio
import random
import re
import time
from collections.abc import Awaitable, Callable, Mapping, Set

from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from wearline.api.errors import REFUSALS, RETRY_SOON, answer_refusal, problem
from wearline.api.keys import Keys
from wearline.api.logs import log_request, logger
from wearline.api.metrics import Metrics

Endpoint = Callable[[Request], Awaitable[Response]]

_REQUEST_ID = re.compile(rb"[\w.:=+/@|{}-]{1,128}")
_METHODS = frozenset(("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"))


class Gate:
    """`posts` are called directly, by path: FastAPI's routing and dependencies would add only time."""

    def __init__(
        self, app: ASGIApp, keys: Keys, metrics: Metrics, routes: Set[str], posts: Mapping[str, Endpoint]
    ) -> None:
        self._app = app
        self._keys = keys
        self._metrics = metrics
        self._routes = routes
        self._posts = posts

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        start = time.perf_counter()
        headers = dict(scope["headers"])
        request_id = headers.get(b"x-request-id", b"")
        if not _REQUEST_ID.fullmatch(request_id):
            request_id = b"%032x" % random.getrandbits(128)
        path = scope["path"].removeprefix(scope.get("root_path", ""))
        status = 0

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), (b"x-request-id", request_id)]
            await send(message)

        try:
            if refusal := self._keys.refusal(path, headers):
                await problem(401, refusal, {"WWW-Authenticate": "Bearer"})(scope, receive, send_with_id)
            elif scope["method"] == "POST" and path in self._posts:
                response = await _call(self._posts[path], Request(scope, receive))
                await response(scope, receive, send_with_id)
            else:
                await self._app(scope, receive, send_with_id)
        except asyncio.CancelledError:
            # Uvicorn cancels what is left when the time to drain is up, and would answer with a bare 500.
            if status:
                raise
            stopping = "The server is stopping (WEARLINE_DRAIN_SECONDS). Try again shortly."
            await problem(503, stopping, RETRY_SOON)(scope, receive, send_with_id)
        except Exception:
            logger.exception("A request met a fault", extra={"request_id": request_id.decode()})
            if not status:
                fault = problem(500, f"A fault in Wearline. Its log has it as request {request_id.decode()}.")
                await fault(scope, receive, send_with_id)
        finally:
            # Only known names become labels and log fields: a caller can put anything in a path.
            route = path if path in self._routes else "other"
            method = scope["method"] if scope["method"] in _METHODS else "other"
            seconds = time.perf_counter() - start
            self._metrics.count(route, method, status or 500, seconds)
            log_request(request_id.decode(), method, route, status or 500, seconds)


async def _call(endpoint: Endpoint, request: Request) -> Response:
    try:
        return await endpoint(request)
    except REFUSALS as error:
        return await answer_refusal(request, error)
