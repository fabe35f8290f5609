"""Headers as people and systems write them. Each case says which column a person would take."""

from datetime import UTC, date, datetime, time, timedelta

import pytest
from fastapi.testclient import TestClient
from hypothesis import given
from hypothesis import strategies as st

from tests.records.logs import assets, at, failures, read, skipped, warned
from tests.refusals import answers_at_least, may_be_refused
from tests.tables.workbooks import with_parts, workbook
from wearline.api.app import create_app
from wearline.operations.advice.reading_schema import LogFields
from wearline.records import ReadingOptions, histories_from_file, histories_from_rows
from wearline.tables.columns import UnsettledColumnsError

FIELDS = ("asset", "failed_at", "restored_at", "type", "cost")
ROWS = (f"P1;{at(1)};{at(1, 4)};corrective;5", f"P2;{at(2)};{at(2, 4)};preventive;7")


@pytest.mark.parametrize(
    "header",
    [
        "machineID;faultOccurredAt;resolvedAt;workType;totalCostUSD",
        "EQ_EQUIP_NO;DATETIME_OUT_SERVICE;DATETIME_IN_SERVICE;JOB_TYPE;TOTAL_COST",
        "Anlagen-Nr.;Ausfalldatum;Behoben am;Art der Wartung;Gesamtkosten",
        "Maschinennummer;Stillstand von;Stillstand bis;Instandhaltungsart;Reparaturkosten (EUR)",
        "N° équipement;Date de la panne;Date de remise en service;Type de maintenance;Coût total",
        "Code machine;Début de l'arrêt;Fin de l'arrêt;Nature;Coût",
        "Código de equipo;Fecha de avería;Fecha de cierre;Tipo de mantenimiento;Coste total",
        "Máquina;Fecha inicio;Fecha fin;Tipo;Costo",
        "Equipamento;Data da falha;Data de conclusão;Tipo de manutenção;Custo total",
        "Ativo;Início da parada;Fim da parada;Motivo;Custo",
        "Fleet No;Date In Shop;Date Completed;Reason;Repair cost",
        "Unit #;start_time;stop_time;Repair Class;Total $",
        "Turbine;Time on;Time off;Stop category;Cost",
        "Truck #;Breakdown Date;Back in service;Planned/Unplanned;Total amount",
        "spi:assetnum;spi:reportdate;spi:actfinish;spi:worktype;spi:acttotalcost",
    ],
)
def test_headers_by_their_words(header):
    histories = read(header, *ROWS)
    assert histories.report.columns == dict(zip(FIELDS, header.split(";"), strict=True))
    assert (failures(histories), skipped(histories)) == ([(None, 4)], {"preventive": (3,)})
    assert assets(read(header, *ROWS, columns=histories.report.columns)) == assets(histories)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Notification", "10004711"),
        ("Notification", "1000471100"),
        ("Request", "45001"),
        ("WO #", "1200"),
        ("failure", "part2"),
        ("Failure code", "20250101"),
        ("Status date", at(9)),
        ("Warranty end", at(9)),
        ("Lease end", at(9)),
        ("Target finish", at(9)),
        ("Cost centre", "4711"),
        ("Estimated cost", "12"),
        ("Labor hours", "3"),
        ("Meter ID", "17"),
        ("Reason", "Lubrication"),
        ("Break type", "Service"),
        ("Archived", "TRUE"),
    ],
)
def test_columns_that_only_look_like_a_field(header, cell):
    histories = read(f"{header},asset,date", f"{cell},P1,{at(1)}", f"{cell},P1,{at(2)}")
    assert histories.report.columns == {"asset": "asset", "failed_at": "date"}


def test_a_fuller_header_beats_the_bare_name_of_the_field():
    columns = read("asset,date,type,work type", f"P1,{at(1)},pump,CM").report.columns
    assert columns["type"] == "work type"


def test_guesses_are_warned_of():
    histories = read("Objet suivi,Wann", *(f"K{day % 2},{at(day)}" for day in range(1, 7)))
    assert "'Wann' as the time of failure; 'Objet suivi' as the asset" in warned(histories)["column_guessed"]


def test_every_unsettled_field_comes_at_once_with_its_candidates():
    log = f"Truck,Trailer,Date A,Date B,Note\nT1,R1,{at(1)},{at(2)},x\nT2,R1,{at(3)},{at(5)},y"
    with TestClient(create_app()) as client:
        form = {"replacement_cost": 1, "columns": '{"cost": "Notes"}'}
        response = client.post("/v1/advice/upload", files={"file": log}, data=form)
    problem = response.json()
    assert (response.status_code, problem["headers"]) == (
        422,
        ["Truck", "Trailer", "Date A", "Date B", "Note"],
    )
    assert {pointer: set(headers) for pointer, headers in problem["candidates"].items()} == {
        "/columns/cost": {"Note"},
        "/columns/asset": {"Truck", "Trailer"},
        "/columns/failed_at": {"Date A", "Date B"},
    }
    assert [error["pointer"] for error in problem["errors"]] == list(problem["candidates"])


def test_a_tie_for_an_optional_field_uses_neither():
    histories = read("asset,date,Downtime A,Downtime B", f"P1,{at(1)},2,3")
    assert (failures(histories), "column_unsettled" in warned(histories)) == ([(None, None)], True)


def test_one_machine_needs_no_asset_column():
    lines = "Start,End,Message", f"{at(1)},{at(1, 2)},trip", f"{at(2)},{at(2, 3)},leak"
    assert (failures(read(*lines)), list(warned(read(*lines)))) == (
        [(None, 2), (22, 3)],
        ["one_asset_assumed"],
    )
    assert warned(read(*lines, columns={"asset": None})) == {}
    with pytest.raises(UnsettledColumnsError, match="/columns/asset"):
        read("Start,Halle", f"{at(1)},Nord", f"{at(2)},Süd")


@pytest.mark.parametrize(
    ("header", "repair", "planned"),
    [
        ("preventive", "FALSE", "TRUE"),
        ("is_planned", "0", "1"),
        ("Geplant", "nein", "ja"),
        ("Work type", "Corrective - electrical", "PM service"),
        ("reason", "Under Investigation", "Access Improvements"),
        ("reason", "Lack of maintenance", "Planned repair"),
        ("IEC category", "Forced outage", "Scheduled Maintenance"),
        ("Sparte", "Corrective", "Preventive"),
    ],
)
def test_planned_work_as_a_flag_a_type_or_a_reason(header, repair, planned):
    histories = read(f"asset,date,{header}", f"P1,{at(1)},{repair}", f"P1,{at(2)},{planned}")
    assert skipped(histories) == {"preventive": (3,)}


def test_a_control_systems_warnings_are_no_stops():
    histories = read("turbine,start,status", f"T1,{at(1)},Stop", f"T1,{at(2)},Warning")
    assert (skipped(histories), histories.report.skipped[0].reason) == (
        {"not_a_stop": (3,)},
        "not_a_breakdown",
    )


@pytest.mark.parametrize(
    "duration", ["30:00", "1 days 06:00:00.000000000", "1.06:00:00", "1800 min", "P1DT6H"]
)
def test_an_end_and_a_duration_give_the_start(duration):
    histories = read("asset,actual_finish,duration", f"P1,{at(2, 6)},{duration}", f"P1,{at(9, 6)},{duration}")
    assert failures(histories) == [(None, 30), (138, 30)]
    assert histories.failures.failed_at[0] == datetime(2025, 1, 1, tzinfo=UTC).timestamp()


def test_one_date_with_two_times_of_day():
    lines = "Machine,Date,Start time,End time", "M1,2025-01-01,08:00,09:30", "M1,2025-01-02,23:00,01:00"
    assert failures(read(*lines)) == [(None, 1.5), (37.5, 2)]


def test_an_estimated_return_is_not_the_end_of_the_log():
    lines = "lift,out_of_service,estimated_return", f"L1,{at(1)},{at(2)}", f"L1,{at(3)},{at(30)}"
    assert (read(*lines).as_of.day, assets(read(*lines))[0].down) == (3, True)


def test_several_costs_add_up():
    lines = "asset,date,LABOR_COST,PARTS_COST,Crane", f"P1,{at(1)},200,50,7", f"P1,{at(2)},,30,"
    assert read(*lines).failures.cost.tolist() == [250, 30]
    named = read(*lines, columns={"cost": ["LABOR_COST", "Crane"]})
    assert (named.failures.cost[0], named.report.columns["cost"]) == (207, "LABOR_COST + Crane")
    assert read(*lines, columns=named.report.columns).failures.cost[0] == 207


@pytest.mark.parametrize("cell", ["#N/A", "#VALUE!", "########"])
def test_an_error_cell_is_unknown_not_open(cell):
    rows = [["asset", "start", "end"], ["P1", at(1), at(2, 5)], ["P1", at(3, 1), cell]]
    for content in (workbook(Log=rows), "\n".join(map(",".join, rows)).encode()):
        histories = histories_from_file(content)
        assert (assets(histories)[0].down, list(warned(histories))) == (False, ["unusable_end"])


def test_workbook_times_of_a_day_or_more():
    """Their format is h:mm, so they arrive as dates in 1900."""
    header = ["asset", "Failure date", "Failure time", "Downtime"]
    rows = [["P1", date(2025, 1, 1), time(6), time(18)], ["P1", date(2025, 1, 4), time(3), time(9)]]

    def lengthen(parts):
        sheet = parts["xl/worksheets/sheet1.xml"]
        parts["xl/worksheets/sheet1.xml"] = sheet.replace(b">0.125<", b">1<").replace(b">0.375<", b">2.25<")

    assert failures(histories_from_file(with_parts(workbook(Log=[header, *rows]), lengthen))) == [
        (None, 18),
        (72, 54),
    ]


def from_api(*rows, **options):
    return histories_from_rows(LogFields(work_orders=list(rows)).work_orders, ReadingOptions(**options))


def test_sap_odata():
    def notification(day, **changes):
        midnight = f"/Date({int(datetime(2025, 1, day, tzinfo=UTC).timestamp())}000)/"
        return {
            "__metadata": {"type": "API_MAINTNOTIFICATION.MaintenanceNotificationType"},
            "MaintenanceNotification": f"1000000{day}",
            "NotificationType": "M2",
            "NotificationCreationDate": midnight,
            "MalfunctionStartDate": midnight,
            "MalfunctionStartTime": "PT08H00M00S",
            "MalfunctionEndDate": midnight,
            "MalfunctionEndTime": "PT12H00M00S",
            "RequiredEndDate": "/Date(1893456000000)/",
            "MaintenanceObjectIsDown": True,
            "SuperiorTechnicalObject": "1",
            "TechnicalObject": "000210100001",
            "FunctionalLocation": "1010-LINE1",
            "MaintObjectDowntimeDuration": "4.00",
            "MaintObjDowntimeDurationUnit": "H",
            "IsDeleted": False,
        } | changes

    changes = {}, {"MaintenanceObjectIsDown": False}, {"IsDeleted": True}, {}
    histories = from_api(
        *(notification(day, **one) for day, one in enumerate(changes, 1)), time_zone="Asia/Tokyo"
    )
    assert (histories.assets.id, failures(histories)) == (["000210100001"], [(None, 4), (68, 4)])
    assert histories.as_of == datetime(2025, 1, 4, 12, tzinfo=UTC) - timedelta(hours=9)


def test_maximo_oslc():
    order = {
        "spi:assetnum": "P1",
        "spi:worktype": "CM",
        "spi:status": "COMP",
        "spi:status_description": "Done",
    }
    order |= {"spi:reportdate": "2025-01-01T08:00:00-05:00", "spi:actfinish": "2025-01-01T10:00:00-05:00"}
    order |= {"spi:targcompdate": "2025-03-01T00:00:00-05:00", "spi:actlabhrs": 9.0, "downtime": True}
    order |= {"spi:actlabcost": 10.0, "spi:actmatcost": 5.0, "spi:actservcost": 1.0, "spi:estlabcost": 99.0}
    histories = from_api(order)
    assert (failures(histories), histories.failures.cost.tolist()) == ([(None, 2)], [16])


def test_odoo():
    request = {"equipment_id": [4, "P1"], "category_id": [1, "Pumps"], "stage_id": [3, "Repaired"]}
    request |= {"request_date": at(1), "close_date": at(2), "create_date": at(5), "duration": 3.0}
    histories = from_api(request | {"archive": False}, request | {"archive": True, "close_date": False})
    assert (histories.assets.group, failures(histories)) == (["Pumps"], [(None, 24)])
    assert skipped(histories) == {"cancelled": (2,)}


def test_erpnext():
    repair = {"asset": "ACC-ASS-1", "asset_name": "Pump", "failure_date": at(1), "completion_date": at(1, 2)}
    repair |= {"repair_status": "Completed", "cost_center": "Main", "repair_cost": 4, "total_repair_cost": 6}
    histories = from_api(*(repair | {"docstatus": state} for state in (1, 2)))
    assert (histories.failures.cost.tolist(), skipped(histories)) == ([6], {"cancelled": (2,)})


def test_erpnexts_template_with_the_date_order_that_it_declares():
    histories = read(
        "Data Import Template",
        "Table:,Asset Repair",
        "Column Labels:,ID,Asset,Failure Date",
        "Column Name:,name,asset,failure_date",
        "Mandatory:,Yes,Yes,Yes",
        "Info:,,Valid Asset,mm-dd-yyyy",
        "Start entering data below this line",
        ',"""R-1""",P1,02-01-2025 08:00:00',
    )
    assert (histories.assets.id, histories.as_of.month, histories.report.rows_read) == (["P1"], 2, 1)


WORDS = st.sampled_from(
    [
        "asset",
        "id",
        "date",
        "time",
        "start",
        "end",
        "failure",
        "cost",
        "type",
        "status",
        "down",
        "meter",
        "(h)",
        "1",
        "ß",
        "日",
    ]
)


@answers_at_least(0.5)
@given(
    st.lists(
        st.tuples(
            st.lists(WORDS | st.text(max_size=4), max_size=3).map(" ".join),
            st.sampled_from(["", "P1", at(1), "08:00", "12", "x", "1965", "PM", "#REF!"]),
        ),
        max_size=7,
    )
)
def test_any_headers_are_read_or_refused(columns):
    row = dict(columns)
    with may_be_refused():
        report = histories_from_rows([{"failed_at": at(2)} | row] * 2).report
        assert report.rows_used + report.rows_merged + report.rows_skipped == 2
        assert len(set(report.columns.values())) == len(report.columns)
