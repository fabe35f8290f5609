from datetime import date, datetime

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.records.logs import assets, at, failures, read, skipped, warned
from wearline.errors import InputError

HEADER = "asset,start,end,type,status,cost"


def order(start, end="", kind="", status="", cost="", asset="P1"):
    return f"{asset},{start},{end},{kind},{status},{cost}"


def test_overlapping_nested_and_touching_orders_are_one_outage():
    histories = read(
        HEADER,
        order(at(1, 2), at(1, 3), cost=10),
        order(at(1, 1), at(1, 6), cost=20),
        order(at(1, 6), at(1, 8), cost=-5),
        order(at(2, 8), at(2, 9)),
    )
    assert failures(histories) == [(None, 7), (24, 1)]
    assert [failure.cost for failure in assets(histories)[0].current.failures] == [25, None]
    assert [(merged.row, merged.into_row) for merged in histories.report.merged] == [(2, 3), (4, 3)]


def test_a_repeated_row_costs_once():
    histories = read(HEADER, *[order(at(1), at(2), cost=10)] * 2)
    assert (assets(histories)[0].current.failures[0].cost, "duplicate_rows" in warned(histories)) == (
        10,
        True,
    )


@pytest.mark.parametrize(
    ("cost", "value", "code"),
    [(-4, None, "negative_cost"), (0, 0, "zero_cost"), ("ask", None, "unreadable_cost")],
)
def test_odd_costs(cost, value, code):
    histories = read(HEADER, order(at(1), cost=cost), order(at(2), cost=7))
    assert (assets(histories)[0].current.failures[0].cost, code in warned(histories)) == (value, True)


def test_a_log_without_ends_has_no_open_orders():
    histories = read("asset,date,status", "P1,2025-01-01,open", "P1,2025-01-01,", "P1,2025-01-03,open")
    assert (failures(histories), assets(histories)[0].down) == ([(None, None), (48, None)], False)
    assert "dates_only" in warned(histories)


@pytest.mark.parametrize(
    ("status", "down"), [("", True), ("INPRG", True), ("CLOSE", False), ("NOCO ORAS", False)]
)
def test_an_order_without_an_end_is_open_unless_closed(status, down):
    asset = assets(
        read(HEADER, order(at(1), at(2)), order(at(3), status=status), as_of=datetime(2025, 1, 4))
    )[0]
    assert (asset.down, asset.current.running_for) == (down, 0 if down else 24)


def test_an_order_left_open_does_not_swallow_later_failures():
    histories = read(HEADER, order(at(1)), order(at(1, 5), at(1, 6)), order(at(9, 6), at(9, 8)))
    assert (failures(histories), assets(histories)[0].down) == ([(None, None), (192, 2)], False)
    assert "Row 2." in warned(histories)["missing_end"]


def test_an_end_before_the_start_keeps_the_failure():
    histories = read(HEADER, order(at(2), at(1)))
    assert (failures(histories), assets(histories)[0].down) == ([(None, None)], False)
    assert "unusable_end" in warned(histories)


def test_a_planned_finish_does_not_close_an_open_order():
    header = "Equipment,Basic start date,Basic fin. date,System status"
    histories = read(header, "P1,2025-01-01,2025-01-02,TECO", "P1,2025-01-05,2025-03-01,REL PRC")
    assert (assets(histories)[0].down, histories.as_of.date()) == (True, date(2025, 1, 5))


def test_a_replacement_at_failure_and_a_planned_one():
    lines = [
        order(at(1), at(2)),
        order(at(4)),
        order(at(6), at(7), "Replacement", cost=9000),
        order(at(9), at(10), cost=5),
        order(at(13), kind="replacement"),
    ]
    asset = assets(read(HEADER, *lines, time_unit="days", as_of=datetime(2025, 1, 20)))[0]
    assert [(cycle.start_known, cycle.gaps, cycle.running_for) for cycle in asset.cycles] == [
        (False, (2,), 0),
        (True, (2,), 3),
        (True, (), 7),
    ]
    assert (asset.cycles[0].failures[-1].cost, asset.down) == (None, False)


def test_an_unfinished_replacement_leaves_the_asset_down():
    histories = read(HEADER, order(at(1), at(2)), order(at(4)), order(at(5), "", "replacement", "open"))
    assert (assets(histories)[0].down, skipped(histories)) == (True, {"replacement_not_done": (4,)})


def test_as_of_turns_the_log_back():
    histories = read(HEADER, order(at(3, 20), at(4, 2)), order(at(5), at(6)), as_of=date(2025, 1, 3))
    assert (assets(histories)[0].down, skipped(histories)) == (True, {"after_as_of": (3,)})


def test_only_finished_work_moves_the_end_of_the_log():
    histories = read(
        HEADER,
        order(at(1), at(2)),
        order(at(3), at(4), "PM", asset="P2"),
        order(at(20), "", "PM", "WSCH"),
        order(at(21), at(22), status="NOCO DLFL"),
    )
    assert [(asset.id, asset.current.running_for) for asset in assets(histories)] == [
        ("P1", 48),
        ("P2", None),
    ]
    assert skipped(histories) == {"preventive": (3, 4), "cancelled": (5,)}


def test_install_dates_start_the_first_cycle():
    histories = read("asset,date,installed", f"P1,{at(3)},{at(1)}", f"P2,,{at(2)}")
    assert [(asset.current.gaps, asset.current.running_for) for asset in assets(histories)] == [
        ((48,), 0),
        ((), 24),
    ]


def test_an_install_date_long_before_the_log_is_not_a_working_time():
    lines = "asset,date,installed", "P1,2025-01-01,2015-01-01", "P1,2025-02-01,2015-01-01"
    histories = read(*lines, time_unit="days")
    assert (assets(histories)[0].current.gaps, "installed_before_log" in warned(histories)) == ((31,), True)
    assert assets(read(*lines, time_unit="days", log_start=date(2015, 1, 1)))[0].current.gaps == (3653, 31)


def test_a_later_install_date_is_a_new_unit():
    histories = read("asset,date,installed", f"P1,{at(1)},{at(5)}", f"P1,{at(7)},{at(5)}")
    assert (failures(histories), "installed_after_failure" in warned(histories)) == ([(48, None)], True)


def test_asset_identity_and_groups():
    rows = ["p1,A,pumps", "P1,,Pumps", "007,A,", "7,A,", "X,A,fans", "X,B,fans"]
    histories = read("asset,site,group,date", *(f"{row},{at(day)}" for day, row in enumerate(rows, 1)))
    assert [(asset.id, asset.group) for asset in assets(histories)] == [
        ("007", None),
        ("7", None),
        ("A/X", "fans"),
        ("B/X", "fans"),
        ("P1", "Pumps"),
    ]


def typed(*codes, **options):
    return read(HEADER, *(order(at(day), kind=code) for day, code in enumerate(codes, 1)), **options)


def test_unknown_types_are_left_out_aloud():
    histories = typed("PM01", "PM01", "PM06", "Preventive maintenance")
    assert skipped(histories) == {"other_type": (4,), "preventive": (5,)}
    assert "'PM06' (1 row)" in warned(histories)["unknown_types"]
    assert "'PM01' (2 rows)" in warned(histories)["type_assumed"]


def test_a_single_unknown_type_is_the_repairs():
    histories = typed("ZM01", "ZM01", "PM")
    assert (len(failures(histories)), "'ZM01'" in warned(histories)["type_assumed"]) == (2, True)


def test_several_unknown_types_and_no_known_repair_need_the_caller():
    with pytest.raises(InputError, match=r"/corrective_codes.*'ZM02' \(2 rows\), 'ZM01'"):
        typed("ZM01", "ZM02", "ZM02")


def test_the_callers_codes_are_the_whole_list():
    histories = typed("PM01", "Z9", "Z1", corrective_codes=("z1", "Z2"), replacement_codes=("Z9",))
    assert (len(assets(histories)[0].cycles), skipped(histories)) == (2, {"other_type": (2,)})
    assert "'Z2'" in warned(histories)["code_not_found"]


@pytest.mark.parametrize(("flag", "left_out"), [("X", {"not_a_breakdown": (3,)}), ("", {})])
def test_the_breakdown_flag_counts_only_where_it_is_kept(flag, left_out):
    assert skipped(read("Equipment,date,Breakdown", f"P1,{at(1)},{flag}", f"P1,{at(2)},")) == left_out


def test_totals_and_shifted_rows_name_no_asset():
    histories = read("asset,date,cost", f"P1,{at(1)},5", f"P2,{at(2)},1,50", "Total,,5")
    assert [asset.id for asset in assets(histories)] == ["P1"]
    assert skipped(histories) == {"too_many_cells": (3,), "no_failure_time": (4,)}


def test_a_log_with_nothing_usable_says_why():
    with pytest.raises(InputError, match=r"/file.*cancelled"):
        read(HEADER, order(at(1), status="Cancelled"))


@given(st.lists(st.tuples(st.integers(0, 22), st.integers(1, 4)), min_size=1, max_size=8), st.randoms())
def test_outages_match_an_hour_by_hour_calendar_in_any_row_order(spans, random):
    calendar = "".join(
        "x" if any(0 <= hour - at < length for at, length in spans) else " " for hour in range(27)
    )
    lines = [
        order(at(1, hour), at(1 + (hour + length) // 24, (hour + length) % 24)) for hour, length in spans
    ]
    random.shuffle(lines)
    cycle = assets(read(HEADER, *lines))[0].current
    assert [failure.repair_time for failure in cycle.failures] == list(map(len, calendar.split()))
    assert list(cycle.gaps) == [len(gap) for gap in calendar.strip().split("x") if gap]


@given(
    st.lists(
        st.tuples(st.integers(1, 9), st.none() | st.integers(0, 3), st.sampled_from(["", "", "replacement"])),
        min_size=1,
        max_size=7,
    )
)
@example([(1, None, ""), (2, None, ""), (2, 0, "replacement")])
def test_histories_keep_their_promises(orders):
    lines = [order(at(day), "" if days is None else at(day + days), kind) for day, days, kind in orders]
    asset = assets(read(HEADER, *lines))[0]
    assert asset == assets(read(HEADER, *reversed(lines)))[0]
    assert all(gap > 0 for cycle in asset.cycles for gap in cycle.gaps)
    assert all((cycle.running_for or 0) >= 0 for cycle in asset.cycles)
    assert not asset.down or asset.current.failures[-1].repair_time is None


def test_an_open_order_that_ends_after_all_else_is_not_done():
    lines = HEADER, order(at(1), at(2), status="CLOSE"), order(at(3), at(30), status="INPRG")
    histories = read(*lines)
    assert (assets(histories)[0].down, histories.as_of.day) == (True, 3)
    assert "Row 3." in warned(histories)["open_with_end"]
    # Once that end is known to be past, only the paperwork is open.
    assert failures(read(*lines, as_of=datetime(2025, 1, 31))) == [(None, 24), (24, 27 * 24)]
    assert failures(read(*lines, order(at(31), at(31, 1))))[1] == (24, 27 * 24)


def test_a_scheduled_replacement_does_not_make_the_asset_new():
    histories = read(HEADER, order(at(1), at(2)), order(at(20), at(21), "replacement", status="WAPPR"))
    assert (len(assets(histories)[0].cycles), histories.as_of.day) == (1, 2)
    assert skipped(histories) == {"replacement_not_done": (3,)}


def test_a_status_that_is_always_open_leaves_the_ends_alone():
    assert not assets(read(HEADER, order(at(1), at(2), status="REL"), order(at(3), at(4), status="REL")))[
        0
    ].down


@pytest.mark.parametrize("header", ["repair_end", "Returned to service", "repairCompletedAt"])
def test_plain_names_for_the_end_of_a_repair(header):
    assert failures(read(f"asset,failed_at,{header}", f"P1,{at(1)},{at(1, 5)}")) == [(None, 5)]
