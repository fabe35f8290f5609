"""Bounded threads for solving, so that the event loop stays free and long work cannot hold up short work."""

import asyncio
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from prometheus_client import Gauge
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from wearline.api.errors import RETRY_SOON
from wearline.api.settings import Settings
from wearline.work import stopping_on

_Result = TypeVar("_Result")
_LIGHT_THREADS = 2
_LIGHT_QUEUE = 1000
_CHART_QUEUE = 32
_HEAVY_SETTINGS = "WEARLINE_HEAVY_THREADS, WEARLINE_HEAVY_QUEUE"


class ServerFullError(HTTPException):
    def __init__(self, limit: str) -> None:
        super().__init__(503, f"The server is full ({limit}). Try again shortly.", RETRY_SOON)


class _Job(Generic[_Result]):
    """Work that either a thread or a withdrawal takes, whichever comes first."""

    def __init__(self, work: Callable[[], _Result], free_place: Callable[[], None]) -> None:
        self.done: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._work = [work]
        self._abandoned = threading.Event()
        self._free_place = free_place
        # Not kept in the future: an error's traceback leads back here, and that cycle would keep the body.
        self._errors: list[Exception] = []

    def run(self) -> None:
        try:
            work = self._work.pop()
        except IndexError:
            return
        try:
            with stopping_on(self._abandoned):
                self._result = work()
        except Exception as error:
            self._errors.append(error)
        except BaseException as panic:
            # Extensions written in Rust raise these, and no handler of requests would catch one.
            self._errors.append(RuntimeError("An extension panicked").with_traceback(panic.__traceback__))
        with suppress(RuntimeError):  # the server has stopped
            self.done.get_loop().call_soon_threadsafe(self._finish)

    def result(self) -> _Result:
        if self._errors:
            raise self._errors.pop()
        return self._result

    def withdraw(self) -> None:
        """Work that has started stops at its next checkpoint, and keeps its place until then."""
        self._abandoned.set()
        self.done.cancel()
        with suppress(IndexError):
            self._work.pop()
            self._free_place()

    def _finish(self) -> None:
        self._free_place()
        if self.done.cancelled():
            self._errors.clear()
        else:
            self.done.set_result(None)


def _work_through(jobs: "SimpleQueue[_Job[Any] | None]") -> None:
    while job := jobs.get():
        job.run()
        del job  # an idle thread must not keep the last request's data
    jobs.put(None)


class Pool:
    """Unlike an executor, it drops a withdrawn job's data at once and never holds up an exit."""

    def __init__(self, threads: int, queue: int, limit: str, gauge: Gauge | None = None) -> None:
        self.places = threads + queue
        self.taken = 0
        self._limit = limit
        self._gauge = gauge
        self._jobs: SimpleQueue[_Job[Any] | None] = SimpleQueue()
        for _ in range(threads):
            threading.Thread(target=_work_through, args=(self._jobs,), daemon=True).start()
        weakref.finalize(self, self._jobs.put, None)

    def check_room(self) -> None:
        if self.taken >= self.places:
            raise ServerFullError(self._limit)

    async def run(self, work: Callable[[], _Result]) -> _Result:
        job = self._submit(work)
        await job.done
        return job.result()

    async def run_for(self, request: Request, work: Callable[[], _Result]) -> _Result:
        """As `run`, but the work is withdrawn if its client leaves."""
        job = self._submit(work)
        leaving = asyncio.ensure_future(request.receive())
        try:
            await asyncio.wait((job.done, leaving), return_when=asyncio.FIRST_COMPLETED)
            if not job.done.done():
                raise ClientDisconnect
            return job.result()
        finally:
            leaving.cancel()
            if not job.done.done():
                job.withdraw()

    def _submit(self, work: Callable[[], _Result]) -> _Job[_Result]:
        self.check_room()
        self._take(1)
        job = _Job(work, lambda: self._take(-1))
        self._jobs.put(job)
        return job

    def _take(self, places: int) -> None:
        self.taken += places
        if self._gauge:
            self._gauge.set(self.taken)


class Pools:
    def __init__(self, settings: Settings, heavy_requests: Gauge) -> None:
        self.light = Pool(_LIGHT_THREADS, _LIGHT_QUEUE, f"{_LIGHT_QUEUE:,} small requests are waiting")
        self.heavy = Pool(settings.heavy_threads, settings.heavy_queue, _HEAVY_SETTINGS, heavy_requests)
        # A process draws one chart at a time. In a queue of their own, charts hold no solver's thread.
        self.drawing = Pool(1, _CHART_QUEUE, f"{_CHART_QUEUE} charts are waiting")
        # A body on its way in holds no place, only its bytes so far: a stalled one keeps nobody out.
        self._free_upload_bytes = self.heavy.places * settings.max_body_bytes

    def hold_upload(self, size: int) -> None:
        if size > self._free_upload_bytes:
            raise ServerFullError(_HEAVY_SETTINGS)
        self._free_upload_bytes -= size

    def release_upload(self, size: int) -> None:
        self._free_upload_bytes += size


async def respond_from_pool(request: Request, work: Callable[[], _Result], *, heavy: bool = True) -> _Result:
    """Call once the body is read."""
    pools: Pools = request.app.state.pools
    return await (pools.heavy.run_for(request, work) if heavy else pools.light.run(work))
