import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearline.errors import InputError
from wearline.tables import Table, read_numbers, read_table
from wearline.tables.cells import Cells


def numbers(*columns, mark=None):
    table = Table(
        tuple("ab"[: len(columns)]), tuple(map(Cells.of, columns)), np.arange(2, len(columns[0]) + 2)
    )
    return read_numbers(table, range(len(columns)), mark)[0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, 1234.56) for text in ("1.234,56", "1,234.56", "1 234,56", "1\u202f234,56", "1'234.56")],
        *[(text, 1234.56) for text in ("$1,234.56", "1.234,56 €", "EUR 1234,56", "１２３４.５６")],
        *[(text, -12.5) for text in ("-12.5", "−12,5", "12,50-", "(12.50)", "-$12.50")],
        ("1,23,456.5", 123456.5),
        ("1.234.567", 1234567),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1,5E-03", 0.0015),
        (".5", 0.5),
    ],
)
def test_spellings(text, value):
    assert numbers([text]) == [value]


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1,2,3", "12 34", "1_000", "--1", "ABC123", "5%"]
)
def test_other_text_stays_text(text):
    assert numbers([text]) == [text]


def test_the_column_settles_the_mark_before_the_file_does():
    assert numbers(["1.234", "2,5"], ["1.5", ""]) == [1234, 2.5]
    assert numbers(["1.234", "2"], ["1,5", ""]) == [1234, 2]


def test_the_override_settles_it():
    assert numbers(["1.234"], mark=".") == [1.234]
    assert numbers(["1.234", "1.5"], mark=",") == [1234, "1.5"]


@pytest.mark.parametrize("column", [["7", "1.234"], ["1,5", "1.234", "1.5"]])
def test_true_ambiguity_names_the_row_the_value_and_the_option(column):
    with pytest.raises(InputError, match=r"/decimal_mark: Row 3, column 'a': '1.234' can mean 1.234 or 1234"):
        numbers(column)


def test_a_comma_separated_file_has_decimal_points():
    assert read_numbers(read_table(b"id,x\na,1.234\n", lambda _: 0), [1]) == {1: [1.234]}


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "'."]))
def test_formatted_amounts_are_read_back(cents, marks):
    assert numbers([f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))]) == [cents / 100]
