"""Columns that could be taken for others, or overlooked. The logs are those of `test_misreadings`."""

from datetime import timedelta

import pytest

from tests.records.logs import assets, read, warned
from tests.records.test_misreadings import FAILURES, IDS, in_turn, log, repair_times, same
from wearline.errors import InputError
from wearline.tables.columns import UnsettledColumnsError

REPAIR = timedelta(hours=4)


def ends(start, number):
    return start + REPAIR


def doubts(histories):
    return warned(histories).get("column_unsettled", "")


def test_times_in_the_morning_are_no_dates():
    rows = (f"K-1;{day}.01.2025;04:{day}:00;{day}.01.2025;08:{day}:00" for day in range(13, 19))
    histories = read("Equipment;Notif. date;Notif. time;Completn date;Completion time", *rows)
    assert repair_times(histories) == [4] * 6


@pytest.mark.parametrize("start", ["Out of service", "Date opened", "Failure date"])
def test_a_return_to_service_is_no_new_unit(start):
    lines = log(f"Asset;{start};In service;Finished", lambda at, _: f"{at + REPAIR};{at + 2 * REPAIR}")
    histories = read(*lines)
    assert (repair_times(histories), len(histories.units.asset)) == ([4] * FAILURES, len(IDS))


def test_parts_put_in_service_before_each_failure_were_installed_then():
    histories = read(*log("Asset;Failure date;In service", lambda at, _: at - timedelta(20)))
    assert histories.report.columns["installed_at"] == "In service"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Down since;Repaired on", ends),
        ("Alarm on;Alarm off", ends),
        ("Downtime from;Downtime till", ends),
        ("DT_OUT_OF_SVC;DT_BACK_IN_SVC", ends),
        ("Date;DT (mins)", same("240")),
        ("Date;Outage", same("0 days 04:00:00")),
    ],
)
def test_repair_times_are_found(header, cells):
    assert repair_times(read(*log(f"Asset;{header}", cells))) == [4] * FAILURES


@pytest.mark.parametrize(
    ("header", "cells", "named"),
    [
        ("Date in;Date out", ends, "'Date out' may hold the end"),
        ("Withdrawn;Repaired", ends, "'Withdrawn'"),
        ("Date;Tiempo (min)", same("240"), "'Tiempo (min)' may hold the downtime"),
        ("Date;Charge", same("100"), "'Charge' may hold a cost"),
        ("Date;Repair cost;Parts cost", same("60;40"), "'Parts cost' may hold a cost"),
        ("Date;Labor;Parts", same("60;40"), "'Labor', 'Parts' may hold a cost"),
    ],
)
def test_an_unused_time_or_cost_is_named(header, cells, named):
    assert named in " ".join(warned(read(*log(f"Asset;{header}", cells))).values())


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Cost;Labour cost;Parts cost", same("100;60;40")),
        ("Labour hours", same("2")),
        ("Warranty", in_turn("Y", "N")),
        ("Emergency", same("Y")),
        ("Shift", in_turn("AM", "PM")),
        ("Run type", in_turn("School AM run", "School PM run")),
        ("Line", in_turn("red", "blue")),
    ],
)
def test_harmless_columns_change_nothing(header, cells):
    histories = read(*log(f"Asset;Date;{header}", cells))
    assert (len(histories.failures.gap), doubts(histories)) == (FAILURES, "")


def test_an_amount_in_portuguese_is_the_cost():
    assert read(*log("Máquina;Data;Valor (R$)", same("100"))).failures.cost.tolist() == [100] * FAILURES


@pytest.mark.parametrize(
    ("header", "failure", "other", "field"),
    [
        ("PMNUM", "", "1004", "preventive"),
        ("Routine", "no", "yes", "preventive"),
        ("Emergency", "Y", "N", "breakdown"),
        ("Work done", "Repair", "Painting", "type"),
    ],
)
def test_a_column_that_sets_orders_apart_is_named_and_can_be_used(header, failure, other, field):
    lines = log(f"Asset;Date;{header}", in_turn(failure, other))
    assert repr(header) in doubts(read(*lines))
    settled = read(*lines, columns={field: header})
    assert (len(settled.failures.gap), doubts(settled)) == (FAILURES / 2, "")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Inicio de avería;Parada", in_turn("X", "")),
        ("Fecha;Tipo de detención", in_turn("Imprevisto", "Programado")),
        ("Date;Type;PPM/UPM", in_turn("Office;UPM", "Office;PPM", "Lab;UPM", "Lab;PPM")),
    ],
)
def test_every_second_order_is_no_failure(header, cells):
    assert len(read(*log(f"Asset;{header}", cells)).failures.gap) == FAILURES / 2


def test_named_codes_keep_their_column():
    lines = log("Asset;Date;Type;Kind", in_turn("Z1;CM", "Z2;CM", "Z2;PM", "Z2;PM"))
    assert len(read(*lines, corrective_codes=["Z1"]).failures.gap) == FAILURES / 4


def test_lines_that_each_have_a_machine_of_one_name():
    lines = log("Machine;Date;Line", in_turn("L1", "L2"), ids=("Filler", "Capper", "Packer"))
    with pytest.raises(InputError, match=r"/columns/site.*'Line'"):
        read(*lines)
    assert len(read(*lines, columns={"site": "Line"}).assets.id) == 6


def test_a_name_and_its_id_are_one_candidate():
    rows = (f"Plant {name};{line}" for line in log("")[1:] for name in [line[:4]])
    assert read("Resource name;Resource ID;Date", *rows).assets.id == list(IDS)


@pytest.mark.parametrize("header", ["Component", "Vendor", "Weekday", "Trade"])
def test_one_machines_log_with_a_column_of_words(header):
    assert len(read(*log(f"{header};Date", ids=("Belt", "Seal"))).assets.id) == 1


def test_numbered_components_may_be_the_assets():
    with pytest.raises(UnsettledColumnsError):
        read(*log("Component;Date", ids=("Pump A", "Pump B")))


def with_register(header, *cells, **options):
    rows = (f"{name};{cell}" for name, cell in zip((*IDS, "K-14"), cells, strict=True))
    return read(*log("Asset;Date"), register=(f"Asset;{header}", *rows), **options)


@pytest.mark.parametrize(
    ("header", "cells", "retired"),
    [
        ("Deleted", ("0", "0", "0", "1"), ["K-14"]),
        ("docstatus", ("1", "1", "1", "1"), []),
        ("active;scrap_date", ("true;", "true;", "true;2023-12-01", "true;2023-02-01"), ["K-14"]),
        ("Status;Retirement date", ("Active;", "Active;", "Active;", "Active;2023-02-01"), []),
    ],
)
def test_retirement_by_a_second_sign(header, cells, retired):
    histories = with_register(header, *cells)
    assert [asset.id for asset in assets(histories) if asset.retired] == retired
    assert ("retirement_disagrees" in warned(histories)) == (";" in header)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status;Deleted", ("Active;N", "Active;N", "Sold;N", "Active;Y")),
        ("Install date;Construction year", ("1961-05-01;1961", ";1961", ";1970", ";1980")),
    ],
)
def test_a_registers_second_column_that_says_more_is_named(header, cells):
    assert repr(header.split(";")[1]) in doubts(with_register(header, *cells))
