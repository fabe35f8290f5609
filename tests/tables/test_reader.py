"""Each file is written from known cells, which are the expected value."""

import csv
import io
from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.refusals import answers_at_least, may_be_refused
from tests.tables.workbooks import with_cells, with_parts, workbook
from wearline.errors import InputError, TooLargeError
from wearline.tables import cell_text, read_table, table_of_records

TEXT = "id,Größe,note\n007,12,Lager heiß\n008,13,Öl läuft aus\n"
ROWS = (("007", "12", "Lager heiß"), ("008", "13", "Öl läuft aus"))


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_table(content, lambda cells: len({"id", "Größe"}.intersection(cells)), **options)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"],
)
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_delimiters_and_line_ends(encoding, delimiter, newline):
    table = read(TEXT.replace(",", delimiter).replace("\n", newline).encode(encoding))
    assert (table.headers, table.rows, tuple(table.row_numbers)) == (("id", "Größe", "note"), ROWS, (2, 3))


@pytest.mark.parametrize(
    ("encoding", "note"),
    [
        ("cp1251", "Замена подшипника насоса после течи масла"),
        ("cp1250", "Wymiana łożyska, pęknięty wał, głośna praca sprzęgła".replace(",", "")),
        ("cp1251", "Насос 1"),
        ("cp932", "ポンプの軸受を交換しました"),
        ("cp1252", "Fuite d'huile à côté du réducteur"),
    ],
)
def test_code_pages_are_told_apart_by_their_words(encoding, note):
    table = read(f"id,note\n1,{note}\n".encode(encoding))
    assert (table.rows, table.encoding_guessed) == ((("1", note),), True)


def test_the_encoding_can_be_named():
    table = read("id,note\n1,č\n".encode("cp1250"), encoding="windows-1250")
    assert (table.rows, table.encoding_guessed) == ((("1", "č"),), False)


@pytest.mark.parametrize("encoding", ["klingon", "zip", "idna", "a\x00"])
def test_an_unknown_encoding_is_named(encoding):
    with pytest.raises(InputError, match="/encoding"):
        read(TEXT, encoding=encoding)


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file():
    with pytest.raises(InputError, match="Line 4 is not valid utf-8"):
        read((TEXT + "009,1,ä").encode() + b"\xe9\n")


def test_titles_rules_empty_rows_and_page_headers_are_passed_over():
    table = read("Report: pumps, fans, all\n\nid;x\n------\n1;a\n;\nid;x\n2;b\n")
    assert (table.header_row, table.rows, tuple(table.row_numbers)) == (3, (("1", "a"), ("2", "b")), (5, 8))


def test_a_list_framed_with_bars():
    table = read("---------\n|id | x |\n|-------|\n|1  | a |\n---------\n")
    assert (table.headers, table.rows) == (("id", "x"), (("1", "a"),))


def test_a_separator_line_is_obeyed():
    assert read("sep=^\nid^x\n1,5^a;b\n").rows == (("1,5", "a;b"),)


def test_headers_are_made_unique():
    assert read("id,x,x,,x\n1,2,3,4,5\n").headers == ("id", "x", "x (2)", "Column 4", "x (3)")


def test_short_rows_are_padded_and_long_ones_marked():
    table = read("id,x\n1\n2,a,\n3,a,b\n")
    assert (table.rows, table.overfull_rows) == ((("1", ""), ("2", "a"), ("3", "a")), {4})


def test_a_cell_of_several_lines_is_one_row():
    table = read('id,x\n1,"a\nb"\n2,c\n')
    assert (table.rows, tuple(table.row_numbers)) == ((("1", "a\nb"), ("2", "c")), (2, 3))


@pytest.mark.parametrize("note", ['"open', '"6" pipe', r'"say \"a, b\" twice"', '6" pipe'])
def test_a_stray_quote_swallows_nothing(note):
    table = read(f'id,note,x\n1,{note},a\n2,plain,b\n3,"quoted",c\n')
    assert (table.column(0)[:], table.column(2)[:]) == (["1", "2", "3"], ["a", "b", "c"])


def test_endless_stray_quotes_are_refused():
    with pytest.raises(InputError, match="quote"):
        read("id,x\n" + 'a","\n' * 20_000)


def test_ids_guarded_for_excel_are_unwrapped():
    assert read('id,x\n="007",a\n').rows == (("007", "a"),)


def test_an_unknown_header_is_still_found():
    assert read("Title\n\na;b;c\n1;2;3\n4;5;6\n").headers == ("a", "b", "c")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"\xd0\xcf\x11\xe0rest", "XLS"),
        (b"<html><table>", "HTML"),
        (b"PK\x03\x04cut", "damaged"),
        (bytes(range(1, 128)), "neither text"),
        (with_parts(workbook(Log=[["id"]]), lambda parts: parts.pop("xl/workbook.xml")), "ZIP"),
        (workbook(Log=[]), "empty"),
    ],
    ids=range(8),
)
def test_what_is_not_a_table_is_named(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "content", ["id\n1\n2\n3\n", workbook(Log=[["id"], [1], [2], [3]])], ids=["csv", "xlsx"]
)
def test_the_row_limit_is_exact(content):
    assert len(read(content, max_rows=3).rows) == 3
    with pytest.raises(TooLargeError, match="more than 2 rows"):
        read(content, max_rows=2)


def test_workbook_cells():
    cells = [
        1001.0,
        "007",
        1.5,
        True,
        datetime(2025, 1, 2, 8),
        date(2025, 1, 2),
        time(8, 5),
        timedelta(hours=30),
    ]
    table = read(workbook(Log=[["Title"], [], [None, "id", *"abcdefg"], [None, *cells]]))
    assert tuple(table.row_numbers) == (4,)
    assert ",".join(map(cell_text, table.rows[0])) == (
        "1001,007,1.5,TRUE,2025-01-02T08:00:00,2025-01-02,08:05:00,30:00:00"
    )


def test_the_sheet_is_found_by_its_header_or_its_name():
    sheets = {name: [["id"], [name]] for name in ("Old", "North", "South")}
    content = workbook(hidden=["Old"], Notes=[["Read me"]], **sheets)
    table = read(content)
    assert (table.sheet, table.other_sheets) == ("North", ("South",))
    assert read(content, sheet="south").rows == (("South",),)
    with pytest.raises(InputError, match=r"/sheet.*'North', 'South'"):
        read(content, sheet="West")


def test_the_unpacked_size_is_limited():
    content = with_parts(workbook(Log=[["id"]]), lambda parts: parts.update(padding=bytes(1_000_000)))
    with pytest.raises(TooLargeError, match="unpacks"):
        read(content, max_unpacked_bytes=500_000)


@pytest.mark.parametrize(
    "far",
    [
        '<row><c r="ZZ20000"><v>1</v></c></row>',
        "<row><c t='n' r = 'zz20000'><v>1</v></c></row>",
        '<row r="20000">' + "<c/>" * 700 + "<c><v>1</v></c></row>",
    ],
    ids=["plain", "odd spelling", "no position"],
)
def test_a_far_away_cell_is_refused_before_the_sheet_is_laid_out(far):
    with pytest.raises(TooLargeError, match="stray cells"):
        read(with_cells('<row><c r="A1"><v>1</v></c></row>' + far))


def test_far_away_formatting_is_harmless():
    rows = '<row><c r="A1"><v>1</v></c></row><row><c r="A2"><v>2</v></c><c r="XFD1048576" s="0"/></row>'
    assert read(with_cells(rows)).rows == ((2.0,),)


def test_a_long_shared_string_counts_once_per_cell():
    rows = "".join(f'<row><c r="A{row}" t="s"><v>0</v></c></row>' for row in range(1, 200))
    content = with_cells(rows, f"<sst><si><t>{'x' * 30_000}</t></si></sst>")
    with pytest.raises(TooLargeError, match="unpacks"):
        read(content, max_unpacked_bytes=1_000_000)


def test_a_false_count_of_strings_is_ignored():
    strings = '<sst uniqueCount="9999999999999999999"><si><t>id</t></si></sst>'
    assert read(with_cells('<row><c r="A1" t="s"><v>0</v></c></row>', strings)).headers == ("id",)


def test_records_become_a_table():
    table = table_of_records([{"a": 2**60 + 1, "b": [7, "Pump"]}, {"c": 1.5, "a": None}], "/rows", 5)
    assert table.rows == (("1152921504606846977", "Pump", ""), ("", "", 1.5))


@given(
    st.lists(st.tuples(*[st.text('ab1é,;\t"\n ', max_size=6).map(lambda text: f"x{text}x")] * 2), max_size=6),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-16", "utf-16-le"]),
)
def test_whatever_the_csv_module_writes_is_read_back(rows, delimiter, encoding):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([("id", "Größe"), *rows])
    assert read(text.getvalue().encode(encoding)).rows == tuple(rows)


def assert_table_or_input_error(content):
    with may_be_refused():
        table = read(content)
        assert {len(row) for row in table.rows} <= {len(set(table.headers))}


@answers_at_least(0.1)
@given(st.sampled_from([b"", b"id,x\n", b"\xff\xfe", b"PK\x03\x04", b"sep="]), st.binary())
def test_arbitrary_bytes(start, rest):
    assert_table_or_input_error(start + rest)


BOOK = workbook(Log=[["id", "x"], [1, datetime(2025, 1, 2, 3)], ["a", 2.5]])


@answers_at_least(0.1)
@given(
    st.integers(0, 10_000), st.binary(max_size=4), st.sampled_from([None, "worksheets/sheet1", "workbook"])
)
def test_damaged_workbooks(position, junk, part):
    def damage(content):
        at = position % len(content)
        return content[:at] + junk + content[at + 2 :]

    name = f"xl/{part}.xml"
    assert_table_or_input_error(
        with_parts(BOOK, lambda parts: parts.update({name: damage(parts[name])})) if part else damage(BOOK)
    )


@answers_at_least(0.9)
@given(st.text('a1, "\n\r;', max_size=30))
def test_polars_splits_a_file_as_the_csv_module_does(body):
    """A separator line sends the same rows down the slow path."""
    with may_be_refused():
        quick, slow = (read(f"{first}id,Größe\n{body}") for first in ("", "sep=,\n"))
        assert (quick.rows, (quick.row_numbers + 1).tolist()) == (slow.rows, slow.row_numbers.tolist())
        assert quick.overfull.tolist() == slow.overfull.tolist()


def test_a_file_that_starts_like_a_packed_one_is_text():
    assert read("x^2,id\n1,2\n").rows == (("1", "2"),)
