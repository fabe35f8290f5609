"""The workbench on a service that needs a key."""

import pytest
from playwright.sync_api import expect

from benchmarks.measure import server
from tests.browser.steps import expect_chart, press, sentence

KEY = "a-key-for-these-tests"


@pytest.fixture(scope="module")
def url(chromium_path):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WEARLINE_API_KEYS", KEY)
        with server() as running:
            yield running.url


def give(page, key):
    page.get_by_label("Key", exact=True).fill(key)
    press(page, "Use this key")


def test_a_refusal_asks_for_the_key_which_is_used_but_never_kept_or_shown(page):
    page.goto("/")
    press(page, "Try the example")
    expect(page.get_by_role("dialog")).to_contain_text("needs an API key")
    give(page, "wrong")
    expect(page.get_by_role("dialog")).to_contain_text("did not accept")
    expect(page.locator("#key-open")).to_have_text("API key refused")
    give(page, KEY)
    expect(sentence(page)).to_be_visible()
    expect(page.locator("#key-open")).to_have_text("API key ✓")

    # A server may hang up on an upload that it refuses, and the browser then sees no status at all.
    press(page, "API key ✓")
    give(page, "revoked")
    expect(page.locator("#key-open")).to_have_text("API key refused")
    page.route("**/v1/plans/upload", lambda route: route.abort(), times=1)
    press(page, "Download XLSX")
    expect(page.get_by_text("No download: The service did not accept that key.")).to_be_visible()
    give(page, KEY)

    page.get_by_role("link", name="Explore a model").click()
    expect_chart(page, "cost rate")
    expect(page.locator("#curl")).to_contain_text('-H "X-API-Key: $WEARLINE_API_KEY"')
    stored = page.evaluate("JSON.stringify([localStorage, sessionStorage, document.cookie])")
    assert KEY not in page.content() + page.url + stored

    page.reload()
    expect(page.get_by_role("dialog")).to_contain_text("needs an API key")
    page.keyboard.press("Escape")
    press(page, "Enter a key")
    give(page, KEY)
    expect(sentence(page)).to_be_visible()
    expect(page.get_by_role("button", name="Waziri")).to_be_visible()
