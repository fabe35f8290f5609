"""Which column of a register holds what."""

from collections.abc import Collection, Sequence
from functools import partial

from wearline.records.asset_column import prefer_varied_group
from wearline.records.codes import Retirement, holds_retirement, read_retirement
from wearline.records.options import ReadingOptions, RegisterColumn
from wearline.records.patterns import ASSET, GROUPS, METER, OWNERS, SITE, VOCABULARY
from wearline.records.rows import holds_retirement_dates
from wearline.tables import HeaderScore, Table
from wearline.tables.columns import Finder, Wanted, header_score
from wearline.tables.contents import (
    holds_dates_or_years,
    holds_durations,
    holds_flags,
    holds_labels,
    holds_numbers,
)
from wearline.tables.timestamps import Instants
from wearline.tables.words import bare_ids, key

_ABOUT = f"date time on year {OWNERS}"
_ID = Wanted("the asset", f"{ASSET.patterns}, id, name, id *", holds_labels, ASSET.may)
_WANTED: dict[RegisterColumn, Wanted] = {
    "site": SITE,
    "installed_at": Wanted(
        "the install date",
        "installed, inservice, start, built, model year, bought, installed *, year",
        holds_dates_or_years,
        _ABOUT,
    ),
    "retired_at": Wanted(
        "the date of retirement", "retired, outage, retired *", holds_retirement_dates, _ABOUT
    ),
    "retired": Wanted(
        "the flag for retired assets",
        "retired, active, inservice, status, status *, cancelled",
        holds_retirement,
        f"system {OWNERS}",
    ),
    "age": Wanted("the age", "age", holds_durations, f"span current {OWNERS}"),
    "meter": METER,
    "size": Wanted("the size", "length, length meter, length *, size", holds_numbers, "thing total"),
    "replacement_cost": Wanted(
        "the replacement cost",
        "replacement cost, replacement price",
        holds_numbers,
        f"amount current estimated {OWNERS}",
    ),
    "reward_rate": Wanted("the reward rate", "reward rate, reward", holds_numbers),
    "failure_cost": Wanted(
        "the cost of a failure",
        "failure cost, consequence cost, failure consequence cost",
        holds_numbers,
        "rate",
    ),
    "yearly_cost": Wanted("the yearly cost", "yearly cost, cost rate year", holds_numbers),
    "service_life": Wanted("the service life", "life", holds_durations, f"span year estimated {OWNERS}"),
    "replace_year": Wanted("the year of replacement", "replacement year", holds_numbers, "planned"),
    "keep": Wanted("the flag for assets to keep", "keep", holds_flags),
    "group": Wanted(
        "the group", f"{GROUPS}, class, category, type, kind, model, material", holds_labels, "id thing"
    ),
}
_SOME_DATE = Wanted("", "*", holds_dates_or_years, _ABOUT)
_SOME_END = Wanted("", "end", holds_dates_or_years, _ABOUT)
# These overrule the log, and an accountant's "Useful life" is no such order. So they go by their own names.
_DECISIONS: tuple[RegisterColumn, ...] = (
    "failure_cost",
    "yearly_cost",
    "service_life",
    "replace_year",
    "keep",
)


def register_header_score(options: ReadingOptions) -> HeaderScore:
    return header_score(VOCABULARY, [_ID, *_WANTED.values()], filter(None, options.register_columns.values()))


def retirement_by(finder: Finder, column: int | None, dates: Instants | None = None) -> Retirement:
    says_in_use = column is not None and not finder.ideas(column).isdisjoint(
        {"active", "inservice", "status"}
    )
    return read_retirement(finder.table, column, says_in_use, dates)


def _is_named(finder: Finder, field: str, column: int) -> bool:
    return key(finder.table.headers[column]).startswith(key(field))


def _may_be(finder: Finder, column: int) -> bool:
    """A pipe's size is its diameter."""
    return not {"thing", "size"} <= finder.ideas(column)


def _check_unused(finder: Finder) -> None:
    settled = finder.settled
    if "retired" in finder.index and "retired" not in finder.mapping:
        kept = ~retirement_by(finder, finder.index["retired"]).is_retired
        others = finder.fitting(_WANTED["retired"], partial(_may_be, finder))
        rivals = [column for column in others if (retirement_by(finder, column).is_retired & kept).any()]
        finder.point_out(rivals, "the flag for retired assets, since it retires others")
    if settled.isdisjoint({"installed_at", "age"}):
        finder.point_out(finder.fitting(_SOME_DATE), "the install date")
        finder.point_out_unread("installed_at", _WANTED["installed_at"])
        finder.point_out_unread("age", _WANTED["age"])
    elif "installed_at" not in finder.mapping and "installed_at" in finder.index:
        gaps = finder.table.column(finder.index["installed_at"]).count("")
        others = finder.fitting(_WANTED["installed_at"])
        fuller = [at for at in others if gaps - finder.table.column(at).count("") > len(finder.table) / 4]
        finder.point_out(fuller, "the install date of many more assets")
    if settled.isdisjoint({"retired_at", "retired"}):
        finder.point_out(finder.fitting(_SOME_END), "the date of retirement")
        finder.point_out_unread("retired", _WANTED["retired"])
    finder.point_out_unread("replacement_cost", _WANTED["replacement_cost"])
    for field in (one for one in _DECISIONS if one not in settled):
        finder.point_out(finder.fitting(_WANTED[field]), f"{_WANTED[field].meaning} (`{field}`)")
        finder.point_out_unread(field, _WANTED[field])


def _find_asset(finder: Finder, log_ids: Collection[str]) -> None:
    """The column that holds the log's ids, whatever its header; of several, the one named most like an id."""
    if "asset" not in finder.mapping:
        shared, bare = {}, set(bare_ids(list(log_ids)))
        for column in finder.free():
            cells, is_named = finder.table.column(column), _ID.fit(finder.senses[column])
            if is_named or (holds_labels(finder.sample(column)) and 2 * len(cells.labels.names) > len(cells)):
                shared[column] = len(bare.intersection(bare_ids(cells.labels.names)))
        most = max(shared.values(), default=0)
        best = [column for column, count in shared.items() if count >= 0.9 * most > 0]
        if named := finder.matches(_ID, best.__contains__):
            finder.index["asset"] = named[0].column
        elif len(best) == 1 and 2 * most >= len(log_ids):
            finder.index["asset"] = best[0]
    finder.find("asset", _ID, required=True)


def find_register_columns(table: Table, log_ids: Sequence[str], options: ReadingOptions) -> Finder:
    finder = Finder(table, VOCABULARY, dict(options.register_columns.items()), "register_columns")
    _find_asset(finder, set(filter(None, log_ids)))
    for field, wanted in _WANTED.items():
        finder.find(
            field,
            wanted,
            accept=partial(_is_named, finder, field) if field in _DECISIONS else partial(_may_be, finder),
        )
    prefer_varied_group(finder, _WANTED["group"])
    _check_unused(finder)
    return finder
