"""Bracketed root finding for many assets at once."""

from collections.abc import Callable

import numpy as np

from wearline.solver.numerics import Array, Indices, Mask

# From the rows still open and their points: whether each is past its root, and Newton's step towards it.
Probe = Callable[[Indices | slice, Array], tuple[Mask, Array]]

_NEWTON_STEPS = 20
_ALL_STEPS = 100
# Newton's error after a step is about that step squared.
_LAST_NEWTON_STEP = 1e-6
_NARROWEST_BRACKET = 1e-12


def bracketed_newton(probe: Probe, low: Array, high: Array, start: Array) -> Array:
    """The point in [low, high] where the probe turns "past". All arguments are columns, one row per asset.

    A step that leaves the bracket, or is NaN, becomes a bisection, so every row converges.
    """
    point = np.where((start > low) & (start < high), start, (low + high) / 2)
    roots, rows = point.copy(), np.arange(len(point))
    for attempt in range(_ALL_STEPS):
        if not rows.size:
            break
        past, step = probe(rows if len(rows) < len(roots) else slice(None), point)
        low, high = np.where(past, low, point), np.where(past, point, high)
        target = point + step
        converged = np.abs(step) < _LAST_NEWTON_STEP
        inside = (target > low) & (target < high) & (attempt < _NEWTON_STEPS)
        roots[rows] = point = np.where(converged | inside, target, (low + high) / 2)
        still_open = np.flatnonzero(~converged & (high - low > _NARROWEST_BRACKET))
        if len(still_open) < len(rows):
            rows, point, low, high = rows[still_open], point[still_open], low[still_open], high[still_open]
    return roots
