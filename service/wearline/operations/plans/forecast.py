"""The forecast of failures, planned replacements, cost and spares."""

import math
from collections.abc import Iterable, Iterator
from itertools import compress
from typing import Any

from wearline.cautions import fits as fit_cautions
from wearline.cautions import forecasts as cautions
from wearline.cautions.kind import Caution, WarningKind, by_severity
from wearline.errors import InputError, TooLargeError
from wearline.limits import Limits
from wearline.operations.declaration import Operation
from wearline.operations.fits.lifetime import FittedLife, fitted_life
from wearline.operations.plans.forecast_schema import (
    EXAMPLES,
    AssetForecast,
    ForecastAnswer,
    ForecastRequest,
    ForecastTotal,
)
from wearline.operations.shared.answers import Predicted
from wearline.operations.shared.compound import lifetime_from_solver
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
    life = _fitted(request, limits)
    result = forecast(
        [asset.to_solver(life.lifetime if life else None) for asset in request.assets],
        request.period,
        request.periods,
        Work(limits.work_factor, "/assets"),
        lead_time=request.lead_time,
        service_level=request.service_level,
        fitted=[asset.lifetime is None for asset in request.assets],
        plausible=life.plausible if life else (),
    )
    *by_period, total = (
        {
            name: Predicted(mean=result.mean[row, at], low=result.low[row, at], high=result.high[row, at])
            for row, name in enumerate(_QUANTITIES)
        }
        for at in range(request.periods + 1)
    )
    stock, pool = result.stock, result.pool
    return ForecastAnswer.model_validate(
        {
            "summary": _summary(request, ForecastTotal(**total), result, life),
            "warnings": by_severity([*_warnings(request, result), *_fit_warnings(request, life)]),
            "periods": [
                {"period": at + 1, "start": at * request.period, "end": (at + 1) * request.period, **figures}
                for at, figures in enumerate(by_period)
            ],
            "total": total,
            "stock": stock and stock.units,
            "stock_service_level": stock and stock.chance,
            "lead_time_demand": stock and stock.mean_demand,
            "pool_stock": pool and pool.units,
            "fill_rate": pool and pool.chance,
            "fitted_lifetime": life and lifetime_from_solver(life.lifetime),
            "assets": [
                {"id": asset.id, **dict(zip(_QUANTITIES, means, strict=True))}
                for asset, means in zip(request.assets, result.row_means.T.tolist(), strict=True)
            ],
            "relative_error": result.relative_error,
        }
    )


def _fitted(request: ForecastRequest, limits: Limits) -> FittedLife | None:
    try:
        return fitted_life(request.life_data, limits) if request.life_data else None
    except InputError as error:
        error.pointer = f"/life_data{error.pointer}"
        raise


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


def _summary(
    request: ForecastRequest, total: ForecastTotal, result: Forecast, life: FittedLife | None
) -> str:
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
    if pool := result.pool:
        text += f". In the long run, a pool that is reordered one for one needs {pool.units:,}"
    if life:
        text += f". Ranges and spares allow for a lifetime known from {counted(life.failures, 'failure')}"
    return f"{text}."


def _warnings(request: ForecastRequest, result: Forecast) -> Iterator[Caution]:
    assets = request.assets

    def about(marked: Iterable[object], kind: WarningKind, **facts: Any) -> Iterator[Caution]:
        if ids := [asset.id for asset in compress(assets, marked)]:
            yield kind.found(names=listing(ids, 5), assets=ids, **facts)

    yield from about(result.implausibly_old, cautions.IMPLAUSIBLE_AGE)
    unpriced = (
        asset.failure_cost is None or (asset.planned_cost is None and planned > 0)
        for asset, planned in zip(assets, result.row_means[1], strict=True)
    )
    if result.mean[2, -1] > 0:
        yield from about(unpriced, cautions.COSTS_MISSING)
    if result.stock and any(asset.lifetime != assets[0].lifetime for asset in assets):
        yield cautions.SHARED_STOCK.found()
    if result.relative_error > _ERROR_WORTH_TELLING:
        yield cautions.APPROXIMATE.found(error=f"{result.relative_error:.0%}")
    units = counted(sum(asset.count for asset in compress(assets, result.overdue)), "unit")
    yield from about(result.overdue, cautions.OVERDUE, units=units)
    if pool := result.pool:
        failures, planned, _ = result.row_means
        together = (
            asset.count > pool.units and more for asset, more in zip(assets, planned > failures, strict=True)
        )
        yield from about(together, cautions.DUE_TOGETHER)


def _fit_warnings(request: ForecastRequest, life: FittedLife | None) -> Iterator[Caution]:
    if life is None or request.life_data is None:
        return
    fitted = [asset for asset in request.assets if asset.lifetime is None]
    horizon = max(request.period * request.periods, request.lead_time or 0)
    reached = max(min(asset.age + horizon, asset.replace_at or math.inf) for asset in fitted)
    for one in life.warnings:
        if one.code != fit_cautions.BEYOND_THE_DATA.code or reached > life.oldest:
            remedy = one.remedy and {
                "life_data": request.life_data.model_dump(exclude_unset=True) | one.remedy
            }
            yield one.model_copy(update={"assets": [asset.id for asset in fitted], "remedy": remedy})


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
    "present age, with 90% prediction intervals. With a `lead_time`, also the spares that cover it, "
    "and the size of a standing pool. The lifetime may be given, or fitted to `life_data`.",
    request=ForecastRequest,
    answer=ForecastAnswer,
    run=make_forecast,
    examples=EXAMPLES,
    chart="forecasts.draw_forecast",
    tables={"periods": _period_rows, "assets": _asset_rows},
)
