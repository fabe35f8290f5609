"""Fit life data. Expected figures are the API's own for the same input, or a closed form's."""

import math
import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    box,
    card,
    choose_file,
    expect_chart,
    expect_error,
    expect_no_slips,
    menu,
    press,
    rows,
    sent_fields,
    sentence,
    unfold,
)
from wearline.operations.fits.examples import BEARINGS


def test_a_fit_is_plotted_and_carried_into_a_policy(page, client):
    fit = client.post("/v1/fits/lifetime", json=BEARINGS.request).json()["fits"][0]
    page.goto("/#life")
    press(page, "Try the example")
    expect(expect_chart(page, "Weibull paper").locator("circle")).to_have_count(12)
    expect_no_slips(page.locator("#life-result"))

    press(page, "Replace at an age")
    expect(box(page, "Planned cost")).to_be_focused()
    expect(box(page, "Failure cost")).to_have_value("")  # no example's costs slip in
    box(page, "Planned cost").fill("100")
    box(page, "Failure cost").fill("900")
    request = {"lifetime": fit["distribution"], "planned_cost": 100, "failure_cost": 900}
    expect(sentence(page)).to_have_text(client.post("/v1/policies/age", json=request).json()["summary"])

    page.go_back()
    menu(page, "Family").select_option(label="Lognormal")
    box(page, "Ages").fill("500")
    press(page, "Update the fit")
    expect(card(page, "Probability plot")).to_contain_text("Still working at 500")
    expect(menu(page, "Family")).to_have_value("lognormal")
    press(page, "Replace at an age")
    expect(menu(page, "Family")).to_have_value("lognormal")
    expect(box(page, "Failure cost")).to_have_value("900")
    expect(sentence(page)).to_be_visible()
    mine = sentence(page).text_content()

    page.get_by_role("link", name="Fit life data").click()
    press(page, "Replace all at intervals")
    page.go_back()
    page.go_back()
    expect(sentence(page)).to_have_text(mine)
    page.reload()
    expect(sentence(page)).to_have_text(mine)
    expect(card(page, "Your fit")).to_contain_text("Lognormal fit of bearings.csv")
    page.get_by_role("link", name="Fit life data").click()
    expect_chart(page, "Lognormal paper")


def test_a_forecast_of_spares_starts_from_the_units_in_service(page):
    failed = [f"{hours},failed,1" for hours in (200, 400, 600, 800)]
    page.goto("/#life")
    choose_file(
        page, "\n".join(["hours,state,count", *failed, "100,running,60", "800,running,40"]), kind="table"
    )
    menu(page, "Family").select_option(label="Exponential")
    press(page, "Forecast spares")
    expect(card(page, "Your fit")).to_contain_text("100 units")
    expect(box(page, "Period")).to_have_value("100")  # a tenth of the B10 life of 1,054, rounded down
    box(page, "Lead time").fill("500")
    # The mean life is 40,000 hours on test over 4 failures, so 100 units have a Poisson demand of mean 5.
    # That is at most 8 with chance 0.932, and at most 9 with 0.968.
    expect(card(page, "Decision")).to_contain_text("Spares to stock9enough")
    expect_chart(page, "^Failures")

    page.go_back()
    press(page, "Forecast spares, with the fit's doubt")
    expect(box(page, "Lead time")).to_have_value("500")
    expect(card(page, "Decision")).to_contain_text(re.compile(r"Spares to stock1\denough"))


def test_two_failure_modes_are_fitted_as_a_mixture_from_the_warnings_remedy(page):
    # The quantiles of two Weibulls, of shape 4 and scales 100 and 1,000.
    shares = [(rank + 0.5) / 30 for rank in range(30)]
    lives = [scale * (-math.log(1 - share)) ** 0.25 for scale in (100, 1000) for share in shares]
    page.goto("/#life")
    choose_file(page, "hours,state\n" + "".join(f"{life:.1f},failed\n" for life in lives), kind="table")
    unfold(page, "to check")
    page.get_by_label(re.compile("^Also: .*mixture")).check()
    press(page, "Fit")
    expect(menu(page, "Family")).to_have_value("mixture")
    expect(card(page, "Probability plot").get_by_role("listitem")).to_contain_text(["Two-Weibull mixture"])
    expect_chart(page, "paper")
    expect_no_slips(page.locator("#life-result"))
    press(page, "Replace at an age")
    scales = page.get_by_label("Scale", exact=True).evaluate_all(
        "boxes => boxes.map(box => Number(box.value))"
    )
    assert scales == pytest.approx([100, 1000], rel=0.02)


def test_columns_modes_and_covariates_are_chosen_on_the_page(page):
    lines = [f"{100 + 37 * n % 290},{n},{'seal' if n % 7 else 'shaft'},{'AB'[n % 2]}" for n in range(1, 31)]
    page.goto("/#life")
    choose_file(page, "\n".join(["Foo,Bar,mode,maker", *lines]), kind="table")
    expect_error(menu(page, "Time"), "column")
    menu(page, "Time").select_option(label="Foo")
    unfold(page, "Families and covariates")
    box(page, "Covariates").fill("maker")
    press(page, "Fit")
    expect(rows(page, "Effects")).to_have_text([re.compile("^maker=B")])
    menu(page, "Failure mode").select_option(label="shaft")
    expect(expect_chart(page, "paper").locator("circle")).to_have_count(4)

    menu(page, "maker").select_option(label="B")
    with page.expect_response("**/v1/fits/lifetime/upload") as answered:
        press(page, "Update the fit")
    assert answered.value.json()["covariates"][0]["at"] == "B"
    expect(card(page, "What was read")).to_contain_text("Used30")
    expect(menu(page, "Failure mode")).to_have_value("shaft")

    press(page, "Replace at an age")
    expect(card(page, "Your fit")).to_contain_text("for shaft alone, for a unit with maker B")
    expect(card(page, "Your fit")).to_contain_text("With only 4 failures")

    page.go_back()
    box(page, "Covariates").fill("make of seal")
    press(page, "Fit")
    expect_error(box(page, "Covariates"), "make of seal")
    box(page, "Covariates").clear()
    expect(page.get_by_text("make of seal")).to_have_count(0)
    press(page, "Fit")
    expect(sentence(page)).to_be_visible()
    assert "at" not in sent_fields(page)
