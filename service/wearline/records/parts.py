"""Each component of an asset as an asset of its own, for parts that are replaced when they fail."""

from dataclasses import replace

import numpy as np

from wearline.errors import TooLargeError
from wearline.records.arrays import Assets
from wearline.records.fleet import Fleet
from wearline.records.orders import COPIED, Orders
from wearline.tables.cells import Labels, Positions, distinct
from wearline.tables.words import folded

_MOST_PARTS = 1_000_000


def split_into_parts(
    fleet: Fleet, orders: Orders, other_work: Orders, component: Labels
) -> tuple[Fleet, Orders, Orders, Positions]:
    """Also gives each part's machine. Other work on no part that fails goes to its machine's first.

    A machine has the components that fail anywhere in its group, since parts that last are evidence too.
    """
    spelled = dict(sorted(((folded(name), name) for name in ["", *component.names]), reverse=True))
    names = sorted(spelled.values())
    place = {name: at for at, name in enumerate(names)}
    codes = np.array([place[spelled[folded(name)]] for name in component.names], np.intp)
    part = np.where(orders.at >= 0, codes[component.codes[orders.at.clip(0)]], 0)
    machines, (groups, group) = fleet.assets, distinct(fleet.assets.group)
    fitted: list[list[int]] = [[] for _ in groups]
    for pair in np.unique((group[orders.asset] * len(names) + part)[part > 0]).tolist():
        fitted[pair // len(names)].append(pair % len(names))
    if np.array(list(map(len, fitted)))[group].sum() > _MOST_PARTS:
        raise TooLargeError(
            "/columns/component", f"The assets have over {_MOST_PARTS:,} parts. Name broader components."
        )
    # Failures that name no component stay with the machine itself.
    whole = set(orders.asset[(part == 0) & ~orders.is_replacement].tolist())
    parts = sorted(
        (f"{name}/{names[one]}" if one else name, machine, one)
        for machine, name in enumerate(machines.id)
        for one in (*fitted[group[machine]], *([0] if machine in whole or not fitted[group[machine]] else []))
    )
    machine_of, part_of = np.array([entry[1:] for entry in parts], np.intp).T
    keys = machine_of * len(names) + part_of
    by_key = np.argsort(keys)

    # A new machine has new parts.
    renews = (part == 0) & orders.is_replacement
    first = np.searchsorted(keys, orders.asset * len(names) + part, sorter=by_key)
    copies = np.where(renews, np.bincount(machine_of)[orders.asset], 1)
    source = np.repeat(np.arange(len(orders)), copies)
    copy = np.arange(len(source)) - np.repeat(np.cumsum(copies) - copies, copies)
    split = orders[source]
    split = replace(
        split, asset=by_key[first[source] + copy], at=np.where((copy == 0) | (split.at < 0), split.at, COPIED)
    )

    whole_key = other_work.asset * len(names)
    own_key = whole_key + codes[component.codes[other_work.at]]
    worked_on = np.searchsorted(keys, np.where(np.isin(own_key, keys), own_key, whole_key), sorter=by_key)

    arrays = {
        name: values[machine_of] for name, values in vars(machines).items() if isinstance(values, np.ndarray)
    }
    # A machine's price, life and plans are not its parts'.
    for name in ("replacement_cost", "yearly_cost", "service_life", "replace_year"):
        arrays[name][part_of > 0] = np.nan
    arrays["keep"] &= part_of == 0
    assets = Assets(
        [name for name, _, _ in parts],
        [names[one] if one else machines.group[machine] for _, machine, one in parts],
        **arrays,
    )
    whole_fleet = Fleet(
        assets, fleet.installed[machine_of], fleet.retired_at[machine_of], fleet.meter[machine_of]
    )
    return whole_fleet, split.in_sequence(), replace(other_work, asset=by_key[worked_on]), machine_of
