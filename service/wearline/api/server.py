"""Running the app under uvicorn: checks before the start, logs, workers and a clean stop."""

import gc
import ipaddress
import logging
import logging.config
import os
import signal
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches

import uvicorn
from pydantic import ValidationError
from starlette.types import ASGIApp
from uvicorn.config import STARTUP_FAILURE
from uvicorn.supervisors import Multiprocess

from wearline.api.connections import WholeAnswerProtocol
from wearline.api.logs import log_config, logger
from wearline.api.settings import Settings

# Longer than a proxy keeps an idle connection, so that it never sends on one that is closing.
_KEEP_ALIVE_SECONDS = 75
# How long a busy or starting worker may take to answer its supervisor before it is replaced.
_WORKER_PATIENCE_SECONDS = 60
_COLLECT_EVERY_SECONDS = 5


class StartError(Exception):
    """Why the server cannot start, in one line."""


def serve(host: str, port: int, workers: int) -> None:
    settings = _read_settings()
    local_only = _check_address(host, port)
    logs = log_config(settings.log_level)
    logging.config.dictConfig(logs)
    _warn_of_misspelt_settings()
    if not local_only and not settings.api_keys:
        logger.warning(
            "Listening beyond loopback, on %s, without keys: anyone who can reach this port can use the "
            "service. Set WEARLINE_API_KEYS.",
            host,
        )
    # Having drained, uvicorn raises the signal again. That must unwind, and count as a clean exit.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    config = uvicorn.Config(
        f"{__name__}:worker_app",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        http=WholeAnswerProtocol,
        ws="none",
        log_config=logs,
        access_log=False,  # it would log query values; the gate writes its own
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=settings.drain_seconds,
        timeout_worker_healthcheck=_WORKER_PATIENCE_SECONDS,
    )
    with _shared_metrics(workers), suppress(KeyboardInterrupt):
        if workers == 1:
            uvicorn.Server(config).run()
        else:
            _Supervisor(config, sockets=[config.bind_socket()]).run()


class _Supervisor(Multiprocess):
    def terminate_all(self) -> None:
        # While any process holds the port open, new clients wait on it instead of trying another replica.
        for listener in self.sockets:
            listener.close()
        super().terminate_all()

    def run(self) -> None:
        super().run()
        if any(process.exitcode == STARTUP_FAILURE for process in self.processes):
            sys.exit(STARTUP_FAILURE)


def worker_app() -> ASGIApp:
    """The app, in a process that is tuned to serve it and does nothing else."""
    logging.captureWarnings(True)
    try:
        # Imported here so that a supervisor of several workers stays small and starts at once.
        from wearline.api.app import create_app

        app = create_app()
        app.openapi()  # now, so that the first visit to /docs does not stall the event loop
    except Exception as error:
        # No request has come yet, so the message is safe. Any other exit code would be restarted for ever.
        logger.exception("The app cannot start: %r", error)
        sys.exit(STARTUP_FAILURE)
    _share_the_interpreter(lambda: app.state.pools.heavy.taken > 0)
    return app


def _share_the_interpreter(is_busy: Callable[[], bool]) -> None:
    """Keeps small requests quick while a long one competes with them for Python's one lock."""
    # A small request waits this long for the lock at each of its dozen or so hand-overs.
    sys.setswitchinterval(0.0005)
    # A full collection stops every thread while it walks a batch's objects. So it is made rare, and is
    # made up for while no batch runs, when it takes milliseconds.
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000, 2, 50)

    def collect_when_idle() -> None:
        while True:
            time.sleep(_COLLECT_EVERY_SECONDS)
            if not is_busy():
                gc.collect()

    threading.Thread(target=collect_when_idle, daemon=True).start()


def _read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = [
            f"{_variable(str(fault['loc'][0]))}: {fault['msg'].removeprefix('Value error, ')}"
            for fault in error.errors()
        ]
        raise StartError("; ".join(faults)) from None


def _variable(setting: str) -> str:
    return f"WEARLINE_{setting.upper()}"


def _warn_of_misspelt_settings() -> None:
    """Only near misses: Kubernetes, for one, sets WEARLINE_PORT and the like for a service of that name."""
    unset = [name for name in Settings.model_fields if _variable(name) not in os.environ]
    for variable in os.environ:
        prefix, _, name = variable.lower().partition("_")
        if prefix == "wearline" and name not in Settings.model_fields:
            for guess in get_close_matches(name, unset, n=1, cutoff=0.7):
                logger.warning("%s is not a setting of the server. Is %s meant?", variable, _variable(guess))


def _check_address(host: str, port: int) -> bool:
    """Whether the host is loopback only. Raises if the server could not listen there."""
    try:
        addresses = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise StartError(f"--host {host!r} is not an address or a known name") from None
    # A name may have an IPv6 address on a machine without IPv6, so its IPv4 address is the one to try.
    family, *_, address = min(addresses, key=lambda entry: entry[0] != socket.AF_INET)
    try:
        socket.create_server(address, family=family).close()
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise StartError(f"cannot listen on {host}:{port}: {reason}. Change --port or --host.") from None
    return all(ipaddress.ip_address(entry[4][0]).is_loopback for entry in addresses)


@contextmanager
def _shared_metrics(workers: int) -> Iterator[None]:
    """A new directory for the workers' counts: one that was inherited could hold another server's."""
    os.environ.pop("PROMETHEUS_MULTIPROC_DIR", None)
    if workers == 1:
        yield
        return
    try:
        directory = tempfile.TemporaryDirectory(prefix="wearline-metrics-")
    except OSError:
        raise StartError("several workers need a writable temporary directory; set TMPDIR") from None
    with directory:
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = directory.name
        yield
