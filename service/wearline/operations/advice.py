"""From work orders to a decision per asset: as JSON, or from the bytes of a file."""

from collections.abc import Callable
from typing import Any

from wearline.advice.assets import AssetAdvice, advise_assets
from wearline.advice.fleet import advise_groups
from wearline.estimation.budget import Budget
from wearline.histories import Histories, histories_from_file, histories_from_rows
from wearline.limits import Limits
from wearline.operations import advice_wording
from wearline.operations.advice_age import age_policy
from wearline.operations.advice_fields import asset_fields, group_fields
from wearline.operations.declaration import Operation
from wearline.schemas.advice import AdviceAnswer, AdviceRequest, AdviceUploadFields, GroupAdvice
from wearline.schemas.advice_examples import COMPRESSOR_ORDERS
from wearline.schemas.work_orders import WorkOrderReport

# Is told what is being done, and the share of the whole that is finished.
Progress = Callable[[str, float], None]

_READING_SHARE = 0.3


def _quiet(step: str, share: float) -> None:
    return


def _advise(
    histories: Histories,
    request: AdviceRequest | AdviceUploadFields,
    limits: Limits,
    pointer: str,
    progress: Progress = _quiet,
) -> AdviceAnswer:
    costs, budget = request.costs(), Budget(limits.work_factor, pointer)
    groups: list[GroupAdvice] = []
    assets: list[AssetAdvice] = []
    progress("Fitting", _READING_SHARE)
    for group in advise_groups(histories, costs, request.seed, budget, request.log_start is not None):
        by_age = age_policy(group.analysis, request.seed, limits, budget)
        words = {
            "summary": advice_wording.group_summary(group, by_age, histories.time_unit),
            "warnings": advice_wording.group_warnings(group, by_age, histories.time_unit),
        }
        groups.append(GroupAdvice(**group_fields(group, costs, budget), **words, age_policy=by_age))
        assets += advise_assets(group)
        progress("Fitting", _READING_SHARE + (1 - _READING_SHARE) * len(assets) / len(histories.assets))
    assets.sort(key=lambda asset: asset.urgency)
    report = WorkOrderReport.of(histories.report)
    return AdviceAnswer.model_validate(
        {
            "summary": advice_wording.fleet_summary(groups, assets),
            "warnings": [*advice_wording.fleet_warnings(groups), *report.warnings],
            "time_unit": histories.time_unit,
            "as_of": histories.as_of,
            "groups": groups,
            "assets": list(map(asset_fields, assets)),
            "report": report,
        }
    )


def advise_from_file(
    content: bytes, fields: AdviceUploadFields, limits: Limits, progress: Progress | None = None
) -> AdviceAnswer:
    """For a CSV, TSV or XLSX export. Make `fields` with `validate(AdviceUploadFields, {...})`."""
    progress = progress or _quiet
    progress("Reading the work orders", 0.0)
    histories = histories_from_file(
        content,
        fields.reading_options(),
        max_rows=limits.max_rows,
        max_unpacked_bytes=limits.max_unpacked_bytes,
    )
    return _advise(histories, fields, limits, "/file", progress)


def _run(request: AdviceRequest, limits: Limits) -> AdviceAnswer:
    rows = [order.to_row() for order in request.work_orders]
    histories = histories_from_rows(rows, request.reading_options(), max_rows=limits.max_rows)
    return _advise(histories, request, limits, "/work_orders")


OPERATIONS: tuple[Operation[Any, Any], ...] = (
    Operation(
        name="advice",
        operation_id="advise",
        title="Repair or replace, from work orders",
        description="Tests a log of work orders for wear, fits how working and repair times change, and "
        "finds the failure at which to replace. Gives an action for every asset, most urgent first.",
        request=AdviceRequest,
        answer=AdviceAnswer,
        run=_run,
        examples=(COMPRESSOR_ORDERS,),
    ),
)
