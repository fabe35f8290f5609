"""A real server, and pages in the Chromium on PATH."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.measure import server

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
_NOTE_FORMS = """
const send = XMLHttpRequest.prototype.send;
XMLHttpRequest.prototype.send = function (body) {
  if (body instanceof FormData)
    window.sentFields = Object.fromEntries([...body].map(([name, part]) => [name, part.name ?? part]));
  send.call(this, body);
};
"""


@pytest.fixture(scope="session")
def chromium_path():
    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if path is None:
        reason = "No Chromium on PATH; on Debian, `apt-get install chromium`"
        (pytest.fail if os.environ.get("WEARLINE_TESTS_NEED_TOOLS") == "1" else pytest.skip)(reason)
    return path


@pytest.fixture(scope="session")
def url(chromium_path):
    with server() as running:
        yield running.url


# Playwright runs an event loop in this thread until it stops, which would break asyncio in other modules.
@pytest.fixture(scope="module")
def browser(chromium_path):
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path, args=_QUIET)


@pytest.fixture
def page(browser, url):
    """Fails the test if a script throws, breaks the Content-Security-Policy or asks another origin."""
    faults = []

    def check_origin(request):
        if not request.url.removeprefix("blob:").startswith((f"{url}/", "data:")):
            faults.append(f"A request left the origin: {request.url}")

    with browser.new_context(base_url=url, viewport={"width": 1280, "height": 800}) as context:
        context.add_init_script(_NOTE_FORMS)
        page = context.new_page()
        context.on("request", check_origin)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        yield page
    assert faults == []
