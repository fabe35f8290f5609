"""Charts over HTTP."""

import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from PIL import Image

from tests.charts.pictures import lam, strategies, texts
from wearline.charts import PNG, SVG
from wearline.operations.catalogue import OPERATIONS

LAM_ROUTE = "/v1/policies/failure-count"
DRAWN = [
    operation
    for operation in OPERATIONS
    if operation.section in ("policies", "fits")
    or operation.name in ("advice", "plans", "reports", "forecasts", "schedules")
]
EXAMPLES = [
    pytest.param(operation.path, example.request, id=f"{operation.name}-{example.name}")
    for operation in DRAWN
    for example in operation.examples
]


@pytest.mark.parametrize(("path", "body"), EXAMPLES)
def test_every_example_has_a_chart_with_axes_and_its_sentence(client, path, body):
    response = client.post(path, json=body, headers={"Accept": SVG})
    assert (response.status_code, response.headers["content-type"]) == (200, SVG)
    assert response.headers["vary"] == "Accept"
    assert client.post(path, json=body).json()["summary"] in " ".join(texts(response.content))
    assert 'id="axes_1"' in response.text


def test_an_upload_is_drawn_as_a_png(client):
    log = Path(__file__).parents[2] / "examples/work-orders.csv"
    form = {"files": {"file": log.read_bytes()}, "data": {"replacement_cost": 30000, "reward_rate": 300}}
    response = client.post("/v1/advice/upload", headers={"Accept": PNG}, **form)
    image = Image.open(io.BytesIO(response.content))
    assert (response.headers["content-type"], image.format, image.width) == (PNG, "PNG", 1300)
    assert image.text["Title"] == client.post("/v1/advice/upload", **form).json()["summary"]


@pytest.mark.parametrize(
    ("accept", "media_type"),
    [
        ("*/*", "application/json"),
        ("text/html,image/webp,*/*;q=0.8", "application/json"),
        ("image/png;q=0.5, application/json", "application/json"),
        ("image/*", SVG),
        ("image/png, */*", PNG),
    ],
)
def test_accept_chooses_the_form(client, accept, media_type):
    response = client.post(LAM_ROUTE, json=lam(), headers={"Accept": accept})
    assert (response.headers["content-type"], response.headers["vary"]) == (media_type, "Accept")


def test_an_error_stays_a_problem_document(client):
    response = client.post(LAM_ROUTE, json=lam(replacement_cost=-1), headers={"Accept": PNG})
    assert (response.status_code, response.headers["content-type"]) == (422, "application/problem+json")
    assert response.json()["errors"][0]["pointer"] == "/replacement_cost"


def test_the_spec_lists_json_first_and_pictures_only_where_there_are_some(client):
    paths = client.get("/openapi.json").json()["paths"]
    for path in [*(operation.path for operation in DRAWN), "/v1/advice/upload"]:
        assert list(paths[path]["post"]["responses"]["200"]["content"])[:3] == ["application/json", SVG, PNG]
    assert [operation for operation in OPERATIONS if operation.chart] == DRAWN


def test_a_burst_of_requests_gets_the_bytes_that_each_gets_alone(client):
    def post(job):
        return client.post(job[0], json=job[1], headers={"Accept": job[2]}).content

    jobs = [
        (LAM_ROUTE, lam(), SVG),
        (LAM_ROUTE, lam(1.2), SVG),
        (LAM_ROUTE, lam(1.1), PNG),
        ("/v1/policies/series-system", strategies(["$a$", "泵"]), SVG),
    ]
    alone = list(map(post, jobs))
    with ThreadPoolExecutor(16) as threads:
        assert list(threads.map(post, jobs * 4)) == alone * 4
    assert len(set(alone)) == len(jobs)


_FRESH_PROCESS = """
import sys
import wearline.api.app
from wearline.charts import SVG, render_chart
from wearline.limits import Limits
from wearline.operations.policies.failure_count import POLICY

assert "matplotlib" not in sys.modules
request = POLICY.request.model_validate(POLICY.examples[0].request)
sys.stdout.buffer.write(render_chart(POLICY, request, POLICY.run(request, Limits()), SVG))
assert "matplotlib.pyplot" not in sys.modules
"""


def test_another_process_loads_matplotlib_late_ignores_its_settings_and_draws_the_same(client, tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfigure.facecolor: black\nfont.size: 30\n")
    run = subprocess.run([sys.executable, "-c", _FRESH_PROCESS], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout == client.post(LAM_ROUTE, json=lam(), headers={"Accept": SVG}).content
