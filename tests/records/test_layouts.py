"""One log, written as each system would write it, must give the history that it was written from."""

import csv
import io
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from examples.simulate_work_orders import simulated_rows
from tests.records.logs import assets, at, failures, read, skipped, warned
from tests.refusals import answers_at_least, may_be_refused
from tests.tables.workbooks import workbook
from wearline.errors import InputError
from wearline.records import ReadingOptions, histories_from_file, histories_from_rows

EXAMPLE = Path(__file__).parents[2] / "examples" / "work-orders.csv"
OUTAGES = [(datetime(2025, 1, 2, 13, 30), 4.5), (datetime(2025, 1, 14, 20), 4), (datetime(2025, 2, 1), 12)]
EXPECTED = [(None, 4.5), (290, 4), (408, 12)]
LAYOUTS = {
    "plain": ("Asset,Failed At,Restored At", "P1,{s:%FT%T},{e:%FT%T}"),
    "upper case": ("ASSET_ID,FAILURE DATE (UTC),DOWNTIME (MIN)", "P1,{s:%d-%b-%y %H:%M},{minutes}"),
    "SAP list": (
        "Description,Equipment,Description,Malfunction end,Malfunct.end,Start Malfn (T),Malfunct. start,"
        "Breakdown,Breakdown dur.",
        "Leak,P1,Pump,{e:%I:%M:%S %p},{e:%m/%d/%Y},{s:%I:%M:%S %p},{s:%m/%d/%Y},X,0.00",
    ),
    "SAP German, one name for date and time": (
        "Equipment;Störungsbeginn;Störungsbeginn;Störungsende (Datum);Störungsende (Uhrzeit)",
        "P1;{s:%d.%m.%Y};{s:%T};{e:%d.%m.%Y};{e:%T}",
    ),
    "SAP hours": (
        "Equipment;Malfunct. start;Start Malfn （T）;Breakdown dur.",
        "P1;{s:%Y.%m.%d};{s:%T};{comma}",
    ),
    "SAP table": (
        "EQUNR\tAUSVN\tAUZTV\tAUSBS\tAUZTB\tAUSZT",
        "P1\t{s:%Y%m%d}\t{s:%H%M%S}\t00000000\t000000\t{seconds}",
    ),
    "Maximo": (
        "WONUM,ASSETNUM,SITEID,WORKTYPE,STATUS,REPORTDATE,FAILDATE,ACTFINISH,DOWNTIME",
        "1,P1,NORTH,EM,COMP,{e:%FT%T}Z,{s:%FT%T}+00:00,{e:%FT%T}+00:00,1",
    ),
    "Odoo": (
        "Equipment,Request Date,Close Date,Maintenance Type,Duration,Stage",
        "P1,{s:%F %T},{e:%F %T},Corrective,1.0,Repaired",
    ),
    "ERPNext": ("Asset,Failure Date,Repair Status,Downtime", "P1,{s:%d-%m-%Y %T},Completed,{hours} Hrs"),
    "elapsed": ("machine,date,time,repair time", "P1,{s:%F},{s:%H:%M},{elapsed}"),
}


@pytest.mark.parametrize(("header", "row"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(header, row):
    lines = [
        row.format(
            s=start,
            e=start + timedelta(hours=hours),
            hours=hours,
            comma=f"{hours:.2f}".replace(".", ","),
            minutes=hours * 60,
            seconds=hours * 3600,
            elapsed=timedelta(hours=hours),
        )
        for start, hours in reversed(OUTAGES)
    ]
    histories = read("Equipment: all", "", header, *lines)
    assert (failures(histories), warned(histories)) == (EXPECTED, {})
    assert (assets(histories)[0].id, histories.as_of) == ("P1", datetime(2025, 2, 1, 12, tzinfo=UTC))
    assert assets(read(header, *lines, columns=histories.report.columns)) == assets(histories)


def test_a_workbook_with_typed_cells():
    rows = [[1001, start.date(), start.time(), start + timedelta(hours=hours)] for start, hours in OUTAGES]
    header = ["Equipment", "Failure date", "Failure time", "Restored"]
    histories = histories_from_file(workbook(North=[header, *rows]))
    assert (assets(histories)[0].id, failures(histories)) == ("1001", EXPECTED)


def test_json_rows_as_odoo_gives_them():
    rows = [
        {"equipment_id": [4, "P1"], "request_date": at(1, 1), "close_date": at(1, 3)},
        {"equipment_id": [4, "P1"], "request_date": at(2, 3), "close_date": False},
        {"equipment_id": False, "request_date": at(2, 3), "close_date": False},
    ]
    histories = histories_from_rows(rows)
    assert (failures(histories), skipped(histories)) == ([(None, 2), (24, None)], {"no_asset": (3,)})
    assert assets(histories)[0].down


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("ASSETNUM,FAILDATE,DOWNTIME", "1"),
        ("asset,failed_at,downtime", "Y"),
        ("Equipment,Request Date,Duration", "2.5"),
        ("Equipment,Malfunct. start,Breakdown dur.", "0"),
    ],
)
def test_what_only_looks_like_downtime(header, row):
    assert failures(read(header, f"P1,{at(1)},{row}")) == [(None, None)]


@pytest.mark.parametrize("downtime", ["90 min", "1.5h", "1:30", "1h 30m", "PT1H30M", "0 days 01:30:00"])
def test_downtime_with_its_own_unit(downtime):
    assert failures(read("asset,date,downtime", f"P1,{at(1)},{downtime}", time_unit="minutes")) == [
        (None, 90)
    ]


def test_the_unit_of_a_bare_downtime():
    lines = "asset,date,downtime", f"P1,{at(1)},12"
    assumed = read(*lines, time_unit="days")
    assert (failures(assumed), "downtime_unit_assumed" in warned(assumed)) == ([(None, 12)], True)
    assert failures(read(*lines, time_unit="days", downtime_unit="hours")) == [(None, 0.5)]


def test_downtime_refines_bare_dates_but_not_times():
    header = "asset,start,end,downtime"
    assert failures(read(header, "P1,2025-01-01,2025-01-01,3")) == [(None, 3)]
    timed = read(header, f"P1,{at(1, 1)},{at(1, 3)},120")
    assert (failures(timed), "downtime_disagrees" in warned(timed)) == ([(None, 2)], True)


def test_an_empty_failure_date_falls_back_to_the_report_date():
    histories = read("ASSETNUM,FAILDATE,REPORTDATE", f"P1,{at(1, 1)},{at(1, 9)}", f"P1,,{at(2, 1)}")
    assert failures(histories) == [(None, None), (24, None)]
    assert "Row 3." in warned(histories)["failure_time_fallback"]


def test_a_log_of_ends_alone_says_so():
    histories = read("asset,completed", "P1,2025-01-01", "P1,2025-01-03")
    assert (failures(histories)[1][0], "end_as_failure_time" in warned(histories)) == (48, True)


def test_columns_can_be_named_and_switched_off():
    lines = "Anlagenliste", "Nr,Wann,asset,cost", f"P1,{at(1)},wrong,5"
    histories = read(*lines, columns={"asset": "nr", "failed_at": "Wann", "cost": None})
    assert histories.report.columns == {"asset": "Nr", "failed_at": "Wann"}
    assert histories.report.headers == ("Nr", "Wann", "asset", "cost")


@pytest.mark.parametrize(("columns", "field"), [({}, "asset"), ({"cost": "Preis"}, "cost")])
def test_a_missing_column_lists_the_headers(columns, field):
    with pytest.raises(InputError, match=f"/columns/{field}.*'Nr', 'Wann'"):
        read("Nr,Wann", f"P1,{at(1)}", f"P2,{at(2)}", columns=columns)


def test_the_example_is_what_its_script_writes_and_reads_cleanly():
    rows = list(csv.reader(io.StringIO(EXAMPLE.read_text())))
    assert rows == simulated_rows()
    histories = histories_from_file(EXAMPLE.read_bytes())
    assert set(warned(histories)) == {"installed_before_log"}
    assert set(histories.assets.id) == {row[1] for row in rows[1:]}


HEADERS = (
    "asset,failed_at,failure time,restored_at,downtime,type,status,cost,group,installed_at,site,breakdown"
)
CELLS = st.one_of(
    st.text(max_size=12),
    st.text("0123456789-/.:, TZ+hmPe", max_size=24),
    st.datetimes().map(str),
    st.floats(),
    st.sampled_from(
        ["", "P1", at(1), at(2, 5), "2199-12-31 24:00", "replacement", "open", "X", "PM", "1e17"]
    ),
)


@answers_at_least(0.5)
@given(
    st.lists(st.dictionaries(st.sampled_from(HEADERS.split(",")), CELLS), max_size=6),
    st.sampled_from([None, "Pacific/Apia"]),
)
def test_arbitrary_cells_are_accounted_for_or_refused(changes, zone):
    rows = [
        {"asset": "P1", "failed_at": at(day)} | change for day, change in enumerate([{}, {}, *changes], 1)
    ]
    with may_be_refused():
        report = histories_from_rows(rows, ReadingOptions(time_zone=zone)).report
        assert report.rows_used + report.rows_merged + report.rows_skipped == len(rows)


@answers_at_least(0.5)
@given(st.integers(0, 1500), st.binary(max_size=30))
def test_arbitrary_bytes_in_a_log(position, junk):
    content = EXAMPLE.read_bytes()[:1500]
    with may_be_refused():
        report = histories_from_file(content[:position] + junk + content[position + 3 :]).report
        assert report.rows_used + report.rows_merged + report.rows_skipped == report.rows_read
