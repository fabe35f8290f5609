"""What the benchmarks share: timing side by side, peak memory, a real server, and targets."""

import io
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

# Ten times the work may take this many times as long: large arrays no longer fit the processor's caches.
TENFOLD = 15
RELEASE = "9cc9456"


def median_seconds(*runs: Callable[[], object], repeats: int = 5, warm_ups: int = 1) -> list[float]:
    """Each run's median time after warming up. The runs take turns, so that all meet the same noise."""
    times: list[list[float]] = [[] for _ in runs]
    for _ in range(warm_ups + repeats):
        for run, seconds in zip(runs, times, strict=True):
            start = time.perf_counter()
            run()
            seconds.append(time.perf_counter() - start)
    return [statistics.median(seconds[warm_ups:]) for seconds in times]


def peak_megabytes(process_id: int | None = None) -> float:
    """The most resident memory that a process has held (Linux); by default this one."""
    status = Path(f"/proc/{process_id or os.getpid()}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


@dataclass(frozen=True)
class Server:
    port: int
    process_id: int

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"


@contextmanager
def released_source() -> Iterator[Path]:
    """The `service` folder of the release that speeds are held against. It needs the git history."""
    command = ["git", "archive", "--format=zip", RELEASE, "service"]
    archive = subprocess.check_output(command, cwd=Path(__file__).parents[1])
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        yield Path(folder, "service")


@contextmanager
def server(command: Sequence[str] = ("wearline", "serve"), source: Path | None = None) -> Iterator[Server]:
    """Run `python -m COMMAND --port FREE` on loopback until the block ends. `source` is another release's."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    arguments = [sys.executable, "-m", *command, "--port", str(port)]
    environment = os.environ | ({"PYTHONPATH": str(source)} if source else {})
    with subprocess.Popen(
        arguments, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        try:
            running = Server(port, process.pid)
            _wait_for(running, process)
            yield running
        finally:
            process.terminate()


def _wait_for(running: Server, process: "subprocess.Popen[bytes]") -> None:
    for _ in range(300):
        if process.poll() is not None:
            raise RuntimeError(
                f"The server exited with {process.returncode}; run {process.args!r} to see why"
            )
        try:
            httpx.get(f"{running.url}/health", trust_env=False)
            return
        except httpx.TransportError:
            time.sleep(0.1)
    raise TimeoutError(f"No server came up at {running.url}")


class Report:
    """Prints figures against their targets. End a benchmark with `sys.exit(report.exit_code)`."""

    def __init__(self, title: str) -> None:
        self.exit_code = 0
        print(f"\n{title}")

    def note(self, text: str) -> None:
        print(f"         {text}", flush=True)

    def at_least(self, name: str, value: float, target: float) -> None:
        self._verdict(value >= target, f"{name}: {value:.4g} (target: at least {target:g})")

    def at_most(self, name: str, value: float, target: float) -> None:
        self._verdict(value <= target, f"{name}: {value:.4g} (target: at most {target:g})")

    def _verdict(self, met: bool, text: str) -> None:
        self.exit_code |= not met
        print(f"  {'met   ' if met else 'MISSED'} {text}", flush=True)
