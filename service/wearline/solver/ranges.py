"""The values that a model's parameters can take. They are wider than the API's, which also bound the work."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np

from wearline.errors import InputError

_Model = TypeVar("_Model")
_set = object.__setattr__
_LARGEST, _SMALLEST = np.finfo(float).max.item(), math.ulp(0.0)


@dataclass(frozen=True)
class Allowed:
    """Both ends are allowed. A parameter may be an array, and then each entry must lie between them."""

    least: float
    most: float
    wanted: str

    def holds(self, value: Any) -> bool:
        if isinstance(value, float | int):
            return self.least <= value <= self.most
        if (values := np.asarray(value)).dtype.kind not in "biufO":
            return False
        try:
            values = values.astype(float, copy=False)
        except (TypeError, ValueError):
            return False
        return bool(np.all((values >= self.least) & (values <= self.most)))


FINITE = Allowed(-_LARGEST, _LARGEST, "a finite number")
POSITIVE = Allowed(_SMALLEST, _LARGEST, "a finite number greater than 0")
NOT_NEGATIVE = Allowed(0.0, _LARGEST, "a finite number, 0 or more")
SHARE = Allowed(0.0, 1.0, "from 0 to 1")
POSITIVE_SHARE = Allowed(_SMALLEST, 1.0, "above 0, and at most 1")


def require(name: str, holds: object, wanted: str) -> None:
    if not holds:
        raise InputError(f"/{name}", f"Input should be {wanted}")


def ranges(**by_name: Allowed | type) -> Mapping[str, Allowed | type]:
    return by_name


class Checked:
    """A dataclass that refuses impossible arguments. `_ranges` has each one's bounds, or else its class."""

    _ranges: ClassVar[Mapping[str, Allowed | type]] = {}

    def __post_init__(self) -> None:
        for name, allowed in self._ranges.items():
            value = getattr(self, name)
            # A default of None shows as an attribute of the class.
            if value is None and hasattr(type(self), name):
                continue
            if isinstance(allowed, Allowed):
                require(name, allowed.holds(value), allowed.wanted)
            else:
                require(name, isinstance(value, allowed), f"a {allowed.__name__}")


def unchecked(kind: type[_Model], **arguments: Any) -> _Model:
    """For arguments that were checked already, and for a search's trial values, which may overflow."""
    model = object.__new__(kind)
    # Not through `__dict__`: making one for each of a batch's objects keeps the garbage collector busy.
    for name, value in arguments.items():
        _set(model, name, value)
    return model
