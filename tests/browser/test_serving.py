"""How the workbench's files are served. These tests need no browser."""

import pytest

from tests.browser.steps import EXAMPLE


@pytest.mark.parametrize(
    ("path", "media_type"),
    [("/", "text/html"), ("/static/js/main.js", "text/javascript"), ("/static/css/page.css", "text/css")],
)
def test_files_come_with_a_strict_policy(client, path, media_type):
    headers = client.get(path).headers
    assert headers["content-type"].startswith(media_type)
    assert headers["content-security-policy"].startswith("default-src 'none'")
    assert "unsafe" not in headers["content-security-policy"]


def test_the_page_offers_the_documented_example(client):
    assert client.get("/static/work-orders.csv").text == EXAMPLE


@pytest.mark.parametrize(
    "path", ["/static/none.js", "/static/js", "/static/%2e%2e/index.html", "/static/%00"]
)
def test_anything_else_is_a_problem_document(client, path):
    answer = client.get(path)
    assert (answer.status_code, answer.headers["content-type"]) == (404, "application/problem+json")
