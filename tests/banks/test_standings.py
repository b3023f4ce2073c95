"""Standings, the running year, sizes, versions and money in whole builds, against plain computations on the rows."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from tests.banks.standings import books, is_largest
from tests.running import command, explain


def performing(name):
    return books()[name].query("grade != 'X'")


def cohorts(name):
    rows = performing(name)
    return rows[rows.day < rows.day.max()]


def latest(name):
    rows = performing(name)
    return rows[rows.day == rows.day.max()]


def on(name, day):
    rows = performing(name)
    return rows[rows.day == pd.Timestamp(day)]


def one(build, table, name, where="true"):
    [row] = build.frame(f"from {table} where portfolio = ? and {where}", name).itertuples()
    return row


def calibration(build, name):
    return one(build, "assessments", name, "question = 'calibration'")


def titles(build, name):
    query = "select title from conclusion_points where portfolio = ? and mark in ('red', 'amber') order by position"
    return [title for (title,) in build.rows(query, name)]


@pytest.mark.parametrize(
    ("name", "standing", "status", "headline"),
    [
        ("sound", "passes", "green", "It is fit for use. Defaults were"),
        ("doubtful", "doubtful", None, "Do not rely on it yet, though no fault is proven."),
        ("young", "thin_evidence", None, "more years like these to settle that"),
        ("blank_pds", "not_testable", "amber", "The latest ratings lack their PDs"),
        ("without_pds", "not_testable", "green", "It gives no PDs, and is judged without them."),
        ("zero_pds", "fails", "red", "It is not fit for use as it stands. The PDs are too low."),
    ],
)
def test_each_book_gets_its_standing_and_its_headline(bank_build, name, standing, status, headline):
    assert calibration(bank_build, name).standing == standing
    found, words = bank_build.row("select status, headline from conclusions where portfolio = ?", name)
    assert found == status and headline in words


@pytest.mark.parametrize("name", ["sound", "doubtful", "young"])
def test_the_estimate_and_the_exposures_are_those_of_the_rows(bank_build, name):
    rows, verdict = cohorts(name), calibration(bank_build, name)
    assert verdict.estimate == pytest.approx(rows.defaults.sum() / rows.pd.sum())
    assert (verdict.worst_case <= 2) == (name == "sound") and verdict.worst_case > verdict.estimate
    exposures = [rows.owed[rows.defaults].sum(), (rows.owed * rows.pd).sum()]
    assert [verdict.defaulted_exposure, verdict.expected_exposure] == pytest.approx(exposures)


def test_the_running_year_is_held_against_the_pds_of_the_last_year_end(bank_build):
    rows, found = on("wave", "2020-12-31"), one(bank_build, "running_defaults", "wave")
    assert (found.months, found.obligors, found.defaults, found.status) == (3, len(rows), rows.defaults.sum(), "amber")
    assert found.expected_defaults == pytest.approx((1 - (1 - rows.pd) ** 0.25).sum())
    assert titles(bank_build, "wave") == ["The running year has far more defaults than the PDs expect."]
    ends = dict(bank_build.rows("select portfolio, outcomes_to::string from conclusions"))
    assert (ends["wave"], ends["sound"]) == ("2021-03-31", "2023-12-31")
    assert bank_build.rows("from running_defaults where portfolio in ('sound', 'past_wave')") == []


def test_a_wave_is_still_seen_once_its_year_has_ended(bank_build):
    test = one(bank_build, "assessment_tests", "past_wave", "test = 'bad_quarter'")
    in_cohort = on("past_wave", "2020-06-30").query("defaults").id.isin(on("past_wave", "2019-12-31").id).sum()
    assert test.status == "amber" and f"3 months to 2020-09-30, {in_cohort} defaulted" in test.sentence


def test_the_largest_obligors_are_a_candidate_and_can_be_traced(bank_build):
    rows = cohorts("overlapping")
    rows = rows[rows.groupby("day").owed.transform(is_largest)]
    spot = one(bank_build, "weak_spots", "overlapping", "segment = 'largest 5%' and is_leading")
    rows = rows[rows.day.dt.year + 1 >= spot.first_year]
    assert (spot.obligors, spot.defaults, spot.status) == (len(rows), rows.defaults.sum(), "amber")
    traced = explain(bank_build, portfolio="overlapping", **{"weak-spot": "largest 5%"})
    assert sorted(int(row["entity_id"]) for row in traced) == sorted(rows.id[rows.defaults])
    years = bank_build.frame("from yearly_defaults where portfolio = 'overlapping' and segment = 'largest 5%'")
    by_year = rows.groupby(rows.day.dt.year + 1).defaults.sum().to_dict()
    assert by_year.items() <= dict(zip(years.year, years.defaults, strict=True)).items()


def mortgage_rwea(pds, owed):
    """The manual's formula."""
    pds = np.maximum(pds, 0.0005)
    return 12.5 * 0.2 * owed * (norm.cdf((norm.ppf(pds) + 0.15**0.5 * norm.ppf(0.999)) / 0.85**0.5) - pds)


def test_the_total_counts_each_obligor_once_and_explain_gives_it_to_the_cent(bank_build):
    stakes = bank_build.frame("from capital_at_stake where portfolio = 'overlapping'").set_index("segment")
    book, faults = latest("overlapping"), stakes[stakes.is_in_total]
    members = {"all": book.id >= 0, "Ships": book.trade == "Ships", "largest 5%": is_largest(book.owed)}
    assert set(faults.index) == members.keys() and (members["Ships"] & members["largest 5%"]).any()
    shift = np.max([np.where(members[name], faults["shift"][name], -np.inf) for name in members], axis=0)
    after = mortgage_rwea(norm.cdf(norm.ppf(book.pd) + shift), book.owed)
    assert stakes.recalibrated_rwea["total"] == pytest.approx(after.sum(), abs=0.01)
    assert stakes.impact_on_book["total"] < faults.impact_on_book.sum()
    for part, rows in [("total", book), ("largest 5%", book[members["largest 5%"]])]:
        listed = pd.DataFrame(explain(bank_build, portfolio="overlapping", **{"at-stake": part}))
        assert sorted(listed.entity_id.astype(int)) == sorted(rows.id)
        assert listed.rwea.sum() == pytest.approx(mortgage_rwea(rows.pd, rows.owed).sum(), abs=0.01)
        assert listed.recalibrated_rwea.sum() == pytest.approx(stakes.recalibrated_rwea[part], abs=0.01)
    refused = command(bank_build, "explain", "--portfolio=overlapping", "--at-stake=Boats")
    assert refused.exit_code == 2 and '"Ships"' in refused.stderr


def test_only_a_proven_or_doubtful_fault_has_a_severity(bank_build):
    query = "select severity, impact_on_book from capital_at_stake where portfolio = ? and segment = 'all'"
    assert bank_build.row(query, "sound")[0] is None and bank_build.row(query, "young")[0] is None
    severity, impact = bank_build.row(query, "doubtful")
    assert severity == "severe" and impact > 0.1


def test_a_small_version_is_judged_alone_with_its_own_amounts(bank_build):
    rows, verdict = cohorts("small_version").query("model == 'leases'"), calibration(bank_build, "small_version")
    assert (verdict.standing, verdict.model_version) == ("fails", "leases")
    assert verdict.estimate == pytest.approx(rows.defaults.sum() / rows.pd.sum())
    stake, book = one(bank_build, "capital_at_stake", "small_version", "segment = 'leases'"), latest("small_version")
    assert stake.exposure == pytest.approx(book.owed[book.model == "leases"].sum())
    assert f"({stake.impact:.1%})" in verdict.sentence
    assert "changed" not in one(bank_build, "conclusions", "small_version").scope


def test_an_empty_version_is_no_version(bank_build):
    assert calibration(bank_build, "blank_version").status == "red"
    assert one(bank_build, "findings", "blank_version", "test = 'missing_versions'").status == "amber"
    assert bank_build.value("select scope from conclusions where portfolio = 'blank_version'") is None


@pytest.mark.parametrize(("name", "segment"), [("zero_pds", "all"), ("unit_pds", "all"), ("zero_segment", "State")])
def test_pds_of_0_or_1_get_no_price(bank_build, name, segment):
    stake = one(bank_build, "capital_at_stake", name, f"segment = '{segment}'")
    assert pd.isna([stake.shift, stake.impact, stake.recalibrated_expected_loss, stake.severity]).all()
    assert "cannot be recalibrated" in stake.note and calibration(bank_build, name).standing == "fails"


def test_a_segment_with_pds_of_0_is_named(bank_build):
    assert "The PDs are too low for trade State." in titles(bank_build, "zero_segment")


def test_no_conclusion_contradicts_its_verdicts_or_its_points(bank_build):
    """Over every book of the workspace."""
    green_beside_a_colour = """from conclusion_points join conclusions using (portfolio, rater)
        where coalesce(conclusions.status, 'green') = 'green' and conclusion_points.status in ('amber', 'red')"""
    fit_without_a_green = (
        "from conclusions where starts_with(headline, 'It is fit') <> coalesce(status = 'green', false)"
    )
    unbounded_green = """from assessments where status = 'green' and not
        case question when 'calibration' then worst_case <= 2 when 'discrimination' then worst_case >= 0.3 end"""
    green_beside_a_fault = """from conclusions join assessments using (portfolio, rater)
        where conclusions.status = 'green'
        and (standing in ('fails', 'doubtful') or (question = 'discrimination' and assessments.status is null))"""
    for query in (green_beside_a_colour, fit_without_a_green, unbounded_green, green_beside_a_fault):
        assert bank_build.rows(query) == [], query
