from dataclasses import fields
from datetime import UTC, date, datetime

import pytest
from pydantic import ValidationError

from wearline.operations.advice.reading_schema import (
    FileReadingFields,
    LogFields,
    ReadingFields,
    WorkOrderReport,
)
from wearline.operations.advice.row_schema import WorkOrder
from wearline.records import ReadingOptions, histories_from_rows


def test_every_option_has_a_field_with_the_same_default():
    assert set(FileReadingFields.model_fields) == {field.name for field in fields(ReadingOptions)}
    assert FileReadingFields().reading_options() == ReadingFields().reading_options() == ReadingOptions()


@pytest.mark.parametrize("codes", ["A, B", ["A,B"], ["A", "B"], ['["A", "B"]']])
def test_options_as_a_form_sends_them(codes):
    form = {
        "columns": '{"asset": "Nr", "cost": null}',
        "corrective_codes": codes,
        "date_order": "",
        "as_of": "",
    }
    assert FileReadingFields(**form).reading_options() == ReadingOptions(
        columns={"asset": "Nr", "cost": None}, corrective_codes=("A", "B")
    )


def test_a_date_is_not_its_midnight():
    assert ReadingFields(as_of="2025-01-02").as_of == date(2025, 1, 2)
    assert ReadingFields(as_of="2025-01-02T00:00Z").as_of == datetime(2025, 1, 2, tzinfo=UTC)


@pytest.mark.parametrize(
    "options",
    [{"columns": "{"}, {"columns": {"price": "x"}}, {"as_of": "01/02/2025"}, {"as_of": "0001-01-01"}],
)
def test_bad_options_name_their_field(options):
    with pytest.raises(ValidationError, match=next(iter(options))):
        ReadingFields(**options)


@pytest.mark.parametrize("cost", [True, float("nan"), [1]])
def test_a_cost_is_text_or_a_number(cost):
    with pytest.raises(ValidationError, match="cost"):
        WorkOrder(cost=cost)


def test_rows_with_a_systems_own_keys_give_a_report():
    rows = [
        {"assetnum": 7, "faildate": "2025-01-01T08:00", "status": status}
        for status in ("COMP", "COMP", "CAN")
    ]
    report = WorkOrderReport.of(histories_from_rows(LogFields(work_orders=rows).work_orders).report)
    assert report.columns == {"asset": "assetnum", "failed_at": "faildate", "status": "status"}
    assert (report.rows_used, report.merged[0].into_row, report.skipped[0].rows) == (1, 1, [3])
