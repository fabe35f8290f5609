"""Many assets as one model whose parameters are arrays, so that NumPy solves them together."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np

from wearline.solver.numerics import Indices
from wearline.solver.ranges import unchecked

_Model = TypeVar("_Model")
_Result = TypeVar("_Result")


def stack(models: Sequence[_Model]) -> _Model:
    """One dataclass from many of the same structure. Each number becomes a column, one row per asset."""
    first: Any = models[0]
    if first is None:
        return models[0]
    if not is_dataclass(first):
        column: Any = np.array(models, dtype=float)[:, None]
        return column  # type: ignore[no-any-return]
    parts = {field.name: stack([getattr(model, field.name) for model in models]) for field in fields(first)}
    return unchecked(type(models[0]), **parts)


def take(model: _Model, rows: Indices | slice) -> _Model:
    """Some rows of a stacked model. Plain numbers stand for every row and stay as they are."""
    if isinstance(rows, slice) and rows == slice(None):
        return model
    if isinstance(model, np.ndarray) and model.ndim:
        return model[rows]  # type: ignore[return-value]
    if not is_dataclass(model):
        return model
    parts = {field.name: take(getattr(model, field.name), rows) for field in fields(model)}
    return unchecked(type(model), **parts)


def solve_in_groups(
    models: Sequence[_Model],
    structure: Callable[[_Model], Hashable],
    solve: Callable[[list[_Model]], Sequence[_Result]],
    chunk: int,
) -> list[_Result]:
    """Solve models of like structure together, a chunk at a time to bound memory. Results keep the order."""
    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for position, model in enumerate(models):
        groups[structure(model)].append(position)
    results: dict[int, _Result] = {}
    for positions in groups.values():
        for start in range(0, len(positions), chunk):
            part = positions[start : start + chunk]
            results.update(zip(part, solve([models[position] for position in part]), strict=True))
    return [results[position] for position in range(len(models))]
