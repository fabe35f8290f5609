"""Explore a model. Expected figures are the papers', a closed form's, or the API's for the same request."""

import json
import subprocess

from playwright.sync_api import expect

from tests.browser.steps import (
    box,
    card,
    downloaded,
    expect_chart,
    expect_error,
    expect_no_slips,
    group,
    menu,
    outdated,
    press,
    rows,
    sentence,
)
from wearline.operations.catalogue import OPERATIONS
from wearline.operations.policies import POLICIES

MODELS = [*POLICIES, *(one for one in OPERATIONS if one.path in ("/v1/forecasts", "/v1/schedules"))]


def solving(page):
    return page.expect_response(lambda got: got.request.method == "POST")


def test_every_example_goes_through_its_form_unchanged(page):
    page.goto("/#explore")
    expect(sentence(page)).to_be_visible()
    expect(menu(page, "Policy").locator("option")).to_have_count(len(MODELS))
    for policy in MODELS:
        for index, example in enumerate(policy.examples):
            with solving(page) as answered:
                if index == 0:
                    menu(page, "Policy").select_option(policy.path.split("/")[-1])
                else:
                    menu(page, "Start from").select_option(example.name)
            sent = policy.request.model_validate(answered.value.request.post_data_json)
            assert sent == policy.request.model_validate(example.request), example.name
            expect(sentence(page)).to_have_text(answered.value.json()["summary"])
            expect_no_slips(page.locator("#explore-result"))
            expect_chart(page, ".")


def test_an_economic_life_shows_the_unit_in_service_and_claims_nothing_beyond_its_table(page):
    page.goto("/#explore/economic-life/old-van")
    # The example's known answer, from present values in exact fractions.
    expect(card(page, "Decision")).to_contain_text("Keep the one in service2 periodsIts repair limit4,412")
    expect(card(page, "Decision")).not_to_contain_text("∞")
    box(page, "Running costs").first.fill("2,500, 3,100")
    expect_error(box(page, "Running costs").first, "no comma")


def test_a_papers_example_gives_its_optimum_and_follows_an_edit(page):
    page.goto("/#explore/minimal-repair")
    press(page, "Lam")
    expect(sentence(page)).to_contain_text("failure 15")  # Lam (1988)
    expect(page.get_by_text("Lam Yeh (1988)")).to_be_visible()
    expect(rows(page, "Cost curve").filter(has_text="Optimum").locator("td").first).to_have_text("15")
    expect(expect_chart(page, "cost rate")).to_contain_text("best: 15")
    assert b"<svg" in downloaded(page, "Download the chart")

    # A free replacement is best made at the first failure.
    box(page, "Replacement cost").fill("0")
    expect(card(page, "Decision")).to_contain_text("Replace at failure1within")
    expect(rows(page, "Cost curve").filter(has_text="Optimum").locator("td").first).to_have_text("1")
    expect(expect_chart(page, "cost rate").get_by_text("best: 1", exact=True)).to_be_visible()

    page.reload()
    expect(card(page, "Decision")).to_contain_text("Replace at failure1within")
    press(page, "Back to the example's figures")
    expect(sentence(page)).to_contain_text("failure 15")


def test_reddys_optimum_is_drawn_as_a_crossing_and_not_as_a_least_cost(page):
    page.goto("/#explore/technology-change/reddy")
    chart = expect_chart(page, "cost rate")
    expect(chart).to_contain_text("change after failure 6")  # Reddy's theorem, for a price 2.5 times as high
    expect(chart).not_to_contain_text("best")
    expect(card(page, "Decision").get_by_role("listitem")).to_have_text(["New design", "Old design"])


def test_unions_and_optional_parts_change_the_request(page):
    page.goto("/#explore/failure-count/lam")
    expect(sentence(page)).to_be_visible()
    working = group(page, "Working")
    menu(working, "Process").select_option(label="Alpha series")
    expect_error(box(working, "Exponent"), "required")
    menu(group(page, "Repair"), "Process").select_option(label="None")
    page.get_by_role("checkbox", name="Curve").check()
    box(page, "Max n").fill("4")
    box(working, "Exponent").fill("0.5")

    expect(rows(page, "Cost curve")).to_have_count(4)
    sent = json.loads(page.locator("#curl").text_content().split("'")[-2])
    first = {"family": "exponential", "mean": 100}
    assert sent["working"] == {"process": "alpha_series", "first": first, "exponent": 0.5}
    assert "repair" not in sent


def test_lists_grow_and_shrink_and_errors_find_their_entry(page):
    page.goto("/#explore/series-system/waziri")
    expect(rows(page, "Strategies").last).to_contain_text("B (best)")  # Waziri et al. (2021)
    press(page, "Add a strategy")
    box(group(page, "Strategies"), "Name").fill("Mine")
    box(page, "Critical").fill("A1, A9")
    expect_error(box(page, "Critical"), "no component named 'A9'")

    box(page, "Critical").fill("A1, A2")
    expect(rows(page, "Strategies")).to_have_count(4)
    press(page, "Remove this strategy")
    expect(rows(page, "Strategies")).to_have_count(3)


def test_invalid_input_greys_the_result_out(page):
    page.goto("/#explore/age/bearing")
    expect(sentence(page)).to_be_visible()
    expect(box(page, "Scale")).to_have_accessible_description(
        "The characteristic life: 63% have failed by then."
    )
    box(page, "Shape").fill("-2")
    expect_error(box(page, "Shape"), "at least 0.05")
    expect(outdated(page)).to_be_visible()
    expect(page.get_by_role("button", name="Copy as curl")).to_have_count(0)

    press(page.get_by_role("alert"), "Shape")
    expect(box(page, "Shape")).to_be_focused()
    box(page, "Shape").fill("2")
    expect(sentence(page)).to_be_visible()
    expect(box(page, "Shape")).to_have_attribute("aria-invalid", "false")


def test_typing_sends_one_request_and_drops_the_one_in_flight(page):
    page.clock.install()
    page.goto("/#explore/age/bearing")
    expect(sentence(page)).to_be_visible()
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 60)
    held = []
    page.route("**/v1/policies/age", lambda route: held.append(route))

    box(page, "Failure cost").clear()
    box(page, "Failure cost").press_sequentially("777")
    assert sentence(page).count() == 0
    with page.expect_request("**/v1/policies/age"):
        page.clock.run_for(1000)
    expect(page.get_by_role("progressbar", name="Solving")).to_be_visible()
    assert [route.request.post_data_json["failure_cost"] for route in held] == [777]

    with page.expect_event("requestfailed"):
        box(page, "Failure cost").fill("9")
    assert sentence(page).count() == 0

    with page.expect_request("**/v1/policies/age"):
        page.clock.run_for(1000)
    with page.expect_event("requestfailed"):
        press(page, "Cancel")
    expect(page.get_by_text("Cancelled. The answer below is out of date.")).to_be_visible()


def test_a_busy_service_is_tried_again_and_a_lost_one_is_reported(page):
    page.route(
        "**/v1/policies/age", lambda route: route.fulfill(status=503, headers={"Retry-After": "1"}), times=1
    )
    page.goto("/#explore/age/bearing")
    expect(sentence(page)).to_be_visible()

    page.route("**/v1/**", lambda route: route.abort())
    box(page, "Shape").fill("3")
    expect(page.get_by_role("alert")).to_contain_text("did not answer")
    page.unroute("**/v1/**")
    press(page.get_by_role("alert"), "Try again")
    expect(sentence(page)).to_be_visible()


def test_the_copied_command_runs_in_a_shell_without_a_clipboard_api(page):
    page.add_init_script("delete Navigator.prototype.clipboard")  # as on plain http
    page.goto("/#explore/series-system/waziri")
    page.get_by_text("Strategy B", exact=True).click()
    name = 'Bob\'s "$HOME" `pwd` \\ é'
    box(group(page, "Strategies"), "Name").fill(name)
    expect(sentence(page)).to_contain_text(name)
    press(page, "Copy as curl")
    expect(page.get_by_text("Copied.")).to_be_visible()

    page.evaluate("document.body.append(Object.assign(document.createElement('textarea'), {id: 'paste'}))")
    page.locator("#paste").press("ControlOrMeta+V")
    command = page.locator("#paste").input_value()
    printed = subprocess.run(["sh", "-c", command], capture_output=True, check=True, timeout=60).stdout
    assert json.loads(printed)["best"] == name
