"""How an operation and a policy are declared."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

from pydantic import BaseModel

from wearline.errors import InputError
from wearline.limits import Limits
from wearline.operations.shared.answers import CountCurveOptions, Decision, TimeCurveOptions
from wearline.operations.shared.examples import Example
from wearline.tables.sheets import Worksheet
from wearline.work import checkpoint

Request = TypeVar("Request", bound=BaseModel)
Answer = TypeVar("Answer", bound=BaseModel)

# The fields of a policy's `decision` model for one asset, or why that asset has none.
Outcome: TypeAlias = dict[str, Any] | InputError
# Is told what is being done, and the share of the whole that is finished.
Progress: TypeAlias = Callable[[str, float], None]


def quiet(step: str, share: float) -> None:
    """The `Progress` of a caller who is not watching, and may have gone."""
    checkpoint()


@dataclass(frozen=True, kw_only=True)
class Upload(Generic[Answer]):
    """POST <the operation's path>/upload: the same answer, from a form of files and flat fields."""

    operation_id: str
    title: str
    description: str
    form_name: str  # in the OpenAPI spec
    files: Mapping[str, str]  # each part's description. Only `file` is required
    fields: type[BaseModel]
    run: Callable[[Mapping[str, bytes], Any, Limits, Progress], Answer]


@dataclass(frozen=True, kw_only=True)
class Operation(Generic[Request, Answer]):
    """POST /v1/<section>/<name>, or /v1/<name> without a section: a JSON request in, a JSON answer out."""

    name: str
    section: str = ""
    operation_id: str
    title: str
    description: str
    request: type[Request]
    answer: type[Answer]
    run: Callable[[Request, Limits], Answer]
    examples: tuple[Example, ...]
    # False if a small request always takes milliseconds, and so need not queue behind long work.
    heavy: bool = True
    # "module.function" in `wearline.charts`, given (sheet, request, answer). Named, to load Matplotlib late.
    chart: str = ""
    # The answer's tables by name, for download: each gives its header, then its rows.
    tables: Mapping[str, Callable[[Answer], Iterable[Sequence[object]]]] = field(default_factory=dict)
    # The sheets of its workbook, given the request or the upload's fields, and the answer.
    workbook: Callable[[Any, Answer], Sequence[Worksheet]] | None = None
    upload: Upload[Answer] | None = None

    @property
    def path(self) -> str:
        return "/".join(filter(None, ("/v1", self.section, self.name)))


@dataclass(frozen=True, kw_only=True)
class Policy(Operation[Request, Answer]):
    """An operation that also has a batch route, which gives a `decision` per asset."""

    section: str = "policies"
    chart: str = "cost_curves.draw_policy"
    decision: type[Decision] = Decision
    decide_fleet: Callable[[Sequence[Request], Limits], Sequence[Outcome]]
    # A quicker way for a chunk of assets that differ only in their numbers: see `columns_of_assets`.
    # It may decline with None.
    decide_columns: Callable[[Request], Sequence[Outcome] | None] | None = None
    batch_limit: int


def one_by_one(
    decide: Callable[[Request, Limits], dict[str, Any]],
) -> Callable[[Sequence[Request], Limits], list[Outcome]]:
    """A `decide_fleet` for a policy that cannot be solved as arrays."""

    def outcome(request: Request, limits: Limits) -> Outcome:
        try:
            return decide(request, limits)
        except InputError as error:
            return error

    return lambda requests, limits: [outcome(request, limits) for request in requests]


def curve_max_n(curve: CountCurveOptions | None, limits: Limits) -> int | None:
    if curve:
        _check_curve_points("/curve/max_n", curve.max_n, limits)
    return curve.max_n if curve else None


def curve_times(curve: TimeCurveOptions | None, limits: Limits) -> list[float] | None:
    if curve:
        _check_curve_points("/curve/times", len(curve.times), limits)
    return curve.times if curve else None


def _check_curve_points(pointer: str, points: int, limits: Limits) -> None:
    if points > limits.max_curve_points:
        message = f"A curve has at most {limits.max_curve_points:,} points (WEARLINE_MAX_CURVE_POINTS)"
        raise InputError(pointer, message)
