"""The page as a whole: keyboard, paper, phones and path prefixes."""

import re

from playwright.sync_api import expect

from tests.browser.steps import (
    EXAMPLE,
    box,
    card,
    expect_chart,
    expect_error,
    make_plan,
    press,
    rows,
    sentence,
    tab_to,
)


def test_the_whole_path_works_by_keyboard_alone(page):
    page.goto("/")
    expect(box(page, "Replacement cost")).to_be_visible()
    with page.expect_file_chooser() as chooser:
        tab_to(page, page.get_by_label("Choose the log"))
        page.keyboard.press("Space")
    chooser.value.set_files({"name": "log.csv", "mimeType": "text/csv", "buffer": EXAMPLE.encode()})
    tab_to(page, page.get_by_role("button", name="Go on to the plan"))
    page.keyboard.press("Enter")
    expect(box(page, "Replacement cost")).to_be_focused()
    page.keyboard.press("Enter")
    expect_error(box(page, "Replacement cost"), "required")
    page.keyboard.type("30000")
    page.keyboard.press("Tab")
    page.keyboard.type("300")
    tab_to(page, box(page, "Budget"))
    page.keyboard.type("60000\n")
    expect(rows(page, "Replacements by year").first).to_contain_text("60,000")
    tab_to(page, page.get_by_role("button", name="Download XLSX"))
    with page.expect_download():
        page.keyboard.press("Enter")

    first = rows(page, "Replacements by year").get_by_role("button").first
    tab_to(page, first)
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog", name=first.text_content())).to_contain_text("Repair limit")
    page.keyboard.press("Escape")
    expect(first).to_be_focused()
    tab_to(page, page.get_by_role("searchbox"))
    page.keyboard.type("p-107")
    expect(rows(page, "Assets")).to_have_count(1)

    tab_to(page, page.get_by_role("link", name="Explore a model"))
    page.keyboard.press("Enter")
    tab_to(page, box(page, "Replacement cost"))
    page.keyboard.type("0")
    expect(card(page, "Decision")).to_contain_text("Replace at failure1within")


def test_paper_has_the_whole_plan_and_no_control(page):
    markup = "<b>P</b>&amp;"
    make_plan(page, EXAMPLE.replace("P-107", markup))
    expect(rows(page, "Assets")).to_have_count(15)
    # What the browser sees at the moment when it lays the pages out.
    page.evaluate("addEventListener('beforeprint', () => window.printed = document.body.innerText)")
    page.emulate_media(media="print")
    assert page.pdf(format="A4").startswith(b"%PDF")
    printed = page.evaluate("printed")

    assets = printed[printed.index("Repair limit") :]
    assert markup in assets
    assert len(set(re.findall(r"P-\d+", assets))) == 24
    assert "300 per hour" in printed
    assert "observed from mid-life" in printed  # a note
    assert "Downtime (" in printed  # a table that is folded on the screen
    assert [text for text in ("Make the plan", "Download", "Apply", "Previous") if text in printed] == []
    page.emulate_media(media="screen")
    expect(rows(page, "Assets")).to_have_count(15)

    page.get_by_label("Find an asset").fill("p-12")
    page.emulate_media(media="print")
    expect(page.get_by_text("Only these are listed: matching “p-12”.")).to_be_visible()


def test_nothing_scrolls_sideways_on_a_small_phone(page):
    def overflow():
        page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
        return page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")

    page.set_viewport_size({"width": 320, "height": 640})
    make_plan(page, EXAMPLE.replace("P-107", "P" * 150), name="x" * 150)
    expect(page.get_by_role("heading", name="Replacement plan")).to_be_in_viewport()
    expect_chart(page, "by age")
    assert overflow() == 0
    press(page, "Reliability report")
    expect_chart(page, "Failures by")
    assert overflow() == 0

    page.get_by_role("link", name="Fit life data").click()
    press(page, "Try the example")
    expect_chart(page, "paper")
    assert overflow() == 0

    page.goto("/#explore/series-system/waziri")
    expect_chart(page, "cost rate")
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
    page.goto(prefix)
    press(page, "Try the example")
    expect(sentence(page)).to_be_visible()
    page.get_by_role("link", name="Explore a model").click()
    expect(page.locator("#curl")).to_contain_text(f"{prefix}v1/policies/failure-count")
    assert page.get_by_role("link", name="API docs").evaluate("link => link.href") == f"{prefix}docs"
    assert outside == []
