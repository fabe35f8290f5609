"""The catalogue of warnings is whole, and the manual and the spec show it."""

import re
from pathlib import Path

from wearline.cautions.catalogue import catalogue, manual_page

ROOT = Path(__file__).parent.parent
CODES = {kind.code for kinds in catalogue().values() for kind in kinds}


def sources(folder):
    return {path: path.read_text(encoding="utf-8") for path in (ROOT / folder).rglob("*.py")}


def test_the_manuals_page_is_current():
    assert (ROOT / "docs/warnings.md").read_text(encoding="utf-8") == manual_page(), "Run `make openapi`"


def test_the_spec_lists_every_code(client):
    listed = client.get("/openapi.json").json()["x-warnings"]
    assert {entry["code"] for entry in listed} == CODES
    assert {"section", "code", "severity", "wording", "remedy"} <= listed[0].keys()


def test_every_code_is_named_in_some_test():
    words = set(re.findall(r"""["'](\w+)["']""", "".join(sources("tests").values())))
    assert sorted(CODES - words) == []


def test_no_part_of_the_service_declares_a_code_twice():
    for kinds in catalogue().values():
        codes = [kind.code for kind in kinds]
        assert sorted(code for code in codes if codes.count(code) > 1) == []
