"""HiGHS through its own interface: SciPy's cannot go on from an earlier solution, nor be stopped."""

import highspy
import numpy as np
from scipy import sparse

from wearline.solver.numerics import Array


def new_programme(floors: Array, ceilings: Array, **options: float | str) -> highspy.Highs:
    """Rows within these bounds, and no columns yet. One thread, so that it always takes the same path."""
    programme = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        programme.setOptionValue(name, value)
    none = np.zeros(0, np.int32)
    programme.addRows(len(floors), floors, ceilings, 0, none, none, np.zeros(0))
    return programme


def add_columns(
    programme: highspy.Highs, costs: Array, entries: Array | sparse.csc_array, most: Array
) -> None:
    """Variables from 0 to `most`."""
    if isinstance(entries, np.ndarray):
        columns, rows = np.nonzero(entries.T)
        starts, values = np.searchsorted(columns, np.arange(len(costs))), entries[rows, columns]
    else:
        starts, rows, values = entries.indptr[:-1], entries.indices, entries.data
    places = starts.astype(np.int32), rows.astype(np.int32)
    programme.addCols(len(costs), costs, np.zeros(len(costs)), most, len(values), *places, values)
