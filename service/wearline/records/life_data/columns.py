"""Which column of a table of lives holds what."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Literal

from wearline.errors import InputError
from wearline.records.life_data.states import heads_survivors, holds_states, says_still_working, state_of
from wearline.tables.cells import Cell, cell_text, flag_of, quoted, quoted_listing
from wearline.tables.columns import Finder, Wanted, header_score
from wearline.tables.contents import (
    holds_dates,
    holds_dates_or_years,
    holds_flags,
    holds_labels,
    holds_numbers,
)
from wearline.tables.knowledge import WORDS
from wearline.tables.ledger import Ledger
from wearline.tables.numbers import is_number
from wearline.tables.table import HeaderScore, Table
from wearline.tables.words import Vocabulary, words_of

LifeColumn = Literal[
    "time", "failed", "after", "entry", "count", "mode", "installed_at", "failed_at", "removed_at", "unit"
]

VOCABULARY = Vocabulary(WORDS["life_headers"])
OPEN_ENDS = ("inf", "+inf", "infinity", "∞")
# A number, perhaps its unit, and perhaps the sign that marks a survivor: ">120" or "120+".
AGE_AND_REST = re.compile(r"(?:> ?)?(.*[0-9]) ?([A-Za-z]{1,10}\.?)? ?(\+)?")


def _holds_ages(sample: Sequence[Cell]) -> float:
    bare = [found[1] if (found := AGE_AND_REST.fullmatch(cell_text(cell)[:80])) else cell for cell in sample]
    return holds_numbers([cell for cell in bare if cell_text(cell).lower() not in OPEN_ENDS])


def _holds_ends(sample: Sequence[Cell]) -> float:
    dates = [cell for cell in sample if not says_still_working(cell)]
    return bool(dates) and holds_dates_or_years(dates)


WANTED: dict[LifeColumn, Wanted] = {
    "installed_at": Wanted(
        "the install date", "install, start, install *", holds_dates_or_years, "date life"
    ),
    "failed_at": Wanted("the failure date", "fail, fail date *, fail *", _holds_ends, "date life"),
    "removed_at": Wanted("the removal date", "remove, end, survive, remove *", _holds_ends, "date life fail"),
    "entry": Wanted("the age at entry", "entry life, entry", _holds_ages, "lower"),
    "after": Wanted("the age last seen working", "lower", _holds_ages, "life"),
    "time": Wanted(
        "the age",
        "life, life fail, life fail upper, life fail survive, life fail survive upper, life upper, life end, "
        "life remove, life install, life state, life state end, life unit, upper, end, life *, life "
        "fail *, life "
        "fail upper *",
        _holds_ages,
    ),
    "count": Wanted("the number of units", "count, count unit", holds_numbers, "state"),
    "mode": Wanted("the failure mode", "mode, fail kind", holds_labels, "fail kind remove"),
    "failed": Wanted(
        "the state", "fail, survive, fail survive, state, kind", may="state kind unit upper fail survive"
    ),
    "unit": Wanted("the unit's name", "unit", may="count"),
}
_YEAR = frozenset(WORDS["calendar"]["year"])
_SURVIVORS_COUNTS = Wanted("", "survive count", holds_numbers, "unit upper")
_FAILURES_COUNTS = Wanted("", "fail count", holds_numbers, "unit")
# A statistician's weight is a count, and an engineer's a mass.
_WEIGHTS = Wanted("", "weight *", lambda sample: all(cell_text(cell).isdigit() for cell in sample), "count")
_SURVIVORS_AGES = Wanted("", "survive, survive life", holds_numbers, "upper")
_METER_WHEN_FITTED = Wanted("", "install life", holds_numbers)
_INTERVAL_START = Wanted("", "start", holds_numbers, "life")


def life_header_score(named: Sequence[str]) -> HeaderScore:
    known = header_score(VOCABULARY, WANTED.values(), named)

    def score(cells: Sequence[str]) -> int:
        # "Failed" and "Censored" are headers, but also what a row says beside its age.
        found = known(cells)
        return 0 if found <= 1 and any(map(is_number, cells[:20])) else found

    return score


def _not_flags(finder: Finder, column: int) -> bool:
    return holds_flags(finder.sample(column)) < 1


def _find_ages(finder: Finder) -> None:
    def are_dates(column: int) -> bool:
        """A bare number under "start time" is an age, unless the header speaks of a date or of fitting."""
        return (
            holds_dates([cell for cell in finder.sample(column) if not says_still_working(cell)]) == 1
            or bool(finder.ideas(column) & {"date", "install", "remove"})
            or not _YEAR.isdisjoint(words_of(finder.table.headers[column]))
        )

    has_ages = finder.mapping.get("time") or finder.matches(WANTED["time"])
    if finder.mapping.get("installed_at") or not has_ages or "time" in finder.mapping:
        for field in ("installed_at", "failed_at", "removed_at"):
            finder.find(field, WANTED[field], accept=are_dates)
    if "installed_at" in finder.index and not finder.mapping.get("time"):
        return
    finder.find(
        "entry",
        WANTED["entry"],
        accept=lambda column: (
            "life" in finder.ideas(column)
            or _not_flags(finder, column)
            or finder.table.headers[column] == "entry"
        ),
    )
    finder.find("after", WANTED["after"])
    numeric = [
        column for column in finder.free() if finder.sample(column) and holds_numbers(finder.sample(column))
    ]
    if not has_ages and len(numeric) == 1 and not finder.ideas(numeric[0]):
        finder.guess("time", numeric[0], WANTED["time"].meaning)
    finder.find("time", WANTED["time"], required=True)
    _ask_about_other_ages(finder)


def _ask_about_other_ages(finder: Finder) -> None:
    """Columns that would change the fit, and that could mean more than one thing."""
    not_flags = partial(_not_flags, finder)
    if not {"after", "entry"} & finder.settled:
        for match in finder.matches(_INTERVAL_START)[:1]:
            header = finder.table.headers[match.column]
            message = (
                f"{quoted(header)} may be the age when the unit was last seen working, or the age when its "
                "records began. Name it in `columns` as `after` or as `entry`, or set `after` to null."
            )
            finder.refuse("after", message, [header])
    ends = "time" in finder.index and finder.ideas(finder.index["time"]) & {"remove", "fail"}
    if ends and not finder.mapping.get("time"):
        for match in finder.matches(_METER_WHEN_FITTED)[:1]:
            message = (
                f"{quoted(finder.table.headers[match.column])} seems to be a meter reading at "
                "installation. Add a column with each part's own "
                "age, or name the one that holds it in `columns` as `time`."
            )
            finder.refuse("time", message, [])
    if "failed" not in finder.mapping:
        for match in [*finder.matches(_SURVIVORS_AGES, not_flags), *finder.matches(_SURVIVORS_COUNTS)][:1]:
            message = (
                f"{quoted(finder.table.headers[match.column])} seems to hold the survivors' ages or "
                "counts. Give them "
                "rows of their own, with all ages in one column and the state in another."
            )
            finder.refuse("failed", message, [])


def _splits_the_units(finder: Finder, column: int, filled: Collection[Cell]) -> bool:
    """Yes and no, or some rows marked with an X or as still running."""
    if len(filled) == 2 and None not in map(flag_of, filled):
        return True
    is_mark = len(filled) == 1 and all(flag_of(cell) or cell in ("*", "+") for cell in filled)
    says_working = holds_states(filled) and any(len(str(cell)) > 1 and state_of(cell) for cell in filled)
    return (is_mark or says_working) and "" in finder.table.column(column)


def _ask_about_counts(finder: Finder) -> None:
    """ "Number failed" counts units, but "Failure number" only numbers the rows."""
    if finder.settled & {"count", "failed"} or finder.is_refused("failed"):
        return
    for match in finder.matches(_FAILURES_COUNTS)[:1]:
        if not finder.numbers_the_rows(match.column):
            header = finder.table.headers[match.column]
            message = (
                f"{quoted(header)} may be the number of units that failed at each age. Name it in `columns` "
                "as `count`, or set `count` to null."
            )
            finder.refuse("count", message, [header])


def _find_state(finder: Finder) -> None:
    """With no such column every unit counts as failed, so anything that may be one is used or asked about."""
    if "failed" in finder.mapping:
        return
    # "False" is an empty cell to the finder's samples, so these are judged by their own cells.
    cells = {column: set(finder.table.column(column)) - {""} for column in finder.free()}
    fitting = sorted(
        (not holds_states(own), fit[0], column)
        for column, own in cells.items()
        if (fit := WANTED["failed"].fit(finder.senses[column]))
        and (finder.ideas(column) != {"kind"} or holds_states(own))
        and (own or finder.ideas(column) & {"fail", "survive"})
        and not (finder.sample(column) and holds_dates(finder.sample(column)) == 1)
    )
    worded = [
        column
        for column, own in cells.items()
        if holds_states(own) and len(set(map(state_of, own)) - {None}) > 1
    ]
    flags = [column for column, own in cells.items() if _splits_the_units(finder, column, own)]
    worded += [column for column in flags if heads_survivors(finder.table.headers[column])]
    if fitting:
        finder.index["failed"] = fitting[0][-1]
    elif worded:
        finder.guess("failed", worded[0], WANTED["failed"].meaning)
    elif flags and not {"mode", "after", "failed_at"} & finder.index.keys():
        headers = [finder.table.headers[column] for column in flags]
        message = (
            f"{quoted(headers[0])} may say which units failed. Name it in `columns` as `failed`, or set "
            "`failed` to null if all of them did."
        )
        finder.refuse("failed", message, headers)


def find_life_columns(
    table: Table, mapping: Mapping[str, str | None], covariates: Sequence[str], ledger: Ledger
) -> tuple[Finder, dict[str, int]]:
    """The finder, whose `index` has each field's column; and the covariates' columns."""
    finder, of_covariates = Finder(table, VOCABULARY, mapping), {}
    for header in covariates:
        spare = Finder(table, VOCABULARY, {})
        if (column := spare.named("", header)) is None:
            raise InputError(
                "/covariates",
                f"There is no column {quoted(header)}. The headers are: "
                f"{quoted_listing(table.headers, 100)}.",
            )
        of_covariates[header] = finder.index[f"covariate {header}"] = column
    _find_ages(finder)

    def repeats(column: int) -> bool:
        """A column called "n" or "number" may just number the rows."""
        vague = table.headers[column].lower().strip(". ") in ("n", "number") or "unit" in finder.ideas(column)
        return not vague or len(table.labels(column).names) < len(table)

    finder.find("count", WANTED["count"], accept=repeats)
    finder.find(
        "mode",
        WANTED["mode"],
        accept=lambda column: "mode" in finder.ideas(column) or not holds_states(set(table.column(column))),
    )
    _find_state(finder)
    _ask_about_counts(finder)
    if "count" not in finder.settled:
        finder.point_out(finder.fitting(_WEIGHTS), WANTED["count"].meaning)
    if "unit" not in mapping and (units := finder.matches(WANTED["unit"])):
        finder.index["unit"] = units[0].column
    finder.finish(ledger)
    for header in of_covariates:
        del finder.index[f"covariate {header}"]
    if "time" in finder.index and is_number(header := table.headers[finder.index["time"]]):
        raise InputError(
            "/file",
            f"The first row holds the number {header}, not a header. Add a row of headers, such as "
            "age,state.",
        )
    return finder, of_covariates
