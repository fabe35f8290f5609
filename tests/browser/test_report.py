"""The reliability report. Expected figures are counted from the file."""

import re

from playwright.sync_api import expect

from tests.browser.steps import (
    box,
    card,
    choose_file,
    downloaded_csv,
    expect_chart,
    expect_no_slips,
    press,
    rows,
    sent_fields,
    sentence,
    unfold,
)

# A fails as each month of 2024 starts, and B as each quarter does. An outage lasts 6 hours and costs 100.
OUTAGES = [("A", month) for month in range(1, 13)] + [("B", month) for month in (1, 4, 7, 10)]
LOG = "asset,failed_at,restored_at,cost\n" + "".join(
    f"{asset},2024-{month:02}-01 00:00,2024-{month:02}-01 06:00,100\n" for asset, month in OUTAGES
)


def test_a_log_gives_its_report_with_no_price_and_the_plan_follows(page):
    page.goto("/")
    choose_file(page, LOG)
    report = card(page, "Reliability report")
    expect(report).to_contain_text("Failures16repairs cost 1,600")
    expect(report).to_contain_text("(MTTR)6 hours")
    # Two assets for 335.25 days, less 4 days down, over 16 failures.
    expect(report).to_contain_text("(MTBF)42 days")
    expect(rows(page, "Failures by asset")).to_have_text([re.compile("^A1275%"), re.compile("^B425%")])
    expect_chart(page, "Failures by month")
    expect_no_slips(page.locator("#report-result"))
    press(card(page, "Assets"), "MTBF")
    assert [row["id"] for row in downloaded_csv(page, "Download CSV")] == ["B", "A"]

    box(page, "Replacement cost").fill("30000")
    expect(sentence(page)).to_be_visible()  # a price does not outdate the report
    press(page, "Go on to the plan")
    expect(card(page, "Replacement plan")).to_contain_text("2 assets")
    press(page, "Reliability report")
    expect(report).to_contain_text("Failures16")


def test_a_ticked_remedy_is_sent_by_any_button_and_an_unticked_one_is_not(page):
    months = [f"{2015 + month // 12}-{1 + month % 12:02}" for month in range(96)]
    lines = [f"M{n},{month}-{10 + n}" for n in range(4) for month in months]
    lines += [f'"Old, no. 9",{month}-05' for month in months[:36]]
    page.goto("/")
    choose_file(page, "\n".join(["asset,failed_at", *lines]))
    unfold(page, "to check")
    retire, trust = page.get_by_label("Retired assets: Old, no. 9"), page.get_by_label("Trust: Assets that")
    trust.check()
    retire.check()
    trust.uncheck()
    box(page, "Replacement cost").fill("30000")
    press(page, "Make the plan")
    expect(card(page, "Replacement plan")).to_contain_text("4 assets ·")
    assert sent_fields(page) == {
        "file": "log.csv",
        "replacement_cost": "30000",
        "retired_assets": '["Old, no. 9"]',
    }
