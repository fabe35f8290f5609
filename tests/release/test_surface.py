"""Each release's surface was recorded from that release itself by surface.py, and is named by its commit."""

import copy
import json
from pathlib import Path

import pytest

from tests.release.breaks import breaks
from tests.release.surface import surface

RELEASES = {
    commit: json.loads(Path(__file__).with_name(f"{commit}.json").read_text(encoding="utf-8"))
    for commit in ("d60f197", "9cc9456")
}


@pytest.mark.parametrize("commit", RELEASES)
def test_nothing_that_was_released_is_gone_or_changed(commit):
    assert sorted(set(breaks(RELEASES[commit], surface()))) == []


def schema(found, name):
    return found["spec"]["components"]["schemas"][name]


def field(found, name, key):
    return schema(found, name)["properties"][key]


HARM = {
    "route": lambda found: found["routes"].remove("/docs"),
    "operation id": lambda found: found["spec"]["paths"]["/v1/advice"]["post"].update(operationId="other"),
    "request field": lambda found: schema(found, "AdviceRequest")["properties"].pop("seed"),
    "required field": lambda found: schema(found, "AdviceRequest")["required"].append("seed"),
    "default": lambda found: field(found, "AdviceRequest", "time_unit").update(default="days"),
    "bound": lambda found: field(found, "AdviceRequest", "replacement_cost").update(minimum=1),
    "request enum": lambda found: field(found, "AdviceRequest", "time_unit")["enum"].pop(),
    "answer field": lambda found: schema(found, "AssetAdvice")["properties"].pop("down"),
    "answer enum": lambda found: field(found, "AssetAdvice", "action")["enum"].append("sell"),
    "answer null": lambda found: field(found, "AssetAdvice", "failures").update(anyOf=[{"type": "null"}]),
    "flag": lambda found: found["commands"]["advise"].pop("--reward-rate"),
    "setting": lambda found: found["settings"].pop("api_keys"),
    "lower limit": lambda found: found["settings"].update(max_rows=10),
    "function": lambda found: found["python"].pop("solve_age"),
    "argument order": lambda found: found["python"]["Weibull"].reverse(),
}


@pytest.mark.parametrize("harm", HARM)
def test_each_kind_of_break_is_seen(harm):
    release = RELEASES["d60f197"]
    later = copy.deepcopy(release)
    HARM[harm](later)
    assert list(breaks(release, later))
