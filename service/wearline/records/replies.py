"""A maintenance system's JSON reply as it came, or a list of such pages, as the rows within."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import Any

from wearline.cautions import reading
from wearline.cautions.kind import Caution
from wearline.errors import InputError
from wearline.records.columns import log_header_score
from wearline.tables.knowledge import LAYOUTS

_FORMS = [form for layout in LAYOUTS.values() for form in layout.get("replies", [])]


class Pages(list[Any]):
    """Rows, and the warning if their reply says that there are more."""

    warning: Caution | None = None


def rows_of(sent: Any, what: str) -> Any:
    """Anything but a reply or a list of replies is left as it is."""
    pages = sent if isinstance(sent, list) else [sent]
    # A row may have a list of its own, such as its parts under "data".
    is_rows = pages is sent and not (
        pages and _form_of(pages[0]) and log_header_score({})(list(pages[0])) < 2
    )
    if is_rows or not isinstance(pages[0], dict):
        return sent
    rows = Pages()
    for number, page in enumerate(pages):
        if not (form := _form_of(page)):
            places = ", ".join(".".join(one["rows"]) for one in _FORMS)
            message = f"Input should be a list of rows, or a reply that has one under any of {places}"
            raise InputError(f"/{number}" if pages is sent else "", message)
        rows += _at(page, form["rows"])
    stated = (str(_at(page, path)) for page in pages for path in form.get("total", ()))
    total = max((int(text) for text in stated if text.isdecimal() and len(text) < 20), default=0)
    # A page that was sent twice makes up for none that is missing.
    count = len(set(map(repr, rows))) if total and len(pages) > 1 else len(rows)
    if total > count:
        rows.warning = reading.MORE_PAGES.found(
            what=what, sign=f"has {total:,} rows, of which {count:,} were sent"
        )
    elif any(_at(page, path) for path in form.get("next", ())):
        rows.warning = reading.MORE_PAGES.found(what=what, sign="ends in a link to a further page")
    elif len(_at(page, form["rows"])) == form.get("usual_page"):
        sign = f"ends in a page of {form['usual_page']} rows, the most that its system sends unasked"
        rows.warning = reading.MORE_PAGES.found(what=what, sign=sign, severity="check")
    return rows


def warnings_of(*sent: Iterable[object] | None) -> list[Caution]:
    return [rows.warning for rows in sent if isinstance(rows, Pages) and rows.warning]


def _form_of(page: Any) -> Mapping[str, Any]:
    return next((form for form in _FORMS if isinstance(_at(page, form["rows"]), list)), {})


def _at(page: Any, path: Sequence[str]) -> Any:
    return reduce(lambda node, step: node.get(step) if isinstance(node, dict) else None, path, page)
