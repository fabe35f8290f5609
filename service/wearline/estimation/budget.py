"""A counted bound on the work of one request, so that replicas agree on what is too much."""

from wearline.errors import InputError

# In Weibull likelihood terms: one observation under one set of parameters.
ALLOWANCE = 3e9
# What a round of NumPy calls costs before it touches any data, in the same unit.
CALL_OVERHEAD = 10_000


class Budget:
    """`pointer` names the field to blame when the allowance runs out."""

    def __init__(self, work_factor: float = 1.0, pointer: str = "") -> None:
        self._left = ALLOWANCE * work_factor
        self._pointer = pointer

    def spend(self, terms: float) -> None:
        self._left -= terms + CALL_OVERHEAD
        if self._left < 0:
            raise InputError(
                self._pointer,
                "Fitting this takes more work than one request may use (WEARLINE_WORK_FACTOR). "
                "Send fewer rows, groups, models or families at a time.",
            )
