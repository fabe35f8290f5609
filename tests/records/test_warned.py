"""The least table that raises each lesser warning, and the assets that it must name."""

from datetime import date, timedelta

import pytest

from tests.records.logs import at, read, warned
from tests.tables.workbooks import workbook
from wearline.records import ReadingOptions, histories_from_file
from wearline.records.life_data import LifeReadingOptions, read_life_table

LOG = ("asset,date", f"A,{at(1)}", f"B,{at(2)}")
DAYS = [date(2020, 1, 1) + timedelta(30 * month) for month in range(60)]


@pytest.mark.parametrize(
    ("code", "lines", "register", "assets"),
    [
        ("serial_dates", ("asset,date", "A,45292"), (), ["A"]),
        ("breakdown_flag_used", ("asset,date,breakdown", f"A,{at(1)},X", f"B,{at(2)},"), (), ["B"]),
        ("blank_type", ("asset,date,type", f"A,{at(1)},repair", f"B,{at(2)},"), (), ["B"]),
        ("planned_end", ("asset,start,estimated end", f"A,{at(1, 1)},{at(1, 5)}"), (), []),
        ("asset_spellings", (*LOG, f"a,{at(3)}"), (), []),
        ("rounded_ids", (*LOG, f"1.23E+11,{at(3)}"), (), []),
        ("several_groups", ("asset,date,group", f"A,{at(1)},fan", f"A,{at(2)},pump"), (), ["A"]),
        ("long_open", ("asset,start,end", "A,2024-01-01,", f"B,{at(1)},{at(2)}"), (), ["A"]),
        ("downtime_is_constant", ("asset,date,downtime (h)", *(f"A,{day},1" for day in DAYS)), (), []),
        (
            "slow_orders",
            (
                "asset,reported,closed",
                *(f"A{n % 30},{day},{day + timedelta(20)}" for n, day in enumerate(DAYS)),
            ),
            (),
            [],
        ),
        ("unreadable_install_date", LOG, ("asset,installed", "A,2020-01-01", "B,long ago"), ["B"]),
        ("repeated_assets", LOG, ("asset", "A", "B", "B"), ["B"]),
        ("age_unit_assumed", LOG, ("asset,age", "A,3", "B,4"), []),
        ("orders_after_retirement", LOG, ("asset,retired_at", "A,2020-01-01", "B,"), ["A"]),
        ("not_in_register", LOG, ("asset", "A"), ["B"]),
    ],
)
def test_a_warning_names_its_assets(code, lines, register, assets):
    warnings = read(*lines, register=register).report.warnings
    assert [one.assets for one in warnings if one.code == code] == [assets]


def test_a_guessed_encoding_is_settled_by_its_remedy():
    content = f"asset,date\nGebläse,{at(1, 1)}".encode("cp1252")
    (warning,) = histories_from_file(content).report.warnings
    assert (warning.code, warning.remedy) == ("encoding_guessed", {"encoding": "cp1252"})
    assert not histories_from_file(content, ReadingOptions(**warning.remedy)).report.warnings


def test_a_sheet_under_other_headers_is_pointed_out():
    book = workbook(Log=[["asset", "date"], ["A", at(1)]], Alt=[["Maschine", "Datum"], ["B", at(2)]])
    assert "'Alt'" in warned(histories_from_file(book))["other_sheets"]


@pytest.mark.parametrize(
    ("code", "table"),
    [
        ("removals_are_failures", "installed,removed\n2020-01-01,2021-01-01\n2020-01-01,2022-01-01"),
        ("count_assumed", "age,state,count\n5,F,2\n7,S,"),
        ("repair_histories", "unit,age\nA,1\nA,4\nA,6\nA,9"),
    ],
)
def test_tables_of_lives(code, table):
    assert code in warned(
        read_life_table(table.encode(), LifeReadingOptions(), max_rows=9, max_unpacked_bytes=999)
    )
