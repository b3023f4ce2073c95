"""The vintage curves and the stage tables follow their choices."""

import io

import pandas as pd
import pytest

from tests.browser import needs_chromium
from tests.loans import books, plainly

pytestmark = needs_chromium


def explorer(page, words):
    page.click("button[name=open]")
    found = page.locator(".explorer", has_text=words).last
    found.scroll_into_view_if_needed()
    return found


def choose(found, label, option):
    found.locator("label", has_text=label).locator("select").select_option(label=option)
    found.page.wait_for_function("own => own.ariaBusy === 'false'", arg=found.element_handle())


def copied(found):
    """The heading, and each block by its corner, with its cells by row and column."""
    found.locator(".copy").click()
    found.get_by_text("Copied").wait_for()
    heading, *blocks = found.page.evaluate("navigator.clipboard.readText()").split("\n\n")
    tables = [pd.read_csv(io.StringIO(own), sep="\t", index_col=0, converters={0: str}) for own in blocks]
    return heading, {own.index.name: own for own in tables}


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


def test_a_segment_has_its_own_backtest_and_worst_vintage_and_its_estimates_are_copied_apart(opened, loan_build):
    found, tape = explorer(opened(loan_build), "Vintage curves"), books.tape()
    for cut, loans in [("Whole book", tape), ("region: S", tape[tape.region == "S"])]:
        choose(found, "Segment", cut)
        year, age = loans.made.dt.year, plainly.months(loans.defaulted) - plainly.months(loans.made)
        # The oldest vintage has no older one to go by, and a year ago the latest two were under six months old.
        reached = 12 * (2023 - year)
        defaults = (year.between(2019, 2021) & (age > reached - 12) & (age <= reached)).sum()
        assert f"in 3 of these vintages over the following twelve months. There were {defaults}." in found.inner_text()
        assert found.locator(".lead").inner_text().startswith(f"In {cut.replace('Whole', 'the whole')}, the vintage of")
    _, blocks = copied(found)
    query = """select completed_rate from segment_vintage_curves
        where portfolio = 'tape' and segment = 'S' and year(vintage) = 2022 and months_on_book = 36"""
    assert blocks["Estimates"].at["2022", "36 months"] == pytest.approx(loan_build.value(query))
    seen, estimated = (own.drop(columns="Loans").notna() for own in blocks.values())
    assert seen.at["2022", "12 months"] and not (seen & estimated).any(axis=None)


def test_the_transfers_of_an_earlier_year_are_copied_unrounded_with_their_counts(opened, loan_build):
    found = explorer(opened(loan_build), "Transfers between stages")
    choose(found, "Twelve months to", "2021-12-31")
    query = """select closing_exposure, loans from stage_transfers
        where portfolio = 'staged' and period_end = '2021-12-31' and from_stage = '1' and to_stage = '2'"""
    _, blocks = copied(found)
    assert tuple(blocks[own].at["Stage 1", "To stage 2"] for own in ("From", "Loans")) == loan_build.row(query)


def test_the_counts_of_each_stage_lead_from_its_opening_to_its_closing(opened, loan_build):
    found, rows = explorer(opened(loan_build), "From opening to closing"), books.snapshots()
    choose(found, "Twelve months to", "2022-12-31")
    start, end = (rows[rows.day == day].set_index(["id", "facility"]).stage for day in ("2021-12-31", "2022-12-31"))
    counts = copied(found)[1]["Loans"]
    for stage in "123":
        own, opening = counts[f"Stage {stage}"], start[start == stage]
        expected = len(opening), -len(opening.index.difference(end.index)), (end == stage).sum()
        assert (own["Opening"], own["Derecognised"], own["Closing"]) == expected and all(expected)
    assert list(counts.iloc[:-1].sum()) == list(counts.loc["Closing"])
    choose(found, "Twelve months to", "2020-06-30")
    heading, blocks = copied(found)
    assert blocks["Loans"].loc[["Opening", "Derecognised"]].isna().all(axis=None) and "year before" in heading
