"""The assets that a log and its register name, and what they say of each apart from its orders."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from wearline.cautions import log_checks, reading
from wearline.errors import InputError
from wearline.records.arrays import Assets, Units
from wearline.records.orders import IMPLIED, Orders, Screen
from wearline.records.register import Register
from wearline.records.rows import Rows
from wearline.tables.cells import Cells, Flags, Labels, Numbers, Positions, quoted_listing
from wearline.tables.clock import SECONDS_PER
from wearline.tables.ledger import Ledger
from wearline.tables.words import bare_ids, folded, id_keys
from wearline.text import counted

_ROUNDED_ID = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+")
_YEAR = SECONDS_PER["years"]


@dataclass(frozen=True)
class Identities:
    ids: list[str]  # sorted
    of_row: Positions  # each row's asset, or -1
    of_entry: Positions  # the same for the register


@dataclass(frozen=True)
class Fleet:
    """One entry for each asset."""

    assets: Assets
    installed: Numbers  # when its first unit was new
    retired_at: Numbers
    meter: Numbers  # the register's reading


def identify(rows: Rows, named: Flags, register: Register, ledger: Ledger) -> Identities:
    """Gathers assets, so that "p 101" and "P-101" are one, and one number at two sites is two."""
    ids, sites, codes = list[str](), list[str](), []
    for asset, site, used in ((rows.asset, rows.site, named), (register.asset, register.site, register.used)):
        pairs, places = np.unique(asset.codes[used] * len(site.names) + site.codes[used], return_inverse=True)
        codes.append(np.full(len(used), -1))
        codes[-1][used] = places + len(ids)
        ids += _pick(asset.names, pairs // len(site.names))
        sites += _pick([name.upper() for name in site.names], pairs % len(site.names))
    if any(sites):
        keys = id_keys(ids)
        sites_of = Counter(key for key, site in set(zip(keys, sites, strict=True)) if site)
        ids = [
            f"{site}/{name}" if site and sites_of[key] > 1 else name
            for key, name, site in zip(keys, ids, sites, strict=True)
        ]
    # The least spelling stands for all, since the first seen would depend on the order of the rows.
    order = (spellings := pl.Series(ids, dtype=pl.String)).arg_sort().to_numpy()
    ids = spellings[order].to_list()
    different, places = Cells.of(id_keys(ids)).distinct
    if len(different) < len(ids) and len(different) < len(set(ids)):
        ledger.warn(reading.ASSET_SPELLINGS)
    if "E+" in "".join(ids):
        ledger.warn(reading.ROUNDED_IDS, rows.number[named & rows.asset.where(_ROUNDED_ID.fullmatch)])
    asset_of = np.full(len(ids) + 1, -1)
    asset_of[order] = places
    least = np.flatnonzero(np.diff(np.maximum.accumulate(places), prepend=-1))
    ids = _pick(ids, least)
    # 012 beside 12, or P1 beside P-1, may be another asset. So they stay apart, and the caller is told.
    if twins := _pick(ids, np.flatnonzero(pl.Series(bare_ids(ids), dtype=pl.String).is_duplicated())):
        ledger.warn(reading.PADDED_IDS, ids=quoted_listing(twins, 6), assets=twins)
    return Identities(ids, asset_of[codes[0]], asset_of[codes[1]])


def describe(
    who: Identities,
    rows: Rows,
    screen: Screen,
    orders: Orders,
    register: Register,
    as_of: float,
    ledger: Ledger,
) -> tuple[Fleet, Orders]:
    """Also gives the replacements that install dates imply. Where both say something, the register wins."""
    count, entry = len(who.ids), register.entry_of(who.of_entry, len(who.ids))
    registered = entry >= 0

    groups = _groups(who, rows, screen.start, register.group, entry, ledger)
    stated, is_rough = _at(register.installed_by(as_of), entry), _at(register.install_is_rough, entry)
    installed, reinstalls = _installs(who, rows, screen.start, orders, stated, is_rough, as_of, ledger)

    latest = _latest_rows(who.of_row, screen.start, rows.retired.is_retired | rows.retired.is_in_use, count)
    says = _at(register.retired.is_retired | register.retired.is_in_use, entry)
    retired, _, retired_at, vouched = (
        np.where(says, _at(of_entries, entry), _at(of_rows, latest))
        for of_entries, of_rows in zip(register.retired, rows.retired, strict=True)
    )
    retired_at[~retired] = np.nan

    # A log that lists the assets which never failed is a register of the others too.
    listed = registered | (bool(screen.lists_asset.any()) and not registered.any())
    listed[who.of_row[screen.lists_asset]] = True
    assets = Assets(
        who.ids,
        groups,
        np.zeros(count, bool),
        retired,
        listed,
        in_service=vouched & ~retired,
        keep=_at(register.keep, entry),
        **{field: _at(values, entry) for field, values in register.figures.items()},
    )
    return Fleet(assets, installed, retired_at, _at(register.meter, entry)), reinstalls


def settle_retirement(fleet: Fleet, orders: Orders, as_of: float, as_of_given: bool, ledger: Ledger) -> Fleet:
    """A register is usually newer than the log's last order, so a date soon after that has passed too."""
    retired = fleet.assets.retired & ~(fleet.retired_at > as_of + (0 if as_of_given else _YEAR))
    last_order = np.full(len(retired), -np.inf)
    np.maximum.at(last_order, orders.asset, orders.start)
    if len(late := np.flatnonzero(retired & (last_order > fleet.retired_at + _YEAR))):
        names = _pick(fleet.assets.id, late)
        ledger.warn(
            log_checks.ORDERS_AFTER_RETIREMENT,
            count=counted(len(late), "retired asset"),
            ids=quoted_listing(names),
            assets=names,
        )
    retired_at = np.where(retired, np.minimum(np.maximum(fleet.retired_at, last_order), as_of), np.nan)
    return replace(fleet, assets=replace(fleet.assets, retired=retired), retired_at=retired_at)


def _at(values: Any, places: Positions) -> NDArray[Any]:
    """The place -1 gives NaN, or false."""
    return np.asarray(np.append(values, False if values.dtype == bool else np.nan)[places])


def _pick(names: Sequence[str], places: Positions) -> list[str]:
    return list(map(names.__getitem__, places.tolist()))


def _latest_rows(
    asset: Positions, start: Numbers, chosen: Flags, count: int, then: Positions | None = None
) -> Positions:
    """Each asset's latest row among those chosen, or -1."""
    rows, newest = np.flatnonzero(chosen & (asset >= 0)), np.full(count, -np.inf)
    np.fmax.at(newest, asset[rows], start[rows])
    rows = rows[~(start[rows] < newest[asset[rows]])]  # which leaves few to sort
    rows = rows[
        np.lexsort(
            (rows if then is None else then[rows], np.nan_to_num(start[rows], nan=-np.inf), asset[rows])
        )
    ]
    last = rows[np.diff(asset[rows], append=-1) != 0]
    latest = np.full(count, -1)
    latest[asset[last]] = last
    return latest


def _groups(
    who: Identities, rows: Rows, start: Numbers, stated: Labels, entry: Positions, ledger: Ledger
) -> list[str | None]:
    used = np.bincount(rows.group.codes[who.of_row >= 0], minlength=len(rows.group.names))
    names = [
        *(name if count else "" for name, count in zip(rows.group.names, used, strict=True)),
        *stated.names,
    ]
    spelled = dict(sorted(((folded(name), name) for name in ["", *names]), reverse=True))
    place = {name: at for at, name in enumerate(sorted(spelled))}
    codes = np.array([place[folded(name)] for name in names], np.intp)
    of_row = np.where(who.of_row >= 0, codes[rows.group.codes], 0)
    logged = np.append(of_row, 0)[_latest_rows(who.of_row, start, of_row > 0, len(who.ids), of_row)]
    registered = np.append(codes[len(rows.group.names) + stated.codes], 0)[entry]
    differs = (of_row > 0) & (of_row != logged[who.of_row]) & (registered[who.of_row] == 0)
    ledger.warn(reading.SEVERAL_GROUPS, rows.number[differs])
    labels = [spelled[name] or None for name in place]
    return [labels[code] for code in np.where(registered > 0, registered, logged).tolist()]


def _installs(
    who: Identities,
    rows: Rows,
    start: Numbers,
    orders: Orders,
    stated: Numbers,
    stated_is_rough: Flags,
    as_of: float,
    ledger: Ledger,
) -> tuple[Numbers, Orders]:
    """An install date is that of the unit of its day, so failures before it were another unit's."""
    count = len(who.ids)
    ledger.warn(reading.UNREADABLE_INSTALL_DATE, rows.number[(who.of_row >= 0) & rows.installed.unreadable])
    first_order, last_order = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(first_order, orders.asset, orders.start)
    np.maximum.at(last_order, orders.asset, orders.start)
    # Beside the register's date, the log's matter only for an earlier unit.
    of_earlier_unit = (start < stated[who.of_row]) & (rows.installed.seconds <= start)
    given = np.flatnonzero(
        (who.of_row >= 0) & rows.installed.known & (np.isnan(stated[who.of_row]) | of_earlier_unit)
    )
    dated = np.flatnonzero(~np.isnan(stated))
    pairs = np.concatenate(
        [who.of_row[given] + 1j * rows.installed.seconds[given], dated + 1j * stated[dated]]
    )
    pairs, source = np.unique(pairs, return_index=True)
    asset, time = pairs.real.astype(np.intp), pairs.imag.copy()
    is_rough = np.concatenate([rows.installed.year_only[given], stated_is_rough[dated]])[source]
    is_first = np.diff(asset, prepend=-1) != 0

    # Known only to the year, and failing within it: take it to be new one usual gap before that failure.
    # From 1 January, months in which it did not exist would pass for months without a failure.
    near = is_first & is_rough & (np.abs(first_order[asset] - time) < _YEAR)
    gaps = np.bincount(orders.asset, minlength=count)[asset[near]] - 1
    usual = np.where(
        gaps > 0, (last_order[asset[near]] - first_order[asset[near]]) / np.maximum(gaps, 1), _YEAR
    )
    is_age = first_order[asset[near]] < time[near]
    estimate = first_order[asset[near]] - np.minimum(usual, _YEAR)
    time[near] = np.where(is_age, np.maximum(estimate, time[near] - _YEAR), np.maximum(estimate, time[near]))

    is_first &= time <= np.minimum(first_order[asset], as_of)
    installed = np.full(count, np.nan)
    installed[asset[is_first]] = time[is_first]
    later = ~is_first & (time <= as_of) & ~np.isin(asset, orders.asset[orders.is_replacement])
    if later.any():
        logged = rows.number[given[source[later & (source < len(given))]]]
        ids = _pick(who.ids, np.unique(asset[later]))
        ledger.warn(log_checks.INSTALLED_AFTER_FAILURE, logged if len(logged) else None, assets=ids)
    no, yes = np.zeros(later.sum(), bool), np.ones(later.sum(), bool)
    times = time[later]
    return installed, Orders(
        np.full(len(no), IMPLIED), asset[later], times, times, no, no, yes, np.full(len(no), np.nan)
    )


def retire(assets: Assets, units: Units, ids: Sequence[str]) -> tuple[Assets, Units]:
    """Takes the assets that the caller names out of service, at an unknown time."""
    if not ids:
        return assets, units
    known, wanted = id_keys(assets.id), id_keys(ids)
    if lacking := set(wanted).difference(known):
        unknown = (name for name, key in zip(ids, wanted, strict=True) if key in lacking)
        raise InputError("/retired_assets", f"The log has no asset {quoted_listing(unknown, 5)}.")
    named = np.isin(known, wanted) & ~assets.retired
    gone = named[units.asset] & (np.diff(units.asset, append=-1) != 0)
    closed_at, running_for = (np.where(gone, np.nan, one) for one in (units.closed_at, units.running_for))
    return (
        replace(
            assets,
            retired=assets.retired | named,
            down=assets.down & ~named,
            in_service=assets.in_service & ~named,
        ),
        replace(units, closed_at=closed_at, running_for=running_for),
    )
