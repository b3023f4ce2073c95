"""The vintage curves and the stage tables follow their choices."""

import pytest

from tests.browser import needs_chromium

pytestmark = needs_chromium


def explorer(page, words):
    page.click("button[name=open]")
    found = page.locator(".explorer", has_text=words).last
    found.scroll_into_view_if_needed()
    return found


def choose(found, label, option):
    found.locator("label", has_text=label).locator("select").select_option(label=option)
    found.page.wait_for_function("own => own.ariaBusy === 'false'", arg=found.element_handle())


def test_the_curves_by_segment_and_weight(opened, loan_build):
    found = explorer(opened(loan_build), "Vintage curves")
    choose(found, "Segment", "region: S")
    choose(found, "Weight", "Amount lent")
    query = """select cumulative_amount_rate from segment_vintage_curves
        where portfolio = 'tape' and segment = 'S' and year(vintage) = 2020 and defaults is not null"""
    expected = [rate for (rate,) in loan_build.rows(query)]
    drawn = found.locator(".chart").evaluate("chart => chart.data.find(own => own.name === '2020').y")
    assert drawn == pytest.approx(expected, rel=1e-5)
    assert "region: S, by amount lent" in found.inner_text()
    assert f"{expected[12]:.1%}" == found.locator("tr", has_text="2020").locator("td").nth(3).inner_text()


def test_the_transfers_of_an_earlier_year_are_copied_unrounded(opened, loan_build):
    found = explorer(page := opened(loan_build), "Transfers between stages")
    choose(found, "Twelve months to", "2021-12-31")
    found.locator(".copy").click()
    query = """select closing_exposure from stage_transfers
        where portfolio = 'staged' and period_end = '2021-12-31' and from_stage = '1' and to_stage = '2'"""
    page.wait_for_function("own => own.textContent === 'Copied'", arg=found.locator(".copy").element_handle())
    copied = page.evaluate("navigator.clipboard.readText()").partition("\n\n")[2].splitlines()
    assert float(copied[1].split("\t")[2]) == loan_build.value(query)
