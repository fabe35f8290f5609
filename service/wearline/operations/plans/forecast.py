"""The forecast of failures, planned replacements, cost and spares."""

from collections.abc import Iterable, Iterator
from itertools import compress

from wearline.cautions.kind import Caution, by_severity
from wearline.errors import TooLargeError
from wearline.limits import Limits
from wearline.operations.declaration import Operation
from wearline.operations.plans.forecast_schema import (
    EXAMPLES,
    AssetForecast,
    ForecastAnswer,
    ForecastRequest,
    ForecastTotal,
    Predicted,
)
from wearline.operations.shared.wording import figure
from wearline.planning.forecast import Forecast, forecast
from wearline.text import counted, listing
from wearline.work import Work

# Rows times periods. It bounds the memory, so the work factor does not raise it.
MOST_CELLS = 2_000_000
_QUANTITIES = tuple(ForecastTotal.model_fields)
# A numerical error below this is far inside any prediction interval.
_ERROR_WORTH_TELLING = 0.01


def make_forecast(request: ForecastRequest, limits: Limits) -> ForecastAnswer:
    _check_size(request, limits)
    result = forecast(
        [asset.to_solver() for asset in request.assets],
        request.period,
        request.periods,
        Work(limits.work_factor, "/assets"),
        lead_time=request.lead_time,
        service_level=request.service_level,
    )
    *by_period, total = (
        {
            name: Predicted(mean=result.mean[row, at], low=result.low[row, at], high=result.high[row, at])
            for row, name in enumerate(_QUANTITIES)
        }
        for at in range(request.periods + 1)
    )
    stock = result.stock
    return ForecastAnswer.model_validate(
        {
            "summary": _summary(request, ForecastTotal(**total), result),
            "warnings": by_severity(_warnings(request, result)),
            "periods": [
                {"period": at + 1, "start": at * request.period, "end": (at + 1) * request.period, **figures}
                for at, figures in enumerate(by_period)
            ],
            "total": total,
            "stock": stock and stock.units,
            "stock_service_level": stock and stock.chance,
            "lead_time_demand": stock and stock.mean_demand,
            "assets": [
                {"id": asset.id, **dict(zip(_QUANTITIES, means, strict=True))}
                for asset, means in zip(request.assets, result.row_means.T.tolist(), strict=True)
            ],
            "relative_error": result.relative_error,
        }
    )


def _check_size(request: ForecastRequest, limits: Limits) -> None:
    if (rows := len(request.assets)) > limits.max_rows:
        raise TooLargeError(
            "/assets", f"A forecast takes at most {limits.max_rows:,} rows (WEARLINE_MAX_ROWS)"
        )
    if rows * request.periods > MOST_CELLS:
        message = (
            f"Rows times periods may be at most {MOST_CELLS:,}; this has {rows * request.periods:,}. "
            "Join like units with `count`, or take longer periods."
        )
        raise TooLargeError("/assets", message)


def expected_count(mean: float) -> str:
    """No more digits than a count of events deserves."""
    return figure(float(round(mean)) if mean >= 10 else float(f"{mean:.2g}"))


def _summary(request: ForecastRequest, total: ForecastTotal, result: Forecast) -> str:
    def within(predicted: Predicted) -> str:
        return f"(90% range {figure(predicted.low)} to {figure(predicted.high)})"

    def events(mean: float, noun: str) -> str:
        return f"{(count := expected_count(mean))} {noun}{'' if count == '1' else 's'}"

    text = f"Over {counted(request.periods, 'period')}, expect {events(total.failures.mean, 'failure')}"
    text += f" {within(total.failures)}"
    if total.planned.mean:
        text += f" and {events(total.planned.mean, 'planned replacement')}"
    if total.cost.mean:
        text += f", at a cost of {figure(total.cost.mean)} {within(total.cost)}"
    if stock := result.stock:
        chance = f"{100 * request.service_level:g}%"
        text += (
            f". Hold {counted(stock.units, 'spare')} to last the lead time with a chance of at least {chance}"
        )
    return f"{text}."


def _warnings(request: ForecastRequest, result: Forecast) -> Iterator[Caution]:
    assets = request.assets

    def named(marked: Iterable[object]) -> str:
        return listing((asset.id for asset in compress(assets, marked)), 5)

    if names := named(result.implausibly_old):
        message = (
            f"Fewer than one unit in a million reaches the age of {names} under its lifetime, so it is "
            "forecast to fail almost at once. Check that age and lifetime are in the same unit."
        )
        yield Caution(code="implausible_age", message=message, severity="serious")
    unpriced = (
        asset.failure_cost is None or (asset.planned_cost is None and planned > 0)
        for asset, planned in zip(assets, result.row_means[1], strict=True)
    )
    if result.mean[2, -1] > 0 and (names := named(unpriced)):
        message = (
            f"The cost is too low: failure_cost or planned_cost is missing, and taken as 0, for {names}."
        )
        yield Caution(code="costs_missing", message=message, severity="serious")
    if result.stock and any(asset.lifetime != assets[0].lifetime for asset in assets):
        message = (
            "The rows have different lifetimes, but the stock is one pool for all of them. If they need "
            "different spares, forecast each kind on its own."
        )
        yield Caution(code="shared_stock", message=message)
    if result.relative_error > _ERROR_WORTH_TELLING:
        message = (
            "A lifetime is too widely scattered for the finest time grid, so its means may be out by "
            f"{result.relative_error:.0%} or more."
        )
        yield Caution(code="approximate", message=message)
    if names := named(result.overdue):
        units = counted(sum(asset.count for asset in compress(assets, result.overdue)), "unit")
        message = f"Replaced at once, as due or overdue, and counted in period 1: {units} ({names})."
        yield Caution(code="overdue", message=message, severity="note")


def _period_rows(answer: ForecastAnswer) -> Iterator[list[object]]:
    yield [
        "period",
        "start",
        "end",
        *(f"{name}.{end}" for name in _QUANTITIES for end in Predicted.model_fields),
    ]
    for one in answer.periods:
        yield [
            one.period,
            one.start,
            one.end,
            *(cell for name in _QUANTITIES for _, cell in getattr(one, name)),
        ]


def _asset_rows(answer: ForecastAnswer) -> Iterator[list[object]]:
    yield [*AssetForecast.model_fields]
    yield from ([cell for _, cell in asset] for asset in answer.assets)


FORECAST = Operation(
    name="forecasts",
    operation_id="forecast_replacements",
    title="Forecast failures, cost and spares",
    description="Failures, planned replacements and their cost in each coming period, from each unit's "
    "present age, with 90% prediction intervals. With a `lead_time`, also the spares that cover it.",
    request=ForecastRequest,
    answer=ForecastAnswer,
    run=make_forecast,
    examples=EXAMPLES,
    chart="forecasts.draw_forecast",
    tables={"periods": _period_rows, "assets": _asset_rows},
)
