"""Array types and the small numerical tools that several solvers share."""

from collections.abc import Callable
from functools import cache
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
# A float for one asset, or an array with one entry per asset. NumPy's stubs cannot follow that union.
Values: TypeAlias = Any

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def saturating(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Let results run to 0 or infinity without a warning: far tails do, and the callers expect it."""
    return np.errstate(all="ignore")(function)


@cache
def gauss_legendre(count: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def first_count_where(holds: Callable[[Array], Mask], after: Array, at_most: Array) -> Array:
    """Bisect for the whole number in (after, at_most] at which `holds` turns true, for many rows at once."""
    while np.any(open_ := at_most - after > 1):
        middle = np.where(open_, np.floor((after + at_most) / 2), at_most)
        reached = holds(middle)
        at_most = np.where(open_ & reached, middle, at_most)
        after = np.where(open_ & ~reached, middle, after)
    return at_most
