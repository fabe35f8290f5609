"""The tutorial quotes what the page shows for the example."""

from pathlib import Path

from tests.browser.steps import EXAMPLE

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"


def test_the_quoted_decision_is_the_services(client):
    quoted = " ".join(line[2:] for line in TUTORIAL.read_text("utf-8").splitlines() if line.startswith("> "))
    costs = {"replacement_cost": 30000, "reward_rate": 300}
    assert client.post("/v1/advice/upload", files={"file": EXAMPLE}, data=costs).json()["summary"] == quoted
