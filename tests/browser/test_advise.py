"""Advise my fleet. Expected figures are the API's own for the same input, or counted from the file."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    EXAMPLE,
    advise,
    box,
    card,
    choose_file,
    downloaded_csv,
    expect_chart,
    expect_error,
    menu,
    press,
    rows,
    sentence,
    skip_charts,
)

ASSETS = "Decision per asset"


@pytest.fixture(scope="module")
def answer(client):
    costs = {"replacement_cost": 30000, "reward_rate": 300}
    return client.post("/v1/advice/upload", files={"file": EXAMPLE}, data=costs).json()


def test_the_example_gives_the_decision_the_evidence_and_the_csv(page, answer):
    page.goto("/")
    press(page, "Try the example")

    expect(sentence(page)).to_have_text(answer["summary"])
    expect(rows(page, ASSETS).first).to_contain_text(f"{answer['assets'][0]['id']}Replace now")
    expect(card(page, "Evidence")).to_contain_text("Working timesGetting shorter")
    expect(card(page, "What was read")).to_contain_text(f"Rows read{len(EXAMPLE.splitlines()) - 1}")
    assert answer["summary"] in expect_chart(page).get_attribute("alt")

    saved = downloaded_csv(page, "Download CSV")
    assert [(row["id"], row["action"], float(row["extra_cost_of_repair"])) for row in saved] == [
        (asset["id"], asset["action"], asset["extra_cost_of_repair"]) for asset in answer["assets"]
    ]
    report = answer["report"]
    assert len(downloaded_csv(page, "Download row list")) == report["rows_read"] - report["rows_used"]

    page.get_by_role("button", name="Replace now").click()
    expect(rows(page, ASSETS)).to_have_count(sum(a["action"] == "replace_now" for a in answer["assets"]))


def test_an_edit_outdates_the_advice_and_the_examples_costs_stay_with_the_example(page):
    skip_charts(page)
    page.goto("/")
    press(page, "Try the example")
    expect(sentence(page)).to_be_visible()

    box(page, "Replacement cost").fill("90,000")
    expect(page.get_by_text("The advice below is out of date")).to_be_visible()
    expect(sentence(page)).to_have_count(0)
    press(page, "Update the advice")
    expect_error(box(page, "Replacement cost"), "no commas")

    box(page, "Replacement cost").fill("90000")
    choose_file(page, EXAMPLE)
    expect(box(page, "Replacement cost")).to_have_value("90000")
    expect(box(page, "Reward rate")).to_have_value("")
    press(page, "Get advice")
    expect(card(page, "Advice")).to_contain_text("Before you act")  # downtime is now free


def test_each_group_has_its_own_evidence(page):
    header, *lines = EXAMPLE.splitlines()
    grouped = [f"{line},{'Fans' if 'P-115' in line else 'Pumps'}" for line in lines]
    advise(page, "\n".join([f"{header},group", *grouped]))
    evidence = card(page, "Evidence")
    expect(rows(page, "Groups")).to_have_text([re.compile("^FansNot enough"), re.compile("^PumpsOptimum")])
    expect(evidence).to_contain_text("on 24 assets")
    press(evidence, "Fans")
    expect(evidence).to_contain_text("on 1 asset")
    evidence.get_by_text("Charts", exact=True).click()
    expect_chart(page)


def test_a_dropped_file_is_read(page, answer):
    skip_charts(page)
    page.goto("/")
    expect(box(page, "Replacement cost")).to_be_visible()
    dragged = page.evaluate_handle(
        "text => { const data = new DataTransfer(); data.items.add(new File([text], 'a.csv')); return data }",
        EXAMPLE,
    )
    page.get_by_text("Drop an export here").dispatch_event("drop", {"dataTransfer": dragged})
    expect(box(page, "Replacement cost")).to_be_focused()
    box(page, "Replacement cost").fill("30000")
    box(page, "Reward rate").fill("300")
    press(page, "Get advice")
    expect(sentence(page)).to_have_text(answer["summary"])


def test_a_reading_that_fails_three_ways_is_put_right_without_json(page):
    header = 'Ops\' "tag", n°'
    advise(
        page,
        f"{header};Failure date;Order type\n"
        "A;01/02/2025;ZX1\nA;03/04/2025;ZX2\nA;05/06/2025;ZX1\nB;07/08/2025;ZX1\n",
    )
    assert "{" not in expect_error(menu(page, "Asset"), "No filled column").inner_text()
    expect(menu(page, "Asset")).to_be_focused()
    menu(page, "Asset").select_option(label=header)
    press(page, "Get advice")

    expect_error(menu(page, "Date order"), "01/02/2025")
    menu(page, "Date order").select_option(label="Day, month, year")
    press(page, "Get advice")

    assert "{" not in expect_error(box(page, "Corrective codes"), "ZX2").inner_text()
    box(page, "Corrective codes").fill("ZX1")
    press(page, "Get advice")

    expect(card(page, "Advice")).to_contain_text("2 assets, as of 2025-08-07")
    expect(card(page, "What was read")).to_contain_text("Used3Merged0Skipped1")

    choose_file(page, "asset,failed_at\nA,01/02/2025\nA,03/04/2025\n")
    expect_error(menu(page, "Date order"), "01/02/2025")  # the last file's order is not assumed


def test_a_detected_column_can_be_dropped_or_replaced(page):
    advise(page, "asset,Line,failed_at,type\nA,L1,2025-01-05,repair\nB,L1,2025-02-05,inspection\n")
    expect(card(page, "What was read")).to_contain_text("Used1")
    press(page, "Correct the columns")
    expect(menu(page, "Asset").locator("option:checked")).to_have_text("asset (found)")
    menu(page, "Type").select_option(label="Not used")
    menu(page, "Asset").select_option(label="Type a header…")
    box(page, "Header of Asset").fill("Line")
    press(page, "Get advice")
    expect(rows(page, ASSETS)).to_have_text([re.compile("^L1Not enough dataRunning2")])


def test_a_file_that_is_no_table_or_was_saved_again_is_named_as_the_cause(page, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("<html><body>Sign in</body></html>")
    page.goto("/")
    box(page, "Replacement cost").fill("1")
    page.get_by_label("Choose a file").set_input_files(path)
    expect_error(page.get_by_label("Choose a file"), "not a table")

    path.unlink()
    press(page, "Get advice")
    expect_error(page.get_by_label("Choose a file"), "Choose it again")


def test_text_from_a_file_stays_text_on_the_page_and_in_the_csv(page):
    markup = "<img src=x onerror=alert(1)>"
    names = [markup, "=1+1", "+1+1", "-1+1", "@SUM(A1)", 'a";=1+1', "b\n=1+1"]
    log = io.StringIO()
    csv.writer(log).writerows(
        [["asset", "failed_at", "group", "type", markup]]
        + [[name, "2025-01-05", name, "repair", ""] for name in names]
        + [[markup, "2025-02-05", markup, "<b>odd</b>", ""]]
    )
    advise(page, log.getvalue(), name=f"{markup}.csv")

    expect(rows(page, ASSETS).filter(has_text=markup)).to_have_count(1)
    expect(card(page, "Advice")).to_contain_text("<b>odd</b>")
    expect(page.locator("main b, main img:not([src^='blob:'])")).to_have_count(0)

    saved = downloaded_csv(page, "Download CSV")
    assert {row["id"].replace("'", "") for row in saved} == set(names)
    # Some spreadsheets split on semicolons or line ends, whatever the quotes.
    pieces = [piece for row in saved for cell in row.values() for piece in re.split("[;\n]", cell)]
    assert [piece for piece in pieces if piece.startswith(("=", "+", "-", "@"))] == []


def test_thousands_of_assets_are_paged_searched_and_sorted(page):
    advise(page, "asset,failed_at\n" + "".join(f"M-{number},2025-01-05\n" for number in range(5000)))
    expect(card(page, "Assets")).to_contain_text("1 to 15 of 5,000")
    expect(rows(page, ASSETS)).to_have_count(15)

    press(card(page, "Assets"), "Asset")
    press(card(page, "Assets"), "Next")
    expect(rows(page, ASSETS).first.locator("td").first).to_have_text("M-15")
    page.get_by_label("Find an asset").fill("m-4321")
    expect(rows(page, ASSETS)).to_have_text([re.compile("^M-4321")])
    assert len(downloaded_csv(page, "Download CSV")) == 5000


def test_long_work_shows_progress_and_can_be_cancelled(page):
    page.route("**/v1/advice/upload", lambda route: None)
    advise(page, EXAMPLE)
    expect(page.get_by_role("progressbar")).to_be_visible()
    with page.expect_event("requestfailed"):
        press(page, "Cancel")
    expect(page.get_by_role("progressbar")).to_have_count(0)
