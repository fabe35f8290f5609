"""The work that one request may do. It is counted, not timed, so that every replica gives the same answer."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event
from typing import TypeVar

from wearline.errors import InputError

# A unit of work takes about a nanosecond on one core of a recent server, so this is about ten seconds.
STANDARD_WORK = 1e10


class TooMuchWorkError(InputError):
    """A request that cannot be answered to full accuracy within its allowance."""

    def __init__(self, pointer: str, remedy: str) -> None:
        message = f"This needs more work than the limit allows (WEARLINE_WORK_FACTOR). {remedy}"
        super().__init__(pointer, message)


class AbandonedError(Exception):
    """Nobody waits for the answer any longer."""


_Step = TypeVar("_Step")
_abandoned: ContextVar[Event | None] = ContextVar("abandoned", default=None)


@contextmanager
def stopping_on(abandoned: Event) -> Iterator[None]:
    """Within this, `checkpoint` raises once the event is set."""
    token = _abandoned.set(abandoned)
    try:
        yield
    finally:
        _abandoned.reset(token)


def is_abandoned() -> bool:
    return (abandoned := _abandoned.get()) is not None and abandoned.is_set()


def checkpoint() -> None:
    """Stops work whose client has gone. It is cheap: call it in any long loop that spends no `Work`."""
    if is_abandoned():
        raise AbandonedError


def while_wanted(steps: Iterable[_Step]) -> Iterator[_Step]:
    """The same steps, with a checkpoint before each is handed on."""
    for step in steps:
        checkpoint()
        yield step


class SharedWork:
    """One allowance for many answers, such as a batch's, on top of each one's own."""

    def __init__(self, factor: float, refusal: str) -> None:
        self._left, self._refusal = STANDARD_WORK * factor, refusal

    @contextmanager
    def paying(self) -> Iterator[None]:
        """Within this, all that any `Work` spends comes out of this allowance too."""
        token = _shared.set(self)
        try:
            yield
        finally:
            _shared.reset(token)

    def take(self, units: float) -> None:
        self._left -= units
        if self._left < 0:
            # Not a `TooMuchWorkError`, which a solver may answer by leaving out a part.
            raise InputError("", self._refusal)


_shared: ContextVar[SharedWork | None] = ContextVar("shared", default=None)


class Work:
    def __init__(self, factor: float = 1.0, pointer: str = "") -> None:
        """`factor` multiplies the standard allowance. `pointer` names the field to blame when it runs out."""
        self.factor, self.left = factor, STANDARD_WORK * factor
        self.pointer = pointer

    def require(self, units: float, remedy: str) -> None:
        """Refuse before starting on work that cannot be finished."""
        checkpoint()
        if units > self.left:
            raise TooMuchWorkError(self.pointer, remedy)

    def spend(self, units: float, remedy: str) -> None:
        self.require(units, remedy)
        if (shared := _shared.get()) is not None:
            shared.take(units)
        self.left -= units

    def share(self, fraction: float) -> "Work":
        """A part of what is left, set aside for work that the answer can do without."""
        part = Work(0, self.pointer)
        part.left = self.left * fraction
        self.left -= part.left
        return part

    def cut_to(self, units: float) -> None:
        self.left = min(self.left, units)
