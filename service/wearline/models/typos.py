"""Costs that stand so far above all others that they are probably mistyped, as 851730 is for 851.73."""

import numpy as np

from wearline.solver.numerics import Array, Indices

_FEWEST_COSTS, _TAIL, _MOST_TYPOS = 20, 12, 3
# A lost decimal mark multiplies by 10 or more, which leaves all but the smallest costs 5 times the next.
_LEAST_RATIO = 5
# In a power-law tail, i times the gap between the logs of the i-th and next dearest costs is exponential
# (Rényi). One of them exceeds 6 times the mean of ten others in 1% of logs.
_TIMES_USUAL_GAP = 6


def mistyped(costs: Array) -> Indices:
    """Their places among one group's costs, of which the unknown are NaN."""
    known = np.flatnonzero(costs > 0)
    if len(known) < _FEWEST_COSTS:
        return known[:0]
    dearest = known[np.argsort(-costs[known], kind="stable")[: _TAIL + _MOST_TYPOS]]
    gaps = -np.diff(np.log(costs[dearest]))
    spacings = gaps * np.arange(1, len(gaps) + 1)
    for count in range(_MOST_TYPOS, 0, -1):
        if gaps[count - 1] > max(np.log(_LEAST_RATIO), _TIMES_USUAL_GAP * spacings[count:].mean()):
            return np.sort(dearest[:count])
    return known[:0]
