"""Simulated logs that are easy to misread. Three machines each fail every 30 days, for 4 hours, at 100."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.records.logs import assets, read, skipped, warned
from wearline.records import histories_from_rows
from wearline.tables.columns import UnsettledColumnsError

IDS = ("K-11", "K-12", "K-13")
FAILURES = 24


def log(header, cells=lambda start, number: "", ids=IDS):
    """`cells` gives what follows the id and the start in each row."""
    starts = [datetime(2023, 1, 1, 6) + timedelta(10 * number) for number in range(FAILURES)]
    rows = (f"{ids[at % len(ids)]};{start};{cells(start, at)}".rstrip(";") for at, start in enumerate(starts))
    return header, *rows


def same(text):
    return lambda start, number: text


def in_turn(*texts):
    return lambda start, number: texts[number % len(texts)]


def repair_times(histories):
    return [None if np.isnan(hours) else hours for hours in histories.failures.repair_time.tolist()]


@pytest.mark.parametrize(
    "header", ["Matériel", "tool_id", "Equipment description", "Work center", "Description"]
)
def test_ids_under_a_doubtful_header_are_asked_about(header):
    with pytest.raises(UnsettledColumnsError) as refusal:
        read(*log(f"{header};Date"))
    assert refusal.value.fields[0].candidates == (header,)


def test_a_quoted_header_over_few_ids():
    rows = (f"{name},2025-0{month}-01" for month, name in enumerate("AAAB", 1))
    assert read('"Ops\' ""tag"", n°",failed_at', *rows).assets.id == ["A", "B"]


def test_an_empty_asset_column_is_asked_about():
    with pytest.raises(UnsettledColumnsError, match="/columns/asset"):
        read(*log("Equipment;Date", ids=("",)))


def test_sentences_and_priorities_are_no_assets():
    rows = (f"2025-01-{day};the belt came off again {day};P{day % 2}" for day in range(10, 20))
    assert len(read("Date;What happened;Priority", *rows).assets.id) == 1


@pytest.mark.parametrize(
    ("header", "cells", "ids"),
    [
        ("Vehicle;Date;Plate", in_turn("AB 1", "AB 2", "AB 3"), ("Transit",)),
        ("Equipment;Date;Plant", in_turn("North", "South"), ("P-101", "P-102", "P-103")),
        ("Equipment;Date;Remark", in_turn("seal leak", "routine inspection"), IDS),
        ("Equipment;Date;Year built", same("ca. 1998"), IDS),
        ("Equipment;Date;Labour cost;Crane hire cost", same("60;40"), IDS),
    ],
)
def test_an_unused_column_that_would_matter_is_named(header, cells, ids):
    assert header.split(";")[-1] in warned(read(*log(header, cells, ids)))["column_unsettled"]


@pytest.mark.parametrize(
    ("header", "repair", "planned"),
    [
        ("Reason", "Hydraulic leak", "Preventive check"),
        ("Nature", "Dépannage", "Visite préventive"),
        ("Grund", "nicht geplant", "geplant"),
        ("Reason", "Un-planned stop", "Planned stop"),
        ("Motivo", "Não planejada", "Planejada"),
        ("WO type", "1-Corrective", "2-Preventive"),
        ("Maint. strategy", "BM", "PM"),
    ],
)
def test_planned_work_in_longer_words(header, repair, planned):
    histories = read(*log(f"Asset;Date;{header}", in_turn(repair, planned)))
    assert skipped(histories) == {"preventive": tuple(range(3, FAILURES + 2, 2))}


@pytest.mark.parametrize(
    ("status", "left"), [("Not cancelled", 24), ("Can not reproduce", 24), ("Cancelled - not needed", 12)]
)
def test_a_negated_status_cancels_nothing(status, left):
    assert len(read(*log("Asset;Date;Status", in_turn("Closed", status))).failures.gap) == left


def test_rows_for_running_again_are_doubted_and_can_be_left_out():
    lines = log("Asset;Timestamp;State", in_turn("DOWN", "UP"))
    warning = read(*lines).report.warnings[0]
    assert (warning.code, warning.severity) == ("state_changes", "serious")
    assert warning.remedy == {"columns": {"type": "State"}, "corrective_codes": ["DOWN"]}
    assert len(read(*lines, columns={"type": "State"}, corrective_codes=("DOWN",)).failures.gap) == 12


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Duration (mm:ss)", same("240:00")),
        ("duration_ms", same("14400000")),
        ("Dauer", same("3 Std. 60 Min.")),
        ("Downtime;Downtime unit", in_turn("240;MIN", "4;H")),
        ("Breakdown dur.;Unit", same("240;MIN")),
        ("AUSZT;Unit", same("14400;H")),
    ],
)
def test_the_unit_of_downtime(header, cells):
    assert repair_times(read(*log(f"Equipment;Start;{header}", cells))) == [4] * FAILURES


def test_a_unit_that_is_not_understood_is_warned_of():
    assert "downtime_unit_assumed" in warned(read(*log("Asset;Start;Duration (shifts)", same("2"))))


@pytest.mark.parametrize(("header", "days"), [("Reported;Closed", 2), ("Start;Finish", 45)])
def test_a_downtime_column_beats_the_wait_for_closure(header, days):
    lines = log(
        f"Asset;{header};Downtime (h)", lambda start, at: f"{start + timedelta(days)};{4 if at else ''}"
    )
    histories = read(*lines)
    assert (repair_times(histories), "downtime_is_waiting" in warned(histories)) == ([None] + [4] * 23, True)
    assert repair_times(read(*lines, trust=("downtime_is_waiting",)))[0] >= 24 * days


def test_a_duration_may_be_a_backlog_too():
    assert repair_times(read(*log("Asset;Reported;Duration (days)", same("45")))) == [None] * FAILURES
    assert repair_times(read(*log("Asset;Reported;Duration (days)", same("20")))) == [480] * FAILURES


def test_orders_closed_together_long_after():
    lines = log(
        "Asset;Failed;Restored",
        lambda start, at: "2023-09-01 12:00" if at in (0, 19) else start + timedelta(hours=4),
    )
    assert sorted(repair_times(read(*lines)), key=bool) == [None] * 2 + [4] * 22


def test_one_outage_that_outweighs_all_others_is_kept_and_named():
    histories = read(
        *log("Asset;Failed;Restored", lambda start, at: start + timedelta(365 * (at == 23), 14400))
    )
    assert repair_times(histories)[-1] == 365 * 24 + 4
    assert "Row 25." in warned(histories)["dominant_outages"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Internal cost;External cost", "70;30"),
        ("Labour cost;Parts cost;Other costs", "50;30;20"),
        ("Labour cost;Parts cost;Total cost", "70;30;0,00"),
        ("Labour cost;Parts cost;Total cost YTD", "70;30;900"),
        ("Parts;Labor;Total", "70;30;100"),
        ("Importe", "100"),
        ("Kosten", "100,-"),
    ],
)
def test_the_whole_cost_is_read(header, cells):
    assert read(*log(f"Asset;Date;{header}", same(cells))).failures.cost.tolist() == [100] * FAILURES


def test_costs_that_may_not_mean_what_they_seem():
    assert "costs_in_thousands" in warned(read(*log("Asset;Date;Cost (k€)", same("0,1"))))
    assert "mixed_currencies" in warned(read(*log("Asset;Date;Cost;Currency", in_turn("100;EUR", "100;JPY"))))
    header, *rows = log("Asset;Date;Total cost;Task", lambda start, at: f"{100 + at};a")
    assert "repeated_costs" in warned(read(header, *rows, *(f"{row}b" for row in rows)))


@pytest.mark.parametrize("placeholder", ["0.0", "#", "SHOP", "MISC-01", "NON-ASSET", "N/D"])
def test_more_placeholders(placeholder):
    assert read(*log("Asset;Date", ids=(*IDS, *[placeholder] * 3))).assets.id == list(IDS)


def test_a_pool_among_other_names_is_real():
    assert read(*log("Asset;Date", ids=("Gym", "Office", *["Pool"] * 4))).assets.id == [
        "Gym",
        "Office",
        "Pool",
    ]


def test_one_id_spelled_in_several_ways():
    assert read(*log("Asset;Date", ids=("12", "12.0", "12.1"))).assets.id == ["12", "12.1"]
    assert "'012'" in warned(read(*log("Asset;Date", ids=("12", "012"))))["padded_ids"]


def test_a_log_that_is_mostly_unusable_is_serious():
    warning = read(*log("Asset;Date", ids=("K-11", "", ""))).report.warnings[0]
    assert (warning.code, warning.severity) == ("rows_unusable", "serious")


@pytest.mark.parametrize(
    ("logged", "listed"),
    [("{}.0", "{}"), ("{}", "{}.0"), ("{}.0", "000{}"), ("'00{}", "{}"), ("P{}", "p-0{}")],
)
def test_ids_join_whatever_their_padding(logged, listed):
    register = "Asset;Installed", *(f"{listed.format(number)};Mar 2015" for number in (11, 12, 13))
    histories = read(*log("Asset;Date", ids=(logged.format(11), logged.format(12))), register=register)
    assert [asset.current.born for asset in assets(histories)] == ["2015-03-01"] * 3


@pytest.mark.parametrize(
    ("status", "is_retired"),
    [("Not retired", False), ("To be replaced", False), ("Retired - not in use", True), ("Cancelled", True)],
)
def test_a_retirement_that_has_not_happened(status, is_retired):
    register = "Asset;Status", f"K-11;{status}", "K-12;Active", "K-13;Sold"
    assert read(*log("Asset;Date"), register=register).assets.retired.tolist() == [is_retired, False, True]


@pytest.mark.parametrize(("header", "cell"), [("Vanaf", "2015"), ("Year built", "98"), ("Status", "R")])
def test_a_registers_unused_columns_are_named(header, cell):
    register = f"Asset;{header}", *(f"{name};{cell}" for name in IDS)
    assert header in warned(read(*log("Asset;Date"), register=register))["column_unsettled"]


def test_readings_with_their_unit():
    histories = read(*log("Truck;Date;Odometer", lambda start, at: f"{1000 * (at + 1):,} km"))
    assert assets(histories)[0].current.use == list(range(1000, 24000, 3000))


def test_odoos_machines_of_one_name_stay_apart():
    links = [4, "Drill"], [7, "Drill"], [9, "Saw"]
    histories = histories_from_rows([{"equipment_id": link, "request_date": "2025-01-01"} for link in links])
    assert histories.assets.id == ["Drill (4)", "Drill (7)", "Saw"]


def test_saps_odata_orders():
    order = {"MaintenanceOrder": "4000001", "MaintenanceOrderType": "PM01", "Equipment": "K-11"}
    order |= {
        "MaintOrdBasicStartDate": "/Date(1735689600000)/",
        "MaintOrdBasicEndDate": "/Date(1735776000000)/",
    }
    histories = histories_from_rows([order, order | {"MaintenanceOrderType": "ZM09"}])
    assert (repair_times(histories), skipped(histories)) == ([24], {"other_type": (2,)})
