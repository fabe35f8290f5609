"""A progress bar on stderr: only on a terminal, only once the work proves long, and gone afterwards."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 0.5


@contextmanager
def progress_bar(first_step: str) -> Iterator[Callable[[str, float], None]]:
    """Gives a function that takes the step and the share done. Until it is called, the bar only pulses."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda step, share: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = ("{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    console = Console(stderr=True)
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False)
    task = bar.add_task(first_step, total=None)
    delay = threading.Timer(_QUIET_SECONDS, bar.start)
    delay.start()
    try:
        yield lambda step, share: bar.update(task, description=step, completed=share, total=1)
    finally:
        delay.cancel()
        delay.join()
        if bar.live.is_started:
            bar.stop()
