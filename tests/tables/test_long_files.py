"""Text is decoded in blocks, whose edges must not show."""

import pytest

from wearline.errors import InputError
from wearline.tables import read_table

ROWS = 30_000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_accents_and_line_ends_survive_every_edge(encoding, end):
    lines = ["asset,cost", *(f"Fo\u0308rderer {at},{at} €" for at in range(ROWS))]
    table = read_table((end.join(lines) + "\x1a").encode(encoding), lambda cells: "asset" in cells)
    assert table.rows == tuple((f"Förderer {at}", f"{at} €") for at in range(ROWS))


def test_a_late_bad_byte_is_named_by_its_line():
    content = b"asset,cost\n" + "Förderer,1\n".encode() * ROWS + b"F\xf6rderer,1\n"
    with pytest.raises(InputError, match=f"Line {ROWS + 2} is not valid utf-8"):
        read_table(content, lambda cells: "asset" in cells)


@pytest.mark.parametrize("last", ['"2 in"', '2" pipe'])
def test_quoted_line_breaks_and_a_late_stray_quote(last):
    note = "seal\n" * 8 + "x" * 60
    content = "asset,note\n" + f'P1,"{note}"\n' * ROWS + f"P2,{last}\nP3,end"
    table = read_table(content.encode(), lambda cells: "asset" in cells)
    assert table.rows == (*[("P1", note)] * ROWS, ("P2", last.strip('"')), ("P3", "end"))
