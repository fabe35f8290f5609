"""Local polynomial interpolation and integration on an even grid."""

import numpy as np
from numpy.polynomial import polynomial
from scipy import ndimage

from wearline.solver.numerics import Array

REACH = 5
# A point between nodes 0 and 1 is interpolated from these nodes.
OFFSETS = np.arange(1 - REACH, REACH + 1)


def _lagrange(node: int) -> Array:
    others = OFFSETS[node != OFFSETS]
    return np.asarray(polynomial.polyfromroots(others) / np.prod(node - others), dtype=float)


# One row per node, one column per power of the position in the cell.
BASIS = np.array([_lagrange(node) for node in OFFSETS.tolist()])
_CELL_INTEGRALS = BASIS @ (1 / np.arange(1, OFFSETS.size + 1))
_END_CORRECTION = np.cumsum(_CELL_INTEGRALS[::-1])[::-1][1:] - (OFFSETS[:-1] <= 0)
_ZOOM = 32
# More positions than this are interpolated in parts, to save memory.
_AT_ONCE = 4096


def interpolate(values: Array, positions: Array) -> Array:
    """Rows of node values, at fractional node numbers."""
    if positions.size > _AT_ONCE:
        parts = np.array_split(positions, 1 + positions.size // _AT_ONCE)
        return np.concatenate([interpolate(values, part) for part in parts], axis=-1)
    cells = np.floor(positions)
    weights = np.vander(positions - cells, OFFSETS.size, increasing=True) @ BASIS.T
    return np.einsum("...ij,ij->...i", values[..., cells.astype(int)[:, None] + OFFSETS], weights)  # type: ignore[no-any-return]


def _end_correction(masses: Array) -> Array:
    return ndimage.correlate1d(masses, _END_CORRECTION, mode="constant")  # type: ignore[no-any-return]


def mass_below(masses: Array) -> Array:
    """The integral up to each node of the smooth density that the masses stand for."""
    return np.cumsum(masses, axis=-1) + _end_correction(masses)


def mass_above(masses: Array) -> Array:
    """The integral from each node on. It is summed from the far end, so a small tail stays accurate."""
    return mass_below(masses[..., ::-1])[..., ::-1]


def lowest_points(values: Array, allowed: Array) -> tuple[Array, Array]:
    """The position and value of each row's minimum, between the allowed nodes as well as at them.

    The allowed nodes of a row are one run, more than REACH nodes from either end.
    """
    rows = np.arange(len(values))[:, None]
    estimates = np.where(allowed[:, 1:-1], _vertices(values)[1], np.inf)
    nodes = np.maximum(estimates.argmin(axis=1)[:, None] + 1, REACH)
    near = values[rows, nodes + np.arange(-REACH, REACH + 1)]
    steps = np.arange(-_ZOOM, _ZOOM) / _ZOOM
    shifts, lows = _vertices(near @ interpolate(np.eye(near.shape[1]), REACH + steps))
    inside = np.where(steps[1:-1] < 0, allowed[rows, nodes - 1], allowed[rows, nodes + 1]) | (
        steps[1:-1] == 0
    )
    best = np.where(inside, lows, np.inf).argmin(axis=1)[:, None]
    return (nodes + steps[best + 1] + shifts[rows, best] / _ZOOM)[:, 0], lows[rows, best][:, 0]


def _vertices(values: Array) -> tuple[Array, Array]:
    """At each inner node that is a dip, the bottom of the parabola through it; elsewhere the node itself."""
    before, at, after = values[:, :-2], values[:, 1:-1], values[:, 2:]
    dip = (at < before) & (at <= after)
    shift = np.where(dip, (before - after) / (2 * ((before - at) + (after - at))), 0.0)
    return shift, np.where(dip, at - shift * (before - after) / 4, at)
