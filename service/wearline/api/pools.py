"""Bounded threads for solving, so that the event loop stays free and long work cannot hold up short work."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from starlette.exceptions import HTTPException
from starlette.requests import Request

from wearline.api.settings import Settings

_Result = TypeVar("_Result")
_LIGHT_THREADS = 2
_LIGHT_QUEUE = 1000


class Pool:
    def __init__(self, threads: int, queue: int) -> None:
        self._executor = ThreadPoolExecutor(threads)
        self._free = threads + queue

    async def run(self, work: Callable[[], _Result]) -> _Result:
        if self._free == 0:
            message = "The server is full (WEARLINE_HEAVY_THREADS, WEARLINE_HEAVY_QUEUE). Try again shortly."
            raise HTTPException(503, message, {"Retry-After": "2"})
        self._free -= 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._executor, work)
        finally:
            self._free += 1


class Pools:
    def __init__(self, settings: Settings) -> None:
        self.light = Pool(_LIGHT_THREADS, _LIGHT_QUEUE)
        self.heavy = Pool(settings.heavy_threads, settings.heavy_queue)


async def respond_from_pool(request: Request, work: Callable[[], _Result], *, heavy: bool = True) -> _Result:
    pools: Pools = request.app.state.pools
    return await (pools.heavy if heavy else pools.light).run(work)
