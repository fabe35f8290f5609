"""The owner's questions: scenarios, quotes, aims and successors. Expected figures are the API's own."""

import json
import re

from playwright.sync_api import expect

import wearline
from tests.browser.steps import (
    EXAMPLE,
    box,
    card,
    choose_file,
    downloaded,
    expect_chart,
    expect_error,
    expect_no_slips,
    group,
    make_plan,
    menu,
    planning,
    press,
    rows,
    sentence,
    three_digits,
    try_example,
    unfold,
)


def planned(page):
    with planning(page) as answered:
        press(page, "Make the plan")
    expect(sentence(page)).to_be_visible()
    expect_no_slips(page.locator("#plan-result"))
    return answered.value.json()


def test_two_budgets_are_compared_saved_and_printed_and_python_agrees(page):
    try_example(page)
    unfold(page, "Compare budgets")
    press(page, "Add a scenario")
    box(group(page, "Scenarios"), "Budget").fill("30,000")
    planned(page)
    answer = wearline.plan(EXAMPLE.encode(), settings=downloaded(page, "Save settings"))
    (lean,) = answer.scenarios

    page.reload()
    expect(sentence(page)).to_have_text(answer.summary)
    page.emulate_media(media="print")
    figures = rows(page, "Scenarios")
    expect(figures.first).to_have_text("Budget a year90,00030,000")
    expect(figures.last).to_have_text(f"Saving{three_digits(answer.saving)}{three_digits(lean.saving)}")
    years = {asset.id: asset.replace_in for asset in lean.assets}
    moved = [asset.id for asset in answer.assets if asset.replace_in != years.get(asset.id, [])]
    expect(rows(page, "Assets that move").get_by_role("button")).to_have_text(moved[:10])


def test_a_scenario_says_whether_it_meets_its_target(page):
    try_example(page)
    unfold(page, "Compare budgets")
    for name, target in (("strict", "1"), ("easy", "1000")):
        press(page, "Add a scenario")
        scenarios = group(page, "Scenarios")
        box(scenarios, "Name").last.fill(name)
        scenarios.locator("summary", has_text="More").last.click()
        box(scenarios, "Max failures").last.fill(target)
    planned(page)
    expect(rows(page, "Scenarios").last).to_have_text("Target for failuresNoneMissedMet")


def test_each_quote_gets_its_verdict(page):
    try_example(page)
    best = max(planned(page)["assets"], key=lambda asset: asset["repair_limit"])["id"]
    unfold(page, "Weigh a quote")
    for asset, cost in ((best, "10"), ("P-104", "900,000")):
        press(page, "Add a quote")
        menu(group(page, "Quotes"), "Asset").last.fill(asset)
        box(group(page, "Quotes"), "Cost").last.fill(cost)
    asset = next(one for one in planned(page)["assets"] if one["id"] == best)

    expect(rows(page, "Quotes").filter(has_text="P-104")).to_contain_text("900,000Replace instead−")
    margin = three_digits(asset["quote"]["margin"])
    expect(rows(page, "Quotes").filter(has_text=best)).to_have_text(f"{best}Repair10Worth it{margin}")
    press(card(page, "Quotes"), best)
    expect(page.get_by_role("dialog")).to_contain_text(f"from {asset['last_year_failures']} failure")
    expect(page.get_by_role("dialog")).to_contain_text("Break-even price")


def test_an_aim_of_fewer_failures_judges_budgets_by_them_and_a_missed_target_has_a_remedy(page):
    try_example(page)
    unfold(page, "Aim for fewer failures")
    menu(page, "Objective").select_option(label="Fewest failures")
    curve = planned(page)["budget_curve"]
    prevented = three_digits(curve[0]["failures"] - curve[-1]["failures"])
    expect_chart(page, f"^Failures prevented at each budget.* prevents {prevented},")

    box(page, "Max failures").fill("5")
    press(page, "Make the plan")
    expect_error(box(page, "Max failures"), "Give one of them")
    menu(page, "Objective").select_option(label="Least cost")
    planned(page)
    expect(card(page, "Replacement plan")).to_contain_text("Safe to actNo")
    group(page, "Serious warnings").get_by_label(re.compile("^Max failures")).check()
    planned(page)
    expect(card(page, "Replacement plan")).to_contain_text("Safe to actYes")


def test_a_plan_that_does_not_pay_says_what_it_costs(page):
    try_example(page)
    box(page, "Replacement cost").fill("900,000")
    box(page, "Budget").fill("900,000")
    unfold(page, "Aim for fewer failures")
    menu(page, "Objective").select_option(label="Fewest failures")
    loss = -planned(page)["saving"]
    expect(card(page, "Replacement plan")).to_contain_text(f"Extra cost{three_digits(loss)}90%")
    expect(card(page, "What to replace, and when")).not_to_contain_text("With no budget")


def test_a_successor_is_named_and_saved(page):
    header, *lines = EXAMPLE.splitlines()
    make_plan(page, "\n".join([f"{header},group", *(f"{line},pumps" for line in lines)]))
    before = planned(page)["saving"]
    unfold(page, "A group's own price")
    press(page, "Add a group")
    costs = group(page, "Group costs")
    menu(costs, "Group").fill("pumps")
    unfold(costs, "More")
    box(costs, "New running costs").fill("10, 20")
    assert planned(page)["saving"] > before
    saved = json.loads(downloaded(page, "Save settings"))["settings"]
    assert saved["group_costs"] == {"pumps": {"new_running_costs": [10, 20]}}


def test_a_register_with_service_lives_is_planned_without_a_log_and_survives_a_reload(page):
    page.goto("/")
    register = "asset,installed_at,service_life,replacement_cost\nA,2010-01-01,12,500\nB,2022-01-01,12,700\n"
    choose_file(page, register, kind="register")
    press(page, "Update the plan")
    expect_error(box(page, "As of"), "today's date")
    box(page, "As of").fill("2025-12-31")
    planned(page)
    page.reload()
    # A is past its life, and B reaches it as 2034 starts.
    expect(rows(page, "Replacements by year")).to_have_text(["2026 nowA500", re.compile("^203[34].*B700")])


def test_only_the_assets_that_a_serious_warning_concerns_are_marked(page):
    days = {"gone": range(1, 4), "here": range(1, 13)}
    orders = (
        f"{name},2024-{month:02}-{day:02}\n"
        for name in days
        for month in days[name]
        for day in (1, 9, 17, 25)
    )
    page.goto("/")
    choose_file(page, "asset,failed_at\n" + "".join(orders))
    expect(rows(page, "Reliability by asset").locator("td:first-child")).to_have_text(
        ["gone Not safe", "here"]
    )
