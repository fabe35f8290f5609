"""What a person does on the workbench, found by role and label as they would find it."""

import csv
import io
import re
from pathlib import Path

from playwright.sync_api import expect

EXAMPLE = (Path(__file__).parents[2] / "examples" / "work-orders.csv").read_text()
EXAMPLE_INPUTS = {"replacement_cost": 30000, "reward_rate": 300, "budget": 90000}


def three_digits(value):
    return f"{float(f'{value:.3g}'):,.0f}"


def box(scope, name):
    return scope.get_by_role("textbox", name=name, exact=True)


def menu(scope, name):
    return scope.get_by_role("combobox", name=name, exact=True)


def group(scope, name):
    return scope.get_by_role("group", name=name, exact=True)


def card(page, name):
    return page.get_by_role("region", name=name, exact=True).first


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def sentence(page):
    """The sentence of a result that is shown as current."""
    return page.locator(".result:not(.outdated) .sentence").filter(visible=True)


def outdated(page):
    """A result that is still in view, but greyed out."""
    return page.locator(".result.outdated .sentence").filter(visible=True)


def unfold(page, title):
    page.locator("summary", has_text=title).filter(visible=True).first.click()


def rows(page, table):
    return page.get_by_role("table", name=table, exact=True).locator("tbody tr")


def expect_chart(page, name):
    """A chart whose name matches, with something drawn in it at real places."""
    chart = page.get_by_role("img", name=re.compile(name)).first
    expect(chart).to_be_visible()
    assert chart.locator("g g > *").count() > 0
    assert not re.search("NaN|Infinity|undefined", chart.inner_html())
    return chart


def expect_no_slips(scope):
    assert not re.search(r"\b(undefined|NaN|null|false|Infinity|\[object)\b", scope.text_content())


def tab_to(page, target):
    expect(target).to_be_attached()
    for _ in range(150):
        page.keyboard.press("Tab")
        if target.evaluate("node => node === document.activeElement"):
            return
    raise AssertionError(f"Tab never reaches {target}")


def expect_error(control, text):
    """The control is marked, and the message is on show and tied to it."""
    expect(control).to_have_attribute("aria-invalid", "true")
    message = control.page.locator("#" + control.get_attribute("aria-describedby").split()[0])
    expect(message).to_be_visible()
    expect(message).to_contain_text(text)
    return message


def choose_file(page, text, name="log.csv", kind="log"):
    page.get_by_label(f"Choose the {kind}").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )


def drop(page, target, text, name="a.csv"):
    dragged = page.evaluate_handle(
        """([text, name]) => {
          const data = new DataTransfer();
          data.items.add(new File([text], name));
          return data;
        }""",
        [text, name],
    )
    target.dispatch_event("drop", {"dataTransfer": dragged})


def planning(page):
    return page.expect_response("**/v1/plans/upload")


def sent_fields(page):
    """The fields of the page's last form. Playwright cannot read a body that holds a file."""
    return page.evaluate("sentFields")


def try_example(page):
    page.goto("/")
    press(page, "Try the example")
    expect(sentence(page)).to_be_visible()


def make_plan(page, text, name="log.csv"):
    page.goto("/")
    box(page, "Replacement cost").fill("30000")
    box(page, "Reward rate").fill("300")
    choose_file(page, text, name)


def downloaded(page, button):
    with page.expect_download() as started:
        press(page, button)
    return started.value.path().read_bytes()


def downloaded_csv(page, button):
    return list(csv.DictReader(io.StringIO(downloaded(page, button).decode("utf-8-sig"), newline="")))
