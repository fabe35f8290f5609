"""Simulated rows under the names that each system uses. Expected values are read off the rows."""

import pytest
from pydantic import ValidationError

from tests.records.logs import assets, at, failures, read, skipped, warned
from wearline.limits import Limits
from wearline.operations.advice.reading import read_rows
from wearline.operations.advice.reading_schema import LogFields
from wearline.records import layouts

ROWS = [{"asset": "P1", "failed_at": at(day)} for day in (1, 2, 3)]


def sent(work_orders, **fields):
    return read_rows(LogFields(work_orders=work_orders, **fields), Limits())


@pytest.mark.parametrize(
    ("reply", "more"),
    [
        ({"d": {"results": ROWS}}, {"d": {"results": ROWS, "__next": "more"}}),
        ({"d": {"results": ROWS, "__count": "3"}}, {"d": {"results": ROWS, "__count": "4"}}),
        ({"value": ROWS}, {"value": ROWS, "@odata.nextLink": "more"}),
        ({"member": ROWS}, {"member": ROWS, "responseInfo": {"nextPage": {"href": "more"}}}),
        ({"rows": ROWS, "total": 3}, {"rows": ROWS, "total": 9}),
        ({"message": ROWS}, {"data": (ROWS * 7)[:20]}),
    ],
)
def test_replies_and_their_further_pages(reply, more):
    assert (len(failures(sent(reply))), "more_pages" in warned(sent(reply))) == (3, False)
    assert "more_pages" in warned(sent(more))
    assert "more_pages" in warned(sent(ROWS, assets=more))
    assert "more_pages" not in warned(sent([more, {"value": ROWS}]))


def test_a_row_with_a_list_of_its_own_is_no_page():
    assert len(failures(sent([row | {"data": [{"part": 1}]} for row in ROWS]))) == 3


@pytest.mark.parametrize(
    "reply", [{"error": {"message": "denied"}}, {"value": []}, {"value": [3]}, {"value": [{"cost": [1]}]}]
)
def test_a_reply_without_usable_rows_is_refused(reply):
    with pytest.raises(ValidationError, match="work_orders"):
        LogFields(work_orders=reply)


def test_sap_stores_seconds_and_deletes_by_phase():
    notice = {"MaintenanceNotification": "1", "TechnicalObject": "P1", "MaintObjDowntimeDurationUnit": "H"}
    notice |= {"MaintObjectDowntimeDuration": "7200.00", "__metadata": {"id": "x", "type": "y"}}
    log = sent(
        [
            notice | {"MalfunctionStartDate": at(day), "NotifProcessingPhase": phase}
            for day, phase in ((1, "4"), (2, "5"))
        ]
    )
    assert (log.report.layout, failures(log), skipped(log)) == ("sap", [(None, 2)], {"cancelled": (2,)})


def test_saps_system_status_in_odata():
    log = sent(
        [
            {
                "MaintenanceOrder": "1",
                "Equipment": "P1",
                "MalfunctionStartDate": at(day),
                "SystemStatusText": text,
            }
            for day, text in ((1, "TECO CNF"), (2, "CRTD DLFL"))
        ]
    )
    assert skipped(log) == {"cancelled": (2,)}


def test_erpnexts_child_rows_and_categories():
    lines = [f"A1,{at(1)},Completed,bolt", ",,,nut", ",,,seal", ",,,oil", f"A1,{at(5)},Completed,bolt"]
    register = ("name,asset_type,asset_category", "A1,Existing Asset,Pumps")
    log = read("Asset,Failure Date,Repair Status,Item (Stock Items)", *lines, register=register)
    assert (skipped(log), set(warned(log)), assets(log)[0].group) == (
        {"not_data": (3, 4, 5)},
        {"dates_only"},
        "Pumps",
    )


def test_snipe_its_objects():
    def order(day, kind):
        start = {"date": f"2025-01-0{day}", "formatted": f"0{day}/01/2025"}
        asset = {"id": 7, "name": "Laptop", "asset_tag": "T1", "deleted_at": None}
        return {
            "id": day,
            "asset": asset,
            "asset_maintenance_type": kind,
            "start_date": start,
            "cost": "1,200.00",
        }

    log = sent({"total": 3, "rows": [order(1, "Repair"), order(2, "Upgrade"), order(3, "Maintenance")]})
    assert (log.report.layout, log.assets.id, log.failures.cost.tolist()) == ("snipe-it", ["T1"], [1200])
    assert skipped(log) == {"preventive": (2, 3)}


def test_a_request_in_odoos_scrap_stage_retires_its_machine():
    log = read("Ausrüstung,Anfragedatum,Phase", f"P1,{at(1)},Ausschuss", f"P2,{at(2)},Repariert")
    assert log.assets.retired.tolist() == [True, False]


def test_a_rule_holds_only_for_its_own_system():
    lines = f"P1,{at(1)},2,Y,5", f"P1,{at(2)},2,Y,5"
    log = read("asset,failed_at,Duration,Archive,asset_type", *lines)
    assert (log.report.layout, failures(log), assets(log)[0].group) == (None, [(None, 2), (22, 2)], "5")


def test_a_new_system_takes_no_code(monkeypatch):
    columns = {
        "id": {"headers": ["ZQ1"], "read_as": "asset"},
        "stop": {"headers": ["ZQ2"], "read_as": "downtime (min)"},
    }
    monkeypatch.setitem(
        layouts.LAYOUTS, "acme", {"orders": [{"needs": [["id", "stop"]], "columns": columns}]}
    )
    log = read("ZQ1,date,ZQ2", f"P1,{at(1)},90")
    assert (log.report.layout, failures(log)) == ("acme", [(None, 1.5)])


def test_a_ruled_line_under_odoos_equipment_is_no_machine():
    register = "Equipment Name,Serial Number,Effective Date", "Pump,S1,2020-01-01", "```"
    assert read("asset,date", f"Pump/S1,{at(1)}", register=register).assets.id == ["Pump/S1"]


def test_either_saps_phase_or_its_status_deletes():
    states = ("NOCO", 4), ("NOCO DLFL", 4), ("XXXX", 5), ("XXXX", 4)
    rows = (f"P1,2025-01-1{at},{status},{phase}" for at, (status, phase) in enumerate(states))
    histories = read("TechnicalObject,MalfunctionStartDate,SystemStatusText,NotifProcessingPhase", *rows)
    assert histories.failures.row.tolist() == [2, 5]
