"""Plan my fleet. Expected figures are the API's own for the same input, or counted from the file."""

import csv
import io
import random
import re
import zipfile
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    EXAMPLE,
    EXAMPLE_INPUTS,
    box,
    card,
    choose_file,
    downloaded,
    downloaded_csv,
    expect_chart,
    expect_error,
    expect_no_slips,
    group,
    make_plan,
    menu,
    outdated,
    planning,
    press,
    rows,
    sent_fields,
    sentence,
    three_digits,
    try_example,
    unfold,
)


@pytest.fixture(scope="module")
def answer(client):
    return client.post("/v1/plans/upload", files={"file": EXAMPLE}, data=EXAMPLE_INPUTS).json()


def test_the_example_gives_the_whole_plan_from_one_request(page, answer):
    sent = []
    page.on("request", lambda request: request.method == "POST" and sent.append(request.url))
    try_example(page)

    expect(sentence(page)).to_have_text(answer["summary"])
    headline = card(page, "Replacement plan")
    expect(headline).to_contain_text(f"Expected saving{three_digits(answer['saving'])}90%")
    expect(headline).to_contain_text(
        f"Economic life{answer['groups'][0]['optimum']['time'] / 8766:.2g} years"
    )
    busy = [year["year"] for year in answer["years"] if year["replacements"]]
    for row, year in zip(rows(page, "Replacements by year").all(), busy, strict=True):
        due = [asset["id"] for asset in answer["assets"] if year in asset["replace_in"]]
        expect(row.get_by_role("button")).to_have_text(due)
    for figure in ("Safe to act", "Back-test"):
        expect(headline.get_by_text(figure, exact=True)).to_be_in_viewport()

    for name in ("cost by age", "against the budget", "Cost of repairs", "each budget", "^Failures"):
        assert len(expect_chart(page, name).locator("text").last.text_content()) < 30
    expect(rows(page, "Alternatives")).to_have_count(4)
    expect(card(page, "Back-test")).to_contain_text(answer["back_test"]["summary"])
    expect(card(page, "What was read")).to_contain_text(f"Rows read{len(EXAMPLE.splitlines()) - 1}")
    expect_no_slips(page.locator("#plan-result"))
    assert len(sent) == 1

    page.get_by_role("button", name=re.compile(r"\d Replace now")).click()
    expect(rows(page, "Assets")).to_have_count(answer["years"][0]["replacements"])


def test_an_asset_opens_to_its_reason_limit_and_history(page, answer):
    asset = next(one for one in answer["assets"] if one["repair_limit"] > 1000)
    try_example(page)
    page.get_by_label("Find an asset").fill(asset["id"])
    press(card(page, "Assets"), asset["id"])

    dialog = page.get_by_role("dialog", name=asset["id"])
    expect(dialog).to_contain_text(asset["reason"])
    expect(dialog).to_contain_text(f"Repair limit{three_digits(asset['repair_limit'])}")
    expect_chart(dialog, "Failures by year")
    dialog.get_by_text("The figures").click()
    expect(rows(page, "History")).to_have_text(
        [f"{year['year']}{year['failures']}{year['cost']:,.0f}" for year in asset["history"]]
    )
    expect_no_slips(dialog)


def test_the_downloads_hold_the_plan_as_it_is_shown(page, answer, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text(EXAMPLE)
    page.goto("/")
    for name, value in EXAMPLE_INPUTS.items():
        box(page, name.replace("_", " ").capitalize()).fill(str(value))
    page.get_by_label("Choose the log").set_input_files(path)
    expect(sentence(page)).to_have_text(answer["summary"])
    path.write_text("Saved again, so the browser can no longer read it.")

    page.get_by_role("searchbox").fill("p-11")
    press(card(page, "Assets"), "Spent")
    dearest = sorted((one for one in answer["assets"] if "P-11" in one["id"]), key=lambda one: -one["spent"])
    saved = downloaded_csv(page, "Download CSV")
    assert [(row["id"], float(row["spent"])) for row in saved] == [(a["id"], a["spent"]) for a in dearest]
    report = answer["report"]
    assert len(downloaded_csv(page, "Download row list")) == report["rows_read"] - report["rows_used"]
    workbook = zipfile.ZipFile(io.BytesIO(downloaded(page, "Download XLSX")))
    assert b"Years" in workbook.read("xl/workbook.xml")

    page.route("**/v1/plans/upload", lambda route: route.abort(), times=1)
    press(page, "Download XLSX")
    expect(page.get_by_text("No download: The service is running, but")).to_be_visible()
    expect(sentence(page)).to_be_visible()


def test_a_failed_update_leaves_the_plan_and_the_examples_figures_stay_with_the_example(page):
    try_example(page)
    box(page, "Budget").fill("-5")
    expect(page.get_by_text("The plan below is out of date")).to_be_visible()
    press(page, "Update the plan")
    expect_error(box(page, "Budget"), "0 or more")
    expect(outdated(page)).to_be_visible()
    box(page, "Budget").fill("90,000")  # as it was, so the plan is current again
    expect(sentence(page)).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)

    box(page, "Budget").fill("70000")
    choose_file(page, EXAMPLE)
    expect(box(page, "Budget")).to_have_value("70000")
    expect(box(page, "Replacement cost")).to_have_value("")
    expect(box(page, "Reward rate")).to_have_value("")


def test_each_amount_is_shown_and_sent_as_it_was_understood(page):
    page.goto("/")
    price = box(page, "Replacement cost")
    for typed, shown in {
        "2,000,000": "2,000,000 (2 million)",
        "2.000.000": "2,000,000 (2 million)",
        "1 234,50": "1,234.5 (1.235 thousand)",
        "1,234.50": "1,234.5 (1.235 thousand)",
        "12,5": "12.5",
        "30.000": "30,000 (30 thousand)",
    }.items():
        price.fill(typed)
        expect(price).to_have_accessible_description(re.compile(re.escape(f"Read as {shown}") + "$"))
    box(page, "Reward rate").fill("1.125")
    box(page, "Budget").fill("90,00,0")
    choose_file(page, EXAMPLE)
    expect_error(box(page, "Reward rate"), "Write 1125 for thousands, or 1.1250 for a decimal")
    expect_error(box(page, "Budget"), "Enter a number")
    box(page, "Reward rate").fill("1.1250")
    box(page, "Budget").fill("2,000,000")
    with planning(page):
        press(page, "Make the plan")
    sent = {"replacement_cost": "30000", "reward_rate": "1.125", "budget": "2000000", "file": "log.csv"}
    assert sent_fields(page) == sent
    with planning(page):
        page.reload()
    assert sent_fields(page) == sent


def test_a_budget_by_year_and_a_groups_own_price_reach_the_plan(page):
    header, *lines = EXAMPLE.splitlines()
    grouped = [f"{line},{'Fans' if 'P-115' in line else 'Pumps/wet'}" for line in lines]
    make_plan(page, "\n".join([f"{header},group", *grouped]))
    expect(rows(page, "Groups")).to_have_text([re.compile("^Pumps/wetOptimum"), re.compile("^Fans")])
    press(card(page, "Wear and economic life"), "Fans")
    expect(card(page, "Wear and economic life")).to_contain_text("1 asset in service")

    unfold(page, "A group's own price")
    press(page, "Add a group")
    menu(group(page, "Group costs"), "Group").fill("Pumps/wet")
    box(group(page, "Group costs"), "Replacement cost").fill("20000")
    box(page, "Years").fill("3")
    unfold(page, "Different in some years")
    box(page, "Budget in year 2").fill("0")
    press(page, "Make the plan")
    expect_error(box(page, "Budget"), "none of their own")
    box(page, "Budget").fill("40000")
    with planning(page) as answered:
        press(page, "Make the plan")
    years = answered.value.json()["years"]
    assert [(year["budget"], year["replacements"]) for year in years] == [(40000, 2), (0, 0), (40000, 2)]


def test_a_serious_warning_is_settled_beside_it_and_the_others_are_folded(page):
    slip = "WO-9999,P-101,2016-12-26,corrective,closed,2052-01-12 06:34,2052-01-12 09:13,500\n"
    with planning(page) as answered:
        make_plan(page, EXAMPLE + slip)
    warnings = answered.value.json()["warnings"]
    count = sum(warning["severity"] == "serious" for warning in warnings)
    assert 0 < count < len(warnings)
    expect(card(page, "Replacement plan").get_by_role("listitem")).to_have_count(count)
    expect(card(page, "Replacement plan")).to_contain_text("Safe to actNo")

    item = group(page, "Serious warnings").get_by_role("listitem").filter(has_text="mistyped year")
    press(item, "Go to “As of”")
    page.keyboard.type("2025-12-31\n")
    expect(card(page, "Replacement plan")).to_contain_text("as of 31 Dec 2025")
    expect(group(page, "Serious warnings")).to_have_count(0)


def test_a_check_is_switched_off_beside_its_warning(page):
    make_plan(page, EXAMPLE.replace("P-107", "UNKNOWN"))
    expect(card(page, "Replacement plan")).to_contain_text("24 assets")
    page.get_by_text(re.compile("things? to check")).click()
    item = card(page, "Replacement plan").get_by_role("listitem").filter(has_text="UNKNOWN")
    item.get_by_role("checkbox").check()
    press(item, "Apply")
    expect(card(page, "Replacement plan")).to_contain_text("25 assets")


def test_a_log_that_wears_by_count_shows_its_cost_by_failure(page):
    # Simulated: each working time is 0.9 of the last on average, and each repair 1.2 times as long.
    rng, lines = random.Random(1), ["asset,installed_at,failed_at,restored_at"]
    for machine in range(15):
        restored = new = datetime(2020, 1, 1) + timedelta(days=60 * machine)
        for stage in range(30):
            failed = restored + timedelta(days=rng.expovariate(1 / 200) * 0.9**stage)
            restored = failed + timedelta(hours=rng.uniform(4, 6) * 1.2**stage)
            if restored.year < 2024:
                lines.append(f"M{machine},{new:%F},{failed:%F %R},{restored:%F %R}")
    with planning(page) as answered:
        make_plan(page, "\n".join(lines))
    best = answered.value.json()["groups"][0]["optimum"]["n"]
    expect(expect_chart(page, "by the failure")).to_contain_text(f"failure {best}")
    expect_no_slips(page.locator("#plan-result"))


def test_text_from_a_file_stays_text_on_the_page_and_in_the_csv(page):
    markup = "<img src=x onerror=alert(1)>"
    names = [markup, "=1+1", "+1+1", "-1+1", "@SUM(A1)", 'a";=1+1', "b\n=1+1"]
    log = io.StringIO()
    csv.writer(log).writerows(
        [["asset", "failed_at", "group", "type", markup]]
        + [[name, "2025-01-05", name, "repair", ""] for name in names]
        + [[markup, "2025-02-05", markup, "<b>odd</b>", ""]]
    )
    make_plan(page, log.getvalue(), name=f"{markup}.csv")

    expect(rows(page, "Assets").filter(has_text=markup)).to_have_count(1)
    expect(card(page, "Replacement plan")).to_contain_text("<b>odd</b>")
    expect(page.locator("main b, main img")).to_have_count(0)
    press(card(page, "Assets"), markup)
    expect(page.get_by_role("dialog").get_by_role("heading").first).to_have_text(markup)
    press(page, "Close")

    saved = downloaded_csv(page, "Download CSV")
    assert {row["id"].replace("'", "") for row in saved} == set(names)
    # Some spreadsheets split on semicolons or line ends, whatever the quotes.
    pieces = [piece for row in saved for cell in row.values() for piece in re.split("[;\n]", cell)]
    assert [piece for piece in pieces if piece.startswith(("=", "+", "-", "@"))] == []


def test_thousands_of_assets_are_paged_searched_and_sorted(page):
    make_plan(page, "asset,failed_at\n" + "".join(f"M-{number},2025-01-05\n" for number in range(12_000)))
    expect(card(page, "Assets")).to_contain_text("1 to 15 of 12,000")
    expect(rows(page, "Assets")).to_have_count(15)

    press(card(page, "Assets"), "Asset")
    press(card(page, "Assets"), "Next")
    expect(rows(page, "Assets").first.locator("td").first).to_have_text("M-15")
    page.get_by_label("Find an asset").fill("m-4321")
    expect(rows(page, "Assets")).to_have_text([re.compile("^M-4321")])


def test_long_work_shows_progress_and_can_be_cancelled(page):
    page.route("**/v1/plans/upload", lambda route: None)
    with page.expect_request("**/v1/plans/upload"):
        make_plan(page, EXAMPLE)
    expect(page.get_by_role("progressbar")).to_be_visible()
    with page.expect_event("requestfailed"):
        press(page, "Cancel")
    expect(page.get_by_role("progressbar")).to_have_count(0)

    page.unroute("**/v1/plans/upload")
    press(page, "Update the plan")
    expect(sentence(page)).to_be_visible()
    page.route("**/v1/plans/upload", lambda route: None)
    with page.expect_request("**/v1/plans/upload"):
        press(page, "Download XLSX")
    with page.expect_event("requestfailed"):
        press(page, "Cancel")
    expect(page.get_by_role("button", name="Download XLSX")).to_be_enabled()
