"""What Python's own formatting writes is read back, and no cell raises anything but an input error."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from wearline.errors import InputError
from wearline.tables import Table
from wearline.tables.cells import Cells, Shapes, distinct
from wearline.tables.durations import split_unit
from wearline.tables.ledger import Ledger
from wearline.tables.numbers import read_amounts
from wearline.tables.timestamps import Timestamps

SPELLINGS = [
    ("%Y-%m-%dT%H:%M:%S", None),
    ("%Y/%m/%d %H:%M:%S.%f", None),
    ("%d.%m.%Y %H:%M:%S", "dmy"),
    ("%m/%d/%Y %I:%M:%S %p", "mdy"),
    ("%a, %d %b %Y %H:%M:%S", None),
    ("%Y %B %d %I:%M:%S %p", None),
    ("%Y%m%d%H%M%S", None),
]
MOMENTS = st.datetimes(datetime(1971, 1, 1), datetime(2099, 1, 1)).map(lambda one: one.replace(microsecond=0))
CELLS = (
    st.text(max_size=9)
    | st.text("0123456789-/.:, TZ+hmd(D)", max_size=24)
    | st.floats(allow_nan=False, allow_infinity=False)
)


def table_of(*columns):
    return Table(
        tuple("ab"[: len(columns)]), tuple(map(Cells.of, columns)), np.arange(2, len(columns[0]) + 2)
    )


def instants(*columns, order=None, zone=None, old=()):
    moment = 0, 1 if len(columns) > 1 else None
    return Timestamps(table_of(*columns), [moment], zone, order, Ledger(), old).column(moment)


@given(
    st.lists(MOMENTS, min_size=1, max_size=20),
    st.sampled_from(SPELLINGS),
    st.sampled_from([None, "Europe/Berlin"]),
)
def test_times_are_read_back(moments, spelling, zone):
    read = instants([f"{moment:{spelling[0]}}" for moment in moments], order=spelling[1], zone=zone)
    assert read.seconds.tolist() == [
        one.replace(tzinfo=ZoneInfo(zone) if zone else UTC).timestamp() for one in moments
    ]


@given(
    st.lists(MOMENTS, min_size=1, max_size=20),
    st.sampled_from(["%T", "%I:%M:%S %p", "%H%M%S", "PT%HH%MM%SS"]),
)
def test_dates_with_a_column_of_times_are_read_back(moments, spelling):
    read = instants([f"{moment:%F}" for moment in moments], [f"{moment:{spelling}}" for moment in moments])
    assert read.seconds.tolist() == [moment.replace(tzinfo=UTC).timestamp() for moment in moments]


@given(
    st.lists(
        st.floats(allow_nan=False, allow_infinity=False) | st.decimals(-9999, 9999, places=5).map(float),
        min_size=1,
    ),
    st.sampled_from(".,"),
)
def test_numbers_are_read_back_exactly(numbers, mark):
    cells = [repr(number).replace(".", mark) for number in numbers]
    assert read_amounts(table_of(cells), [0], mark)[0].values.tolist() == numbers


@given(st.integers(0, 10**8))
def test_durations_are_read_back(seconds):
    hours, days = (
        f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}",
        str(timedelta(seconds=seconds)),
    )
    assert split_unit(hours) == split_unit(days) == split_unit(f"PT{seconds}S") == (seconds, "seconds")


@given(st.lists(st.tuples(CELLS, CELLS), min_size=1, max_size=6), st.booleans())
def test_any_cell_is_a_value_empty_or_unreadable(rows, old):
    cells, clocks = zip(*rows, strict=True)
    assert len(list(map(split_unit, cells))) == len(Cells.of(cells).labels.codes)
    with suppress(InputError):
        read = instants(cells, clocks, zone="Pacific/Apia", old=[0] * old)
        assert not (read.known & read.unreadable).any()
    with suppress(InputError):
        values, unreadable = read_amounts(table_of(cells), [0])[0]
        assert np.isnan(values[unreadable]).all()
        assert not np.isinf(values).any()


@given(st.lists(st.text("0159a:é\x00", max_size=3), max_size=40))
def test_the_quick_ways_agree_with_the_plain_ones(texts):
    shapes = Shapes(texts)
    zeros = str.maketrans("159", "000")
    assert [shapes.shapes[code] for code in shapes.codes] == [text.translate(zeros) for text in texts]
    (names, codes), (plain_names, plain_codes) = Cells.of(texts).distinct, distinct(texts)
    assert (names, codes.tolist()) == (plain_names, plain_codes.tolist())


@given(
    st.lists(
        st.from_regex(
            r"\A(?:(?:20|19|0)[0-9]{1,2}-[01]?[0-9]-[0-3]?[0-9] [0-2]?[0-9]:[0-6][0-9]:[0-6][0-9])?\Z"
        ),
        max_size=3,
    )
)
def test_polars_reads_iso_times_as_the_general_way_does(cells):
    """A last cell that is no date sends the column down the general way."""
    cells = ["2025-01-31 08:00:00", *cells]
    with suppress(InputError):
        quick, general = instants(cells), instants([*cells, "soon"])
        np.testing.assert_array_equal(quick.seconds, general.seconds[:-1])
