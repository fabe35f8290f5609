"""Registers, retirement, meters and components. Expected values follow from the rows by plain arithmetic."""

import json
from datetime import date, datetime

import numpy as np
import pytest
from fastapi.testclient import TestClient
from hypothesis import given
from hypothesis import strategies as st

from tests.cli.terminal import wearline
from tests.records.logs import assets, at, read, skipped, warned
from tests.refusals import answers_at_least, may_be_refused
from wearline.api.app import create_app
from wearline.errors import InputError
from wearline.records import ReadingOptions, histories_from_file, histories_from_rows

LOG = "asset,date", f"P1,{at(13)}", f"P1,{at(20)}", f"P9,{at(21)}"
ENTRIES = [("P1", "Größe A", date(1965, 3, 24), 1234.5), ("Pümpe 2", "B", date(2011, 12, 1), 0.25)]


def test_the_register_gives_the_assets_that_never_failed():
    header = "Asset ID,Class,Commissioned,Length (m),Replacement value,reward_rate"
    histories = read(*LOG, register=[header, "p1,a,1999,12,500,3", "P2,b,2025-01-15,7,,"])
    facts = [
        (one.id, one.group, one.listed, one.size, one.replacement_cost, one.current.born)
        for one in assets(histories)
    ]
    assert facts == [
        ("P1", "a", True, 12, 500, "1999-01-01"),
        ("P2", "b", True, 7, None, "2025-01-15"),
        ("P9", None, False, None, None, None),
    ]
    assert [one.current.running_for for one in assets(histories)] == [24, 6 * 24, 0]
    report = histories.report.asset_register
    assert (report.only_in_log, report.only_in_register) == (("P9",), ("P2",))
    assert "'P9'" in warned(histories)["not_in_register"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(("separator", "mark"), [(";", ","), ("\t", "."), ("|", ",")])
@pytest.mark.parametrize("spelling", ["%d.%m.%Y", "%m/%d/%y", "%d %b %Y", "%Y/%m/%d 00:00:00+00", "%Y%m%d"])
def test_a_register_saved_another_way_reads_the_same(encoding, separator, mark, spelling):
    def result(encoding, separator, mark, spelling):
        rows = [
            (name, group, f"{day:{spelling}}", str(size).replace(".", mark))
            for name, group, day, size in ENTRIES
        ]
        text = "\r\n".join(map(separator.join, [("asset", "group", "installed_at", "size"), *rows]))
        return assets(histories_from_file("\n".join(LOG).encode(), register=text.encode(encoding)))

    assert result(encoding, separator, mark, spelling) == result("utf-8", ",", ".", "%F")


def test_the_id_column_is_the_one_that_holds_the_logs_ids():
    log = "Equipment,date", f"000101,{at(1)}", f"000102,{at(2)}"
    histories = read(*log, register=["OBJECTID,WATMAIN,Asset", "1,101,A7", "2,102,A8", "3,103,A9"])
    assert histories.assets.id == ["000101", "000102", "103"]


def test_a_register_that_matches_nothing_is_serious():
    (warning,) = [
        one for one in read(*LOG, register=["asset", "X1"]).report.warnings if one.code == "not_in_register"
    ]
    assert warning.severity == "serious"


@pytest.mark.parametrize(
    ("header", "age", "born"),
    [
        ("age", "4", "2021-01-21"),
        ("Age (months)", "48", "2021-01-21"),
        ("age", "480", "2025-01-01"),
        ("age", "20 days", "2025-01-01"),
    ],
)
def test_an_age_in_place_of_an_install_date(header, age, born):
    assert assets(read(*LOG, register=[f"asset,{header}", f"P1,{age}"]))[0].current.born == born


def test_an_install_year_does_not_add_months_without_failures():
    log = "asset,date,year installed", *(f"P1,2024-10-{day},2024" for day in (11, 21, 31))
    assert assets(read(*log))[0].current.born == "2024-10-01"


def test_failures_before_the_registers_install_date_were_an_earlier_units():
    old, new = assets(read(*LOG, register=["asset,installed", f"P1,{at(15)}"]))[0].cycles
    assert (old.implied, old.born, len(old.failures), new.implied, new.gaps) == (True, None, 1, False, (120,))


@pytest.mark.parametrize(
    ("header", "gone", "kept"),
    [
        ("retired", "yes", ""),
        ("active", "FALSE", "TRUE"),
        ("Status", "DECOMMISSIONED", "Out of order"),
        ("exists", "N", "Y"),
    ],
)
def test_retirement_without_a_date(header, gone, kept):
    first, other = assets(read(*LOG, register=[f"asset,{header}", f"P1,{gone}", f"P9,{kept}"]))
    assert (first.retired, first.current.closed_at, first.current.running_for, other.retired) == (
        True,
        None,
        None,
        False,
    )


def test_retirement_ends_the_observation_if_it_has_happened():
    register = ["asset,Disposal date", f"P1,{at(22)}", "P9,2040-01-01"]
    first, other = assets(read(*LOG, register=register, as_of=datetime(2025, 1, 30)))
    assert (first.retired, first.current.running_for, other.retired) == (True, 48, False)


def test_the_log_can_retire_an_asset_unless_the_register_says_otherwise():
    log = "ASSETID,INCIDENT_DATE,ASSET_EXISTS", f"1,{at(1)},N", f"2,{at(2)},N", f"3,{at(3)},Y"
    assert read(*log).assets.retired.tolist() == [True, True, False]
    assert read(*log, register=["id,STATUS", "2,ACTIVE"]).assets.retired.tolist() == [True, False, False]


def test_every_row_of_the_register_is_accounted_for():
    register = "asset,installed,size", "P1,2001,0", "P1,2010,5", ",2010,1", "P3,2030-01-01,1", "P4,2010,1,5"
    histories = read(*LOG, register=register)
    causes = {one.cause: one.rows for one in histories.report.asset_register.skipped}
    assert causes == {"repeated_asset": (2,), "no_asset": (4,), "after_as_of": (5,), "too_many_cells": (6,)}
    assert (histories.assets.id, histories.assets.size[0]) == (["P1", "P9"], 5)


@pytest.mark.parametrize(
    ("register", "pointer"),
    [(["<html>"], "/register:"), (["asset"], "/register:"), (["x,y", "1,2"], "/register_columns/asset:")],
)
def test_errors_point_at_the_register(register, pointer):
    with pytest.raises(InputError, match=pointer):
        read(*LOG, register=register)


def test_json_an_upload_and_the_command_line_take_a_register(tmp_path):
    log, register = tmp_path / "log.csv", tmp_path / "assets.csv"
    log.write_text("\n".join(LOG))
    register.write_text("asset,installed_at\nP1,2001\nP2,2002")
    request = {
        "replacement_cost": 1,
        "work_orders": [dict(zip(("asset", "failed_at"), line.split(","), strict=True)) for line in LOG[1:]],
        "assets": [{"asset": "P1", "installed_at": 2001}, {"asset": "P2", "installed_at": 2002}],
    }
    with TestClient(create_app()) as client:
        files = {"file": log.read_bytes(), "register": register.read_bytes()}
        answers = [
            client.post("/v1/advice", json=request).json(),
            client.post("/v1/advice/upload", files=files, data={"replacement_cost": 1}).json(),
        ]
    answers.append(
        json.loads(
            wearline(
                "advise", str(log), "--register", str(register), "--replacement-cost", "1", "--json"
            ).text
        )
    )
    assert {asset["id"] for asset in answers[0]["assets"]} == {"P1", "P2", "P9"}
    assert answers[0]["assets"] == answers[1]["assets"] == answers[2]["assets"]


def metered(*readings, **options):
    """One order a month."""
    lines = (f"P1,{np.datetime64('2024-01-01') + 30 * month},{one}" for month, one in enumerate(readings))
    return read("asset,date,odometer,type", *lines, **options)


@pytest.mark.parametrize(
    ("readings", "use", "code"),
    [
        ([5100, 5200, 53000, 5400, 5500], [5100, 5200, 5400, 5500], "meter_slips"),
        ([5100, 5200, 530, 5400, 5500], [5100, 5200, 5400, 5500], "meter_slips"),
        ([5100, 5200, 5630, 5400, 5500], [5100, 5200, 5400, 5500], "meter_slips"),
        ([51000, 5200, 5300, 5400, 5500], [5200, 5300, 5400, 5500], "meter_slips"),
        ([510, 5200, 5300, 5400, 5500], [5200, 5300, 5400, 5500], "meter_slips"),
        ([5100, 5200, 5300, 5400, 55000], [5100, 5200, 5300, 5400], "meter_slips"),
        ([5100, 5200, 5300, 40, 140, 240], [5100, 5200, 5300, 5400, 5500, 5600], "meter_resets"),
        ([99750, 99850, 99950, 50, 150], [99750, 99850, 99950, 100050, 100150], "meter_resets"),
        ([5100, 5200, 5300, 80000, 80100], [5100, 5200, 5300, 5400, 5500], "meter_resets"),
        ([5100, 5200, 5300, 6300, 6400], [5100, 5200, 5300, 6300, 6400], None),
        ([5100, 5100, 0, "", 5300], [5100, 5100, 5300], None),
    ],
)
def test_meter_slips_and_resets(readings, use, code):
    histories = metered(*readings)
    assert histories.readings.use.tolist() == pytest.approx(use)
    assert {name for name in warned(histories) if name.startswith("meter")} == {code} - {None}


@pytest.mark.parametrize("later", [(5400, 5500), (100, 200)], ids=["runs on", "new meter"])
def test_use_counts_from_a_units_own_start(later):
    old, new = assets(metered(5100, 5200, "5300,replacement", *later))[0].cycles
    assert (old.use, new.use) == ([5100, 5200, 5300], pytest.approx([100, 200]))


def test_planned_work_and_the_register_read_the_meter_too():
    histories = metered(
        '"5,100",CM', '"5,200",PM', register=["asset,meter", "P1,5300"], as_of=date(2024, 3, 1)
    )
    assert histories.readings.use.tolist() == [5100, 5200, 5300]


@given(st.lists(st.integers(0, 10**6), min_size=1, max_size=12))
def test_use_never_falls(readings):
    assert (np.diff(metered(*readings).readings.use) >= 0).all()


PARTS = (
    "asset,date,component,type",
    f"M1,{at(1)},seal,CM",
    f"M1,{at(1)},Bearing,CM",
    f"M1,{at(3)},Seal,replacement",
    f"M2,{at(4)},seal,CM",
    f"M2,{at(5)},,replacement",
)


def test_components_are_assets_of_their_own_if_replaced_at_failure():
    found = assets(read(*PARTS, replaced_at_failure=True))
    assert [(one.id, one.group, [len(unit.failures) for unit in one.cycles]) for one in found] == [
        ("M1/Bearing", "Bearing", [1]),
        ("M1/Seal", "Seal", [1, 0]),
        ("M2/Bearing", "Bearing", [0, 0]),
        ("M2/Seal", "Seal", [1, 0]),
    ]


def test_a_new_component_is_not_a_new_machine():
    histories = read(*PARTS)
    assert ([len(one.cycles) for one in assets(histories)], skipped(histories)) == (
        [1, 2],
        {"part_replaced": (4,)},
    )


CELLS = st.one_of(
    st.text(max_size=6),
    st.floats(),
    st.datetimes().map(str),
    st.sampled_from(
        ["", "P1", "P9", "1965", "12", "yes", "no", at(1), at(14), "sold", "1e17", "replacement"]
    ),
)
KEYS = (
    "asset site group installed_at age retired_at retired meter size replacement_cost component type downtime"
)
CHANGES = st.lists(st.dictionaries(st.sampled_from(KEYS.split()), CELLS, max_size=5), max_size=4)


@answers_at_least(0.5)
@given(CHANGES, CHANGES, st.booleans(), st.sampled_from([None, date(2025, 1, 3)]))
def test_arbitrary_cells_keep_the_arrays_promises(orders, entries, parts, log_start):
    rows = [
        {"asset": "P1", "failed_at": at(day)} | change for day, change in enumerate([{}, {}, {}, *orders], 1)
    ]
    options = ReadingOptions(replaced_at_failure=parts, log_start=log_start)
    with may_be_refused():
        histories = histories_from_rows(
            rows, options, assets=[{"asset": "P1"} | change for change in entries]
        )
        report, units, failures = histories.report, histories.units, histories.failures
        assert report.rows_used + report.rows_merged + report.rows_skipped == len(rows)
        assert set(units.asset) == set(range(len(histories.assets.id)))
        assert not np.any(np.append(failures.gap, histories.assets.size) <= 0)
        assert not np.any(units.running_for < 0)
        assert not np.any(units.born_at > units.closed_at)
        assert not np.any(failures.failed_at < np.fmax(units.born_at[failures.unit], histories.starts_at))
        assert not np.any(failures.failed_at > units.closed_at[failures.unit])
        assert (histories.readings.use >= 0).all()


def test_a_footer_is_no_asset_and_an_empty_file_no_register():
    register = ["asset,size", "P1,2", "P2,", "Exported by the planner on Monday", "```"]
    assert read(*LOG, register=register).assets.id == ["P1", "P2", "P9"]
    assert "register_empty" in warned(histories_from_file("\n".join(LOG).encode(), register=b""))
