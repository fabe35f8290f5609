"""What a column holds, judged from a sample of its filled cells: 0 for no, 1 for yes, between for perhaps."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from wearline.tables.cells import Cell, cell_text, flag_of
from wearline.tables.clock import clock_cells, seconds_of_day
from wearline.tables.durations import split_unit
from wearline.tables.numbers import is_number, without_unit
from wearline.tables.timestamps import is_no_date, looks_like_date, rough_day
from wearline.tables.words import whole_number

Holds = Callable[[Sequence[Cell]], float]

_DIGITS = re.compile(r"[0-9]+(?:[.,][0-9]+)?")


def _mostly(test: Callable[[Cell], bool], sample: Sequence[Cell]) -> bool:
    """Whether half of them pass. It stops as soon as that is settled."""
    votes = [0, 0]
    for cell, count in Counter(sample).items():
        votes[test(cell)] += count
        if 2 * max(votes) > len(sample):
            break
    return 2 * votes[True] >= len(sample)


def holds_anything(sample: Sequence[Cell]) -> float:
    return 1


def holds_dates(sample: Sequence[Cell]) -> float:
    """Bare digits are only perhaps dates: an order's number can pass for 20250331 or a spreadsheet's day."""
    dates = [cell for cell in sample if not is_no_date(cell)]
    if not dates:  # either no date is filled in yet, or these are times of day on a database's day zero
        return all(len(cell_text(cell)) >= 8 and not seconds_of_day(cell) for cell in sample) / 2
    if not _mostly(looks_like_date, dates):
        return 0
    return 0.5 if all(_DIGITS.fullmatch(cell_text(cell)) for cell in dates) else 1


def holds_dates_or_years(sample: Sequence[Cell]) -> float:
    dates = [cell for cell in sample if not is_no_date(cell)]
    if not dates:
        return holds_dates(sample)
    return _mostly(lambda cell: rough_day(cell_text(cell)) is not None or looks_like_date(cell), dates)


def holds_times_of_day(sample: Sequence[Cell]) -> float:
    return sum(seconds_of_day(cell) is not None for cell in clock_cells(sample)) > 0.7 * len(sample)


def holds_numbers(sample: Sequence[Cell]) -> float:
    return _mostly(is_number, sample)


def holds_readings(sample: Sequence[Cell]) -> float:
    return holds_numbers(without_unit(sample))


def holds_durations(sample: Sequence[Cell]) -> float:
    return _mostly(lambda cell: is_number(split_unit(cell)[0]), sample)


def holds_flags(sample: Sequence[Cell]) -> float:
    return sum(flag_of(cell) is not None for cell in sample) >= 0.9 * len(sample)


def holds_labels(sample: Sequence[Cell]) -> float:
    """Names or codes, as opposed to dates, times and measurements."""
    texts = [whole_number(cell_text(cell)) for cell in sample]
    return not (
        holds_dates(sample) == 1 or all(re.fullmatch(r"-?[0-9]+[.,:][0-9:]+", text) for text in texts)
    )
