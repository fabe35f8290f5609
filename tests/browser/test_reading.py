"""From the files to their columns. Expected figures are counted from the files."""

import re

from playwright.sync_api import expect

from tests.browser.steps import (
    EXAMPLE,
    box,
    card,
    choose_file,
    drop,
    expect_error,
    group,
    make_plan,
    menu,
    press,
    rows,
    sentence,
)


def test_a_log_and_a_register_are_dropped_and_the_registers_columns_are_settled(page):
    register = "Foo,Bar,installed_at\n" + "".join(f"P-{231 - n},P-{n},2015-01-01\n" for n in range(101, 131))
    page.goto("/")
    expect(box(page, "Replacement cost")).to_be_visible()
    box(page, "Replacement cost").fill("30000")
    drop(page, page.get_by_text("Drop the work orders here"), EXAMPLE, "log.csv")
    expect(card(page, "Replacement plan")).to_contain_text("25 assets")

    # A drop that misses the register's box must not take the log's place.
    drop(page, page.get_by_role("heading", name="Costs"), register, "assets.csv")
    expect(page.get_by_text("What is assets.csv?")).to_be_visible()
    expect(sentence(page)).to_be_visible()
    press(page, "Use it as the register")

    asset = menu(group(page, "Columns of the register"), "Asset")
    expect(asset).to_be_focused()
    asset.select_option(label="Bar")
    press(page, "Make the plan")
    expect(card(page, "Replacement plan")).to_contain_text("30 assets")
    expect(card(page, "What was read")).to_contain_text("With no orders5Only in the log0")

    press(page, "Remove the register")
    expect(card(page, "Replacement plan")).to_contain_text("25 assets")
    expect(group(page, "Columns of the register")).to_have_count(0)


def test_the_columns_on_offer_come_from_the_refusals_data_and_not_its_words(page):
    long = "A header far too long for a message to quote in full " * 3 + "!"
    problem = {
        "errors": [{"pointer": "/columns/asset", "message": "Reworded."}],
        "headers": ["When", long],
        "candidates": {"/columns/asset": [long]},
    }
    page.route("**/v1/plans/upload", lambda route: route.fulfill(status=422, json=problem))
    make_plan(page, EXAMPLE)
    expect_error(menu(page, "Asset"), "Reworded.")
    expect(menu(page, "Asset").locator("optgroup option")).to_have_text([long, "When"])
    expect(sentence(page)).to_have_count(0)


def test_a_reading_that_fails_three_ways_is_put_right_without_json(page):
    header = 'Ops\' "foo", é'
    make_plan(
        page,
        f"{header};Failure date;Order type\n"
        "A;01/02/2025;ZX1\nA;03/04/2025;ZX2\nA;05/06/2025;ZX1\nB;07/08/2025;ZX1\n",
    )
    assert "{" not in expect_error(menu(page, "Asset"), "No filled column").inner_text()
    expect(menu(page, "Asset")).to_be_focused()
    menu(page, "Asset").select_option(label=header)
    press(page, "Make the plan")

    expect_error(menu(page, "Date order"), "01/02/2025")
    menu(page, "Date order").select_option(label="Day, month, year")
    press(page, "Make the plan")

    assert "{" not in expect_error(box(page, "Corrective codes"), "ZX2").inner_text()
    box(page, "Corrective codes").fill("ZX1")
    press(page, "Make the plan")

    expect(card(page, "Replacement plan")).to_contain_text("2 assets · as of 7 Aug 2025")
    expect(card(page, "What was read")).to_contain_text("Used3Merged0Skipped1")

    choose_file(page, "asset,failed_at\nA,01/02/2025\nA,03/04/2025\n")
    expect(page.get_by_text("Check that these suit this log")).to_contain_text("Date order: dmy")
    press(page, "Read it without them")
    expect_error(menu(page, "Date order"), "01/02/2025")


def test_a_detected_column_can_be_dropped_or_replaced(page):
    make_plan(page, "asset,Line,failed_at,type\nA,L1,2025-01-05,repair\nB,L1,2025-02-05,inspection\n")
    expect(card(page, "What was read")).to_contain_text("Used1")
    press(page, "Correct the columns")
    expect(menu(page, "Asset").locator("option:checked")).to_have_text("asset (found)")
    menu(page, "Type").select_option(label="Not used")
    menu(page, "Asset").select_option(label="Type a header…")
    box(page, "Header of Asset").fill("Line")
    press(page, "Make the plan")
    expect(rows(page, "Assets")).to_have_text([re.compile("^L1Too little data2")])


def test_a_file_that_is_no_table_or_was_saved_again_is_named_as_the_cause(page, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("<html><body>Sign in</body></html>")
    page.goto("/")
    box(page, "Replacement cost").fill("1")
    page.get_by_label("Choose the log").set_input_files(path)
    expect_error(page.get_by_label("Choose the log"), "not a table")

    path.unlink()
    press(page, "Make the plan")
    expect_error(page.get_by_label("Choose the log"), "Choose it again")
