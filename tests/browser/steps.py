"""What a person does on the workbench, found by role and label as they would find it."""

import csv
from pathlib import Path

from playwright.sync_api import expect

EXAMPLE = (Path(__file__).parents[2] / "examples" / "work-orders.csv").read_text()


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
    return page.locator(".view:not([hidden]) .result:not(.outdated) .sentence")


def rows(page, table):
    return page.get_by_role("table", name=table, exact=True).locator("tbody tr")


def expect_chart(page):
    image = page.locator(".view:not([hidden]) .chart:not(.drawing) img")
    expect(image).to_be_visible()
    assert image.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    return image


def expect_error(control, text):
    """The control is marked, and the message is on show and tied to it."""
    expect(control).to_have_attribute("aria-invalid", "true")
    message = control.page.locator("#" + control.get_attribute("aria-describedby").split()[0])
    expect(message).to_be_visible()
    expect(message).to_contain_text(text)
    return message


def wants_chart(request):
    return request.headers.get("accept") == "image/svg+xml"


def skip_charts(page):
    """Drawing is most of the server's work, so tests of other things do without."""
    page.route("**/v1/**", lambda route: route.abort() if wants_chart(route.request) else route.fallback())


def choose_file(page, text, name="log.csv"):
    page.get_by_label("Choose a file").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )


def advise(page, text, name="log.csv"):
    page.goto("/")
    box(page, "Replacement cost").fill("30000")
    box(page, "Reward rate").fill("300")
    choose_file(page, text, name)


def downloaded_csv(page, button):
    with page.expect_download() as started:
        press(page, button)
    with started.value.path().open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
