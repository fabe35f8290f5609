"""Every order as an event, and every attribute of an asset. Expected values are read off the rows."""

from datetime import date

import numpy as np
import pytest

from tests.records.logs import assets, at, read, warned
from wearline.errors import InputError
from wearline.records import ReadingOptions, histories_from_rows
from wearline.records.arrays import EventKind

LOG = ("asset,failed_at", f"A,{at(1)}", f"A,{at(9)}")


def test_every_order_is_an_event_of_its_kind():
    log = read(
        "asset,failed_at,restored_at,type,status,cost",
        f"B,{at(3)},{at(3, 2)},preventive,closed,40",
        f"A,{at(5)},{at(5, 1)},replacement,closed,900",
        f"A,{at(2)},{at(2, 4)},corrective,closed,100",
        f"A,{at(4)},{at(4, 1)},survey,closed,",
        f"A,{at(6)},{at(6, 1)},preventive,cancelled,7",
        f"B,{at(8)},,replacement,open,",
        f"B,{at(20)},,preventive,open,7",
        as_of=date(2025, 1, 10),
    )
    events = log.events
    assert events.row.tolist() == [4, 5, 3, 2, 7]
    assert [EventKind(kind).name for kind in events.kind] == [
        "FAILURE",
        "PLANNED",
        "REPLACEMENT",
        "PLANNED",
        "OTHER",
    ]
    assert events.asset.tolist() == [0, 0, 0, 1, 1]
    np.testing.assert_array_equal((events.ended_at - events.started_at) / 3600, [4, 1, 1, 2, np.nan])
    np.testing.assert_array_equal(events.cost, [100, np.nan, 900, 40, np.nan])


def test_an_outage_is_known_by_its_dearest_order():
    log = read(
        "asset,failed_at,cost,component,cause",
        f"A,{at(1)},10,belt,wear",
        f"A,{at(1)},90,seal,",
        f"A,{at(5)},,,",
    )
    found = [(one.component, one.cause) for one in assets(log)[0].current.failures]
    assert (found, log.failures.row.tolist()) == ([("seal", "wear"), ("", "")], [3, 4])


def test_the_register_gives_lives_commitments_and_consequences():
    register = (
        "asset,status,failure_cost,yearly_cost,Service life (months),replace_year,keep",
        "A,ACTIVE,500,20,120,2030,",
        "B,,,-1,,,yes",
    )
    log = read(*LOG, register=register)
    found = [
        (one.in_service, one.failure_cost, one.yearly_cost, one.service_life, one.replace_year, one.keep)
        for one in assets(log)
    ]
    assert found == [(True, 500, 20, 10, 2030, False), (False, None, None, None, None, True)]
    assert "Row 3" in warned(log)["unreadable_number"]


@pytest.mark.parametrize("cells", ["2030,yes", "30,", "2030.5,"])
def test_a_commitment_that_cannot_be_right_is_refused(cells):
    with pytest.raises(InputError, match="Row 2") as refusal:
        read(*LOG, register=("asset,replace_year,keep", f"A,{cells}"))
    assert refusal.value.pointer == "/register"


def test_a_register_needs_no_log_but_a_date():
    register = [{"asset": "A", "installed_at": "2015-01-01", "service_life": 12}]
    log = histories_from_rows(None, ReadingOptions(as_of=date(2025, 1, 1)), assets=register)
    assert (log.has_log, len(log.events.row), len(log.failures.row)) == (False, 0, 0)
    assert assets(log)[0].current.born == "2015-01-01"
    for given, pointer in ((register, "/as_of"), ((), "/work_orders")):
        with pytest.raises(InputError) as refusal:
            histories_from_rows(None, assets=given)
        assert refusal.value.pointer == pointer


def test_a_life_for_the_books_is_only_pointed_out():
    log = read(*LOG, register=("asset,Useful life", "A,5"))
    assert assets(log)[0].service_life is None
    assert "'Useful life' may hold the service life" in warned(log)["column_unsettled"]
