"""A log in several files or sheets. Expected values are read off the rows."""

import pytest

from tests.records.logs import assets, at, skipped, warned
from tests.tables.workbooks import workbook
from wearline.errors import InputError
from wearline.records import ReadingOptions, histories_from_file

HEADER = ["asset", "failed_at", "cost"]


def files(*texts, **options):
    return histories_from_file(["\n".join(lines).encode() for lines in texts], ReadingOptions(**options))


def days(*numbers):
    return [["P1", at(day), 10] for day in numbers]


def test_every_sheet_with_the_logs_headers_is_read():
    book = workbook(
        Early=[HEADER, *days(1, 2)],
        Machines=[["asset", "cost"], ["P1", 9000]],
        Late=[["Title"], ["Machine", "failed_at", "cost"], *days(8), ["P1", at(9), "lots"]],
    )
    log = histories_from_file(book)
    assert (log.report.parts, log.failures.row.tolist()) == ((("Early", 0), ("Late", 3)), [2, 3, 6, 7])
    assert "Row 4 of 'Late'." in warned(log)["unreadable_cost"]
    for sheet, count in (("late", 2), (["Early", "Late"], 4), ("Early, Late", 4)):
        assert len(histories_from_file(book, ReadingOptions(sheet=sheet)).failures.row) == count
    with pytest.raises(InputError, match=r"/sheet.*'Machines'"):
        histories_from_file(book, ReadingOptions(sheet=["Early", "Machines"]))


def test_sheets_of_one_period_may_be_sites():
    book = workbook(North=[HEADER, *days(1, 3, 5, 7)], South=[HEADER, *days(2, 4, 6, 8)])
    warning = histories_from_file(book).report.warnings[0]
    assert (warning.code, warning.severity) == ("parts_side_by_side", "serious")
    apart = histories_from_file(book, ReadingOptions(columns={"site": "Source"}))
    assert (apart.assets.id, set(warned(apart))) == (["NORTH/P1", "SOUTH/P1"], {"dates_only"})


@pytest.mark.parametrize("step", [1, -1])
def test_the_newer_copy_of_an_order_counts(step):
    header = "order,asset,failed_at,restored_at,cost"
    old = header, f"1,P1,{at(1)},{at(2)},50", f"2,P1,{at(5)},,10", f"3,P2,{at(5)},{at(6)},5"
    new = header, f"2,P1,{at(5)},{at(7)},80", f"4,P2,{at(5)},{at(6)},5", f"5,P2,{at(9)},{at(10)},1"
    log = files(*(old, new)[::step])
    assert (log.failures.cost.tolist(), assets(log)[0].down) == ([50, 80, 10, 1], False)
    assert len(skipped(log)["repeated_order"]) == 1


def test_errors_name_the_file():
    with pytest.raises(InputError, match="'file 2'"):
        files(("asset,date", f"P1,{at(1)}"), ("part,price", "seal,3"))
    with pytest.raises(InputError, match=r"'file 2'.*empty"):
        files(("asset,date", f"P1,{at(1)}"), ("",))
    with pytest.raises(InputError, match="row 2 of 'file 2'"):
        files(("asset,date", f"P1,{at(1)}"), ("asset,date", "P1,01/02/2025"))


@pytest.mark.parametrize(
    ("first", "second"), [("Downtime (h),x", "Downtime (min),x"), ("Total cost,x", "Labour cost,Parts cost")]
)
def test_columns_that_differ_in_meaning_are_not_stacked(first, second):
    with pytest.raises(InputError, match="Head them alike"):
        files((f"asset,date,{first}", f"P1,{at(1)},1,1"), (f"asset,date,{second}", f"P1,{at(9)},1,1"))
