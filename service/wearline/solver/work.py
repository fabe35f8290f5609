"""An allowance of computing work. It is counted, not timed, so that every replica gives the same answer."""

from wearline.errors import InputError


class Work:
    """A unit is about one evaluation of a distribution. A factor of 1 allows roughly ten seconds."""

    _ALLOWANCE = 1e8

    def __init__(self, factor: float = 1.0, pointer: str = "") -> None:
        """`pointer` names the field to blame when the allowance runs out."""
        self._pointer = pointer
        self._left = self._ALLOWANCE * factor

    def spend(self, units: float, remedy: str) -> None:
        self._left -= units
        if self._left < 0:
            raise InputError(
                self._pointer, f"This needs more work than the limit allows (WEARLINE_WORK_FACTOR). {remedy}"
            )
