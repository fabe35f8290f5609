"""A plan as tables to download."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from operator import getitem

from pydantic import BaseModel

from wearline.operations.advice.tables import asset_rows, cell_of, unused_rows
from wearline.operations.advice.trust_schema import BackTestCut, BackTestPeriod
from wearline.operations.plans.plan_schema import Alternative, BudgetPoint, PlanAnswer, PlanYear, ScenarioPlan

_Table = Callable[[PlanAnswer], Iterable[Sequence[object]]]


def _paths(model: type[BaseModel]) -> Iterator[tuple[str, ...]]:
    """A field with parts takes a column for each, and a list none."""
    for name, field in model.model_fields.items():
        if isinstance(kind := field.annotation, type) and issubclass(kind, BaseModel):
            yield from ((name, *rest) for rest in _paths(kind))
        elif getattr(kind, "__origin__", None) is not list:
            yield (name,)


def _flat(model: type[BaseModel], first: str, rows: Callable[[PlanAnswer], Sequence[BaseModel]]) -> _Table:
    paths = sorted(_paths(model), key=lambda path: path != (first,))

    def table(answer: PlanAnswer) -> Iterator[list[object]]:
        yield [*("_".join(path).removesuffix("_mean") for path in paths), "safe_to_act"]
        for row in rows(answer):
            cells = row.model_dump(mode="json")
            yield [
                cell_of(one)
                for one in (*(reduce(getitem, path, cells) for path in paths), answer.safe_to_act)
            ]

    return table


TABLES: dict[str, _Table] = {
    "assets": lambda answer: asset_rows(
        answer, "replace_in", "replace_in_without_budget", "saving", "extra_cost"
    ),
    "years": _flat(PlanYear, "year", lambda answer: answer.years),
    "alternatives": _flat(Alternative, "name", lambda answer: answer.alternatives),
    "budget_curve": _flat(BudgetPoint, "budget", lambda answer: answer.budget_curve),
    "back_test": _flat(BackTestPeriod, "starts_at", lambda answer: answer.back_test.periods),
    "rows": unused_rows,
    "cuts": _flat(BackTestCut, "cut_at", lambda answer: answer.back_test.cuts),
    "scenarios": _flat(ScenarioPlan, "name", lambda answer: answer.scenarios),
}
