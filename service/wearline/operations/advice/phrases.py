"""The pieces that the advice's summaries, reasons and warnings share."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from wearline.models.interface import Model
from wearline.solver.numerics import Array, Indices
from wearline.tables.clock import SECONDS_PER
from wearline.text import listing

# Each unit, how many make a year, and the years from which it suits.
_UNITS = (("years", 1, 2), ("months", 12, 0.5), ("days", 365.25, 2 / 365.25), ("hours", 8766, 0))
_OWN_SIGNS = {
    "failure_count": {
        "failures": "working times are getting shorter",
        "downtime": "repairs are getting longer",
    },
    "lifetime": {"failures": "parts fail more readily as they age"},
}
_CLOCKS = {"age": " with age", "usage": " with use"}
_SIGNS = {
    "failures": "failures come faster",
    "cost": "repairs cost more",
    "downtime": "repairs take longer",
}


def amount(value: float) -> str:
    """Three significant digits: an estimate has no more."""
    return _with_separators(f"{value:.3g}")


def roughly(value: float) -> str:
    """Two, for a difference between estimates."""
    return amount(float(f"{value:.2g}"))


@lru_cache(maxsize=4096)
def _with_separators(digits: str) -> str:
    return f"{float(digits):,.0f}" if 100 <= abs(float(digits)) < 1e15 else digits


def unit_for(years: float) -> tuple[str, float]:
    """A unit that suits a span, and how many of it make a year."""
    return next((name, per_year) for name, per_year, least in _UNITS if years >= least)


def _count(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def duration(years: float) -> str:
    name, per_year = unit_for(years)
    return f"{_count(years * per_year)} {name}"


def durations(like: float, low: float | None, high: float | None) -> str:
    """A range, in the unit of another span."""
    per_year = unit_for(like)[1]
    if low and high and _count(low * per_year) == _count(high * per_year):
        return f"{low * per_year:.3g} to {high * per_year:.3g}"
    return " to ".join("never" if years is None else _count(years * per_year) for years in (low, high))


def dates(as_of: datetime, years: Array, whole: np.ufunc = np.rint) -> list[datetime | None]:
    """Whole days after `as_of`; None for never."""
    days = np.maximum(whole((years * 365.25).round(6)), years > 0).tolist()
    found = {day: as_of + timedelta(days=day) for day in set(days) if math.isfinite(day)}
    return list(map(found.get, days))


def past_moments(as_of: datetime, years: Array) -> list[datetime]:
    """`years` are from `as_of`, and so not above 0."""
    return [as_of + timedelta(seconds=round(one * SECONDS_PER["years"])) for one in years.tolist()]


def signs_of_wear(model: Model) -> str:
    *others, last = ({**_SIGNS, **_OWN_SIGNS.get(model.basis, {})}[sign] for sign in model.signs)
    return f"{', '.join(others)}{' and ' * bool(others)}{last}{_CLOCKS.get(model.basis, '')}"


def to_its_bounds(value: float, low: float, high: float) -> list[str]:
    """An estimate and the ends of its interval, with no more digits than that interval leaves any meaning."""
    width = high - low
    step = 10.0 ** math.floor(math.log10(width / 3)) if width > 0 else 0.0
    rounded = (
        round(one / step) * step if abs(one) >= 10 * step > 0 else float(f"{one:.2g}")
        for one in (value, low, high)
    )
    return [amount(one) for one in rounded]


def named(ids: Sequence[str], assets: Indices) -> list[str]:
    return [ids[at] for at in assets.tolist()]


def some(names: Iterable[str]) -> str:
    return listing(names, 5)
