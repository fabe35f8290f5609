"""Columns of a log that no field took, although they may change what its rows mean."""

import re
from collections import Counter

from wearline.cautions import log_checks
from wearline.records.codes import calls_some_failures, mentions_planned_work, names_work
from wearline.records.patterns import OTHERS, SOME_END, SOME_LENGTH
from wearline.tables.cells import cell_text, flag_of, quoted
from wearline.tables.columns import Finder
from wearline.tables.contents import holds_flags
from wearline.tables.ledger import Ledger
from wearline.tables.words import key, keys

_GOES_DOWN = keys("down, stop, stopped, off, failure, failed, fault, trip, tripped, alarm, raised, set")
_COMES_UP = keys("up, run, running, start, started, restart, on, restored, ok, normal, cleared, clear, reset")
_PLANTS = keys("plant, factory, facility, wind farm, Werk, Standort, usine, planta, fábrica")
_LINES = keys("line, area, Linie, ligne, línea, linha")
_FEWEST_CHANGES = 3


def check_unused(finder: Finder, ledger: Ledger) -> None:
    settled = finder.settled
    if settled.isdisjoint({"type", "preventive", "breakdown"}):
        planned = [column for column in finder.free() if _may_show_planned_work(finder, column)]
        finder.point_out(planned, "the type, since some rows read like planned work")
        marks = [column for column in finder.free() if column not in planned and _marks_some(finder, column)]
        finder.point_out(marks, "the `preventive` or `breakdown` flag, since it sets some orders apart")
        if finder.index.keys().isdisjoint({"restored_at", "restored_time", "downtime"}):
            _warn_of_state_changes(finder, ledger)
    if settled.isdisjoint({"restored_at", "restored_time", "downtime"}):
        ends = [one.column for one in finder.matches(SOME_END) if not one.doubt]
        finder.point_out(ends, "the end of the outage")
        lengths = finder.fitting(SOME_LENGTH, lambda at: not holds_flags(finder.sample(at)))
        finder.point_out(lengths, "the downtime")
    if "asset" in finder.index and "site" not in settled:
        sites = [column for column in finder.free() if _shares_ids_among_sites(finder, column)]
        finder.point_out(sites, "the site, since the same ids occur at several")
    finder.point_out_unread("installed_at", OTHERS["installed_at"])
    finder.point_out_unread("meter", OTHERS["meter"])


def _may_show_planned_work(finder: Finder, column: int) -> bool:
    sample = finder.sample(column)
    is_named = bool(sample) and finder.ideas(column) == {"planned", "unplanned"}
    return is_named or mentions_planned_work(sample) or calls_some_failures(sample)


def _marks_some(finder: Finder, column: int) -> bool:
    """A flag named for a kind of work, or the number of a maintenance plan, that only some orders have."""
    ideas, header = finder.ideas(column), finder.table.headers[column]
    is_plan = "id" in ideas and not ideas.isdisjoint({"preventive", "planned"})
    is_flag = "cost" not in ideas and (names_work(header) or not ideas.isdisjoint({"outage", "down"}))
    if not (is_plan or (is_flag and holds_flags(finder.sample(column)))):
        return False
    marks = {bool(cell_text(cell) if is_plan else flag_of(cell)) for cell in set(finder.table.column(column))}
    return len(marks) == 2


def _shares_ids_among_sites(finder: Finder, column: int) -> bool:
    """Either each plant numbers its own machines, or they move about."""
    header = key(finder.table.headers[column]).removesuffix("id")
    # Each line has its own "Filler", but a numbered bus serves many lines.
    is_named = not re.search("[0-9]", "".join(map(cell_text, finder.sample(finder.index["asset"]))))
    if header not in _PLANTS and not (is_named and header in _LINES):
        return False
    ids = finder.table.column(finder.index["asset"])
    sites_of = Counter(name for name, site in set(zip(ids, finder.table.column(column), strict=True)) if site)
    return 4 * sum(count > 1 for count in sites_of.values()) > len(sites_of)


def _warn_of_state_changes(finder: Finder, ledger: Ledger) -> None:
    """A historian writes one row when a machine stops and another when it runs again."""
    for column in [*finder.free(), *([finder.index["status"]] if "status" in finder.index else [])]:
        words = [key(cell_text(cell)) for cell in finder.sample(column)]
        if not any(word in _GOES_DOWN or word in _COMES_UP for word in words):
            continue
        cells = finder.table.column(column)  # a sample of every second row could miss either
        kinds = [(key(cell_text(cell)), count) for cell, count in Counter(cells).items()]
        down, up = (sum(count for word, count in kinds if word in one) for one in (_GOES_DOWN, _COMES_UP))
        if min(down, up) >= max(_FEWEST_CHANGES, 0.4 * len(cells)):
            header, stops = (
                finder.table.headers[column],
                [one for one in cells.labels.names if key(one) in _GOES_DOWN],
            )
            ledger.warn(
                log_checks.STATE_CHANGES,
                column=quoted(header),
                send={"columns": {"type": header}, "corrective_codes": stops},
            )
            return
