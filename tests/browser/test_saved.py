"""Work that is kept. Expected figures are the API's own for the same settings."""

import json
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.steps import (
    EXAMPLE,
    box,
    card,
    choose_file,
    downloaded,
    expect_error,
    planning,
    press,
    sent_fields,
    sentence,
)

# Every later release must open this file. Never edit it; add one for each new format.
FORMAT_1 = (Path(__file__).parent / "format-1.json").read_text()
SETTINGS = json.loads(FORMAT_1)["settings"]


def open_settings(page, text):
    chosen = {"name": "case.json", "mimeType": "application/json", "buffer": text.encode()}
    page.get_by_label("Open settings").set_input_files(chosen)


def test_a_format_1_file_opens_survives_a_reload_and_a_new_log_and_is_saved_again(page, client):
    fields = {name: one if isinstance(one, str) else json.dumps(one) for name, one in SETTINGS.items()}
    summary = client.post("/v1/plans/upload", files={"file": EXAMPLE}, data=fields).json()["summary"]
    page.goto("/")
    box(page, "Reward rate").fill("7")
    open_settings(page, FORMAT_1)
    expect(page.get_by_text("case.json is open")).to_be_visible()
    choose_file(page, EXAMPLE, "may.csv")
    expect(sentence(page)).to_have_text(summary)
    sent = sent_fields(page)

    page.reload()
    expect(sentence(page)).to_have_text(summary)
    assert sent_fields(page) == sent

    with planning(page):
        choose_file(page, EXAMPLE, "june.csv")
    assert sent_fields(page) == sent | {"file": "june.csv"}
    expect(page.get_by_text("The settings are kept")).to_contain_text("As of: 30 Jun 2025")
    assert json.loads(downloaded(page, "Save settings")) == {
        "wearline": 1,
        "settings": SETTINGS | {"years": 3},
    }

    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Start over")
    page.reload()
    expect(box(page, "Replacement cost")).to_have_value("")
    expect(page.get_by_text("Drop the work orders here")).to_be_visible()
    expect(card(page, "Replacement plan")).to_have_count(0)


def test_a_damaged_or_newer_file_is_named_as_such_and_changes_nothing(page):
    def case(**settings):
        return json.dumps({"wearline": 1, "settings": {"replacement_cost": 5} | settings})

    page.goto("/")
    box(page, "Replacement cost").fill("777")
    for text, message in {
        FORMAT_1[:90]: "It is damaged, or is not a file of saved settings",
        '{"wearline": 2, "cases": []}': "A newer Wearline saved it, in format 2",
        '{"replacement_cost": 5}': "It is not a file of settings",
        case(warp_factor=9): "does not know warp_factor",
        case(date_order="sideways"): "damaged at “Date order”",
        case(columns={"colour": "Red"}): "damaged at “Columns”",
        case(group_costs=7): "damaged at “Group costs”",
    }.items():
        open_settings(page, text)
        expect(page.get_by_role("alert")).to_contain_text(message)
        expect(box(page, "Replacement cost")).to_have_value("777")

    box(page, "Budget").fill("plenty")
    press(page, "Save settings")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was saved")
    expect_error(box(page, "Budget"), "Enter a number")


def test_a_log_that_the_browser_cannot_keep_is_asked_for_again(page):
    page.goto("/")
    # Leaves room for the settings, and not for the log.
    page.evaluate("""() => {
      let filler = "";
      for (let step = 2 ** 24; step >= 256; step /= 2)
        try { sessionStorage.filler = filler + "x".repeat(step); filler = sessionStorage.filler } catch {}
      sessionStorage.filler = filler.slice(600);
    }""")
    box(page, "Budget").fill("500")
    choose_file(page, EXAMPLE)
    expect(sentence(page)).to_be_visible()
    page.reload()
    expect_error(page.get_by_label("Choose the log"), "could not keep log.csv")
    expect(box(page, "Budget")).to_have_value("500")
