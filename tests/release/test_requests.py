"""Requests that each release answered with a 200: its examples, and some that its own tests sent."""

import json
from pathlib import Path

import pytest

LINES = {
    f"{path.name.partition('-')[0]}-{number}": line
    for path in sorted(Path(__file__).parent.glob("*-requests.jsonl"))
    for number, line in enumerate(path.read_text(encoding="utf-8").rstrip().split("\n"), 1)
}


@pytest.mark.parametrize("line", LINES)
def test_a_request_that_a_release_answered_is_still_answered(client, line):
    sent = json.loads(LINES[line])
    if "json" in sent:
        response = client.post(sent["path"], json=sent["json"])
    elif "text" in sent:
        response = client.post(sent["path"], content=sent["text"], headers={"Content-Type": sent["type"]})
    else:
        files = {part: sent[part].encode() for part in ("file", "register") if part in sent}
        response = client.post(sent["path"], data=sent["form"], files=files)
    assert response.status_code == 200, response.text
