"""A log's costs: their columns, their sum, and the signs that they do not mean what they seem to."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from wearline.cautions import log_checks
from wearline.records.patterns import AMOUNT, BARE_PART, COST, COST_PART, CURRENCY, SOME_COST
from wearline.tables import Table
from wearline.tables.columns import Finder
from wearline.tables.ledger import Ledger
from wearline.tables.numbers import Amounts
from wearline.tables.words import key

_CURRENCY = re.compile(r"[$€£¥₹]|\b[A-Z]{3}\b")
_CURRENCY_CODES = {"$": "USD", "€": "EUR", "£": "GBP", "¥": "JPY", "₹": "INR"}
_THOUSANDS = re.compile(
    r"\b[kt] ?(?:[$€£]|eur|usd|gbp|chf)|[$€£] ?k\b|(?<![0-9])1?[,.']?000|thousand|tsd|tausend|millier",
    re.IGNORECASE,
)
_LARGEST = 1e18


def find_costs(finder: Finder) -> list[int]:
    """The total; else its parts; else an amount that does not say what of."""
    headers, parts = finder.table.headers, sorted(finder.fitting(COST_PART))

    def is_kept(column: int) -> bool:
        """Some systems leave the total at 0 beside its parts."""
        return not parts or bool(re.search("[1-9]", finder.table.column(column).joined))

    finder.find(
        "cost", COST, accept=lambda at: key(re.sub(r"\(.*", "", headers[at])) == "cost" and is_kept(at)
    )
    if (total := finder.find("cost", COST, accept=is_kept)) is not None:
        # Beside labour and parts, a cost is their sum. Beside one of them, it may be the other.
        is_labour = {"labour" in finder.ideas(column) for column in parts}
        if "total" not in finder.ideas(total) and len(is_labour) == 1:
            finder.point_out([column for column in parts if is_kept(column)], "a cost to add")
        return [total]
    finder.index.update({f"cost {column}": column for column in parts})
    others = finder.fitting(SOME_COST, is_kept)
    if len(bare := finder.fitting(BARE_PART)) > 1:  # one alone may be a part's number
        others += bare
    has_parts = any(finder.ideas(column) in ({"parts"}, {"material"}) for column in finder.free())
    amounts = finder.matches(AMOUNT, lambda at: has_parts or finder.ideas(at) != {"total"})
    if not parts and len(amounts) == 1 and not amounts[0].unknown:
        finder.guess("cost", amounts[0].column, COST.meaning)
        return [amounts[0].column]
    finder.point_out(others if parts else [*others, *(one.column for one in amounts)], "a cost to add")
    return parts


def check_currency(finder: Finder, costs: Sequence[int], ledger: Ledger) -> None:
    table = finder.table
    signs = set()
    for column in costs:
        warn_of_thousands(table.headers[column], ledger)
        text = table.column(column).joined
        if text.encode().translate(None, b"0123456789.,- \n"):
            signs.update(_CURRENCY.findall(re.sub(r"#.*", "", text)))
    for match in finder.matches(CURRENCY)[:1] if costs else ():
        signs.update(_CURRENCY.findall(" ".join(table.labels(match.column).names)))
    if len({_CURRENCY_CODES.get(sign, sign) for sign in signs}) > 1:
        ledger.warn(log_checks.MIXED_CURRENCIES)


def warn_of_thousands(header: str, ledger: Ledger) -> None:
    if _THOUSANDS.search(header):
        ledger.warn(log_checks.COSTS_IN_THOUSANDS)


def add_costs(table: Table, amounts: Mapping[int, Amounts], columns: Sequence[int]) -> Amounts:
    costs, unreadable = np.full(len(table), np.nan), np.zeros(len(table), bool)
    for column in columns:
        values, bad = amounts[column]
        unreadable = unreadable | bad | (np.abs(values) >= _LARGEST)
        values = np.where(unreadable, np.nan, values)
        costs = np.where(np.isnan(costs), values, costs + np.nan_to_num(values))
    # A column of zeros is one that the site does not keep.
    is_kept = unreadable.any() or np.nan_to_num(costs).any()
    return Amounts(np.where(unreadable | (not is_kept), np.nan, costs), unreadable)
