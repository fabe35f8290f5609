"""The page as a whole: keyboard, phones, path prefixes, and Swagger UI beside it."""

import re

from playwright.sync_api import expect

from tests.browser.steps import (
    EXAMPLE,
    advise,
    box,
    card,
    expect_chart,
    expect_error,
    press,
    sentence,
    skip_charts,
)


def tab_to(page, target):
    expect(target).to_be_attached()
    for _ in range(80):
        page.keyboard.press("Tab")
        if target.evaluate("node => node === document.activeElement"):
            return
    raise AssertionError(f"Tab never reaches {target}")


def test_both_flows_work_by_keyboard_alone(page):
    skip_charts(page)
    page.goto("/")
    expect(box(page, "Replacement cost")).to_be_visible()
    with page.expect_file_chooser() as chooser:
        tab_to(page, page.get_by_label("Choose a file"))
        page.keyboard.press("Space")
    chooser.value.set_files({"name": "log.csv", "mimeType": "text/csv", "buffer": EXAMPLE.encode()})
    expect(box(page, "Replacement cost")).to_be_focused()
    page.keyboard.press("Enter")
    expect_error(box(page, "Replacement cost"), "required")
    page.keyboard.type("30000\n")
    expect(sentence(page)).to_be_visible()
    tab_to(page, page.get_by_role("button", name="Download CSV"))
    with page.expect_download():
        page.keyboard.press("Enter")

    tab_to(page, page.get_by_role("link", name="Explore a model"))
    page.keyboard.press("Enter")
    tab_to(page, box(page, "Replacement cost"))
    page.keyboard.type("0")
    expect(card(page, "Decision")).to_contain_text("Replace at failure1within")


def test_nothing_scrolls_sideways_on_a_small_phone(page):
    def overflow():
        page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
        return page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")

    page.set_viewport_size({"width": 320, "height": 640})
    advise(page, EXAMPLE.replace("P-107", "P" * 150), name="x" * 150)
    expect(sentence(page)).to_be_in_viewport()
    expect_chart(page)
    assert overflow() == 0

    page.goto("/#explore/series-system/waziri")
    expect_chart(page)
    assert overflow() == 0
    page.get_by_role("button", name=re.compile("Strategy B is best")).click()
    expect(sentence(page)).to_be_in_viewport()


def test_it_works_behind_a_path_prefix(page, url):
    prefix, outside = f"{url}/plant/wearline/", []

    def proxy(route):
        if not route.request.url.startswith(prefix):
            outside.append(route.request.url)
        route.continue_(url=route.request.url.replace(prefix, f"{url}/"))

    page.route(f"{url}/**", proxy)
    skip_charts(page)
    page.goto(prefix)
    press(page, "Try the example")
    expect(sentence(page)).to_be_visible()
    page.get_by_role("link", name="Explore a model").click()
    expect(page.locator("#curl")).to_contain_text(f"{prefix}v1/policies/failure-count")
    assert page.get_by_role("link", name="API docs").evaluate("link => link.href") == f"{prefix}docs"
    assert outside == []


def test_swagger_tries_out_lams_example(page):
    page.goto("/docs")
    operation = page.locator(".opblock", has=page.locator("[data-path='/v1/policies/failure-count']"))
    operation.locator(".opblock-summary-control").click()
    press(operation, "Try it out")
    press(operation, "Execute")
    expect(operation.locator(".live-responses-table")).to_contain_text('"n": 15')  # Lam (1988)
