"""Decisions as table columns. They read the shape that answers share, never a policy's name."""

from collections.abc import Sequence
from typing import Any

from wearline.charts.phrases import span
from wearline.cli.page import PrintedColumn
from wearline.operations.shared.answers import Decision, Optimum

_SHOWN_ELSEWHERE = {*Decision.model_fields, "id", "name"}


def words(code: str) -> str:
    return code.replace("_", " ")


def near_optimal(optimum: Optimum | None) -> str | None:
    near = optimum and (optimum.time_range or optimum.n_range)
    return span(near.low, near.high) if near else None


def limit(decision: Any) -> float | str | None:
    if decision.limit_cost_rate is None:
        # An economic life comes from a table, which says nothing of never replacing.
        return None if decision.status == "invalid" or hasattr(decision, "defender") else "infinite"
    return float(decision.limit_cost_rate)


def own_figures(decision: Any) -> dict[str, Any]:
    """The single values that a policy adds to the shared ones, such as the new design's cost rate."""
    return {
        words(name).capitalize(): value
        for name, value in (*decision, *(getattr(decision, "defender", None) or ()))
        if name not in _SHOWN_ELSEWHERE and isinstance(value, str | int | float)
    }


def decision_columns(decisions: Sequence[Any]) -> list[PrintedColumn]:
    optima = [decision.optimum for decision in decisions]
    return [
        PrintedColumn("Status", [words(decision.status) for decision in decisions], numeric=False),
        PrintedColumn("Failure", [optimum and optimum.n for optimum in optima]),
        PrintedColumn("Age", [optimum and optimum.time for optimum in optima]),
        PrintedColumn("Within 1%", list(map(near_optimal, optima))),
        PrintedColumn("Cost rate", [optimum and optimum.cost_rate for optimum in optima]),
        PrintedColumn("Limit", list(map(limit, decisions))),
    ]
