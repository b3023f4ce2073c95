"""Published examples, the cases that the simulations leave out, and a seeded part of `make error-rates`."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.diagnosis.capital import risk_weight, severity
from analytics.diagnosis.cuts import Cut
from analytics.diagnosis.drivers import information_value, population_stability
from analytics.diagnosis.jumps import jump_in
from analytics.diagnosis.mix import default_rate_changes
from analytics.diagnosis.raters import Setup
from analytics.diagnosis.weak_spots import search, smallest_found
from analytics.yearly.versions import Versions
from benchmarks.diagnosis_rates import measure
from benchmarks.judging import as_rater, judge
from benchmarks.simulated_books import A_THIRD, Story
from benchmarks.simulated_raters import MIX, PDS, Book, as_history, simulate
from warehouse.settings.capital import Capital

# The tutorials of optbinning.
ACTUAL = np.array([236, 334, 331, 310, 416, 269, 185, 298, 407, 352.0])
EXPECTED = np.array([565, 803, 807, 729, 1015, 565, 417, 752, 823, 845.0])


def test_the_published_psi_and_information_value():
    assert population_stability(ACTUAL, EXPECTED) == pytest.approx(0.004776, abs=1e-6)
    survivors, defaulters = np.array([[3, 3, 7, 10, 28, 44, 117.0], [115, 76, 61, 39, 55, 10, 1]])
    assert information_value(survivors, defaulters) == pytest.approx(5.043925, abs=1e-6)


def test_mix_and_rate():
    events = [518, 684, 620, 483, 574, 283, 179, 221, 162, 97, 216, 274, 251, 220, 234, 125, 86, 96, 90, 46]
    rows = pd.DataFrame({"obligors": [*EXPECTED, *ACTUAL], "defaults": events, "grade": list("abcdefghij") * 2})
    rows["cohort_date"] = pd.to_datetime(["2019-12-31"] * 10 + ["2020-12-31"] * 10)
    rows = rows.assign(portfolio="p", rater="r", horizon_months=12, default_rate=rows.defaults / rows.obligors)
    changes = default_rate_changes(rows, rows.assign(segment_type="", segment="").head(0))
    assert [changes.mix_effect.sum(), changes.rate_effect.sum()] == pytest.approx([-0.00626488, 0.00633018], abs=1e-8)


@pytest.mark.parametrize(
    ("rules", "percent"),
    [
        ({"class": "corporate"}, [14.44, 29.65, 92.32, 114.86]),
        ({"class": "corporate", "sales": 5}, [11.30, 23.30, 72.40, 88.55]),
        ({"class": "mortgage"}, [4.15, 10.69, 56.40, 87.94]),
        ({"class": "other_retail"}, [4.45, 11.16, 45.77, 57.99]),
        ({"class": "revolving"}, [0.98, 2.71, 17.22, 28.92]),
    ],
)
def test_the_risk_weights_of_basel_ii(rules, percent):
    assert 45 * risk_weight(np.array([0.0003, 0.001, 0.01, 0.02]), Capital(**rules)) == pytest.approx(
        percent, abs=0.011
    )


def counts_with(factors, book=Book(50_000, 0.005)):  # noqa: B008
    """A large book whose defaults are so many times its PDs in each year, and in turn 5% more and less."""
    counts = simulate(book, 1, np.random.default_rng(0))[0]
    rates = PDS * (np.array(factors) * np.resize([1.05, 0.95], len(factors)))[:, None]
    counts[..., -2] = ((counts.sum(2) - counts[..., -2]) * rates / (1 - rates)).round()
    return counts


def calibration(counts, versions=None, **setup):
    return judge(as_rater(as_history(counts), versions, Setup(**setup)))["calibration"]


def test_after_a_break_the_verdict_rests_on_the_years_since():
    mended, broken = calibration(counts_with([2.5] * 6 + [1] * 4)), calibration(counts_with([0.6] * 7 + [1.8] * 3))
    assert mended.status == "green" and "Over 4 years" in mended.sentence and "from 2001 to 2006" in mended.sentence
    assert broken.status == "red" and "since 2008" in broken.sentence
    assert calibration(counts_with([3] * 8 + [1] * 2)).status is None


def test_a_severity_goes_by_the_size_of_the_impact():
    assert list(severity(pd.Series([-0.198, -0.06, 0.04, 0.1]))) == ["severe", "major", "minor", "severe"]


def test_one_bad_year_is_red_only_in_a_calm_economy():
    counts = counts_with([1] * 9 + [4])
    verdicts = [calibration(counts, gaps=gaps) for gaps in ({}, {2009: 0, 2010: -0.03}, {2009: 0, 2010: 0})]
    assert [own.status for own in verdicts] == ["amber", "amber", "red"]
    words = ["cannot tell a recession", "the economy was weak", "the model is the likely cause"]
    assert all(own in verdict.sentence for own, verdict in zip(words, verdicts, strict=True))
    assert calibration(counts_with([1] * 9 + [5])[-1:]).status == "amber"


def test_a_new_version_borrows_no_green_and_a_bad_one_beside_it_shows():
    history = as_history(counts := counts_with([1] * 10))
    new, lax = history.since(2009), as_history(counts_with([2] * 10))
    verdict = calibration(counts, Versions({"new": new}, new, ["old"], as_history(counts[:8]), 2008))
    assert (verdict.status, verdict.standing) == (None, "thin_evidence")
    verdict = calibration(counts, Versions({"sound": history, "lax": lax}, history))
    assert verdict.status == "red" and "The PDs are too low, in version lax" in verdict.sentence


def test_ratings_that_are_drawn_afresh_are_erratic_but_states_of_arrears_are_not():
    def stability(shares):
        counts = counts_with([1] * 10)
        counts[..., :-2] = (50_000 * np.outer(shares, shares)).round()
        return judge(as_rater(as_history(counts)))["stability"]

    assert stability(MIX).status == "red" and "correlation of" in stability(MIX).sentence
    assert stability([0.97, 0.02, 0.01, 0, 0, 0, 0, 0]).status == "green"


def cut_with(times, pd=0.02, obligors=2000):
    """Ten values over nine years. The first defaults at so many times 2% in each year."""
    sizes, rates = np.full((10, 9, 1), float(obligors)), np.full((10, 9, 1), 0.02)
    rates[0, :, 0] *= times
    defaults = np.random.default_rng(0).binomial(obligors, rates).astype(float)
    return Cut("sector", "category", list("abcdefghij"), 2001.0 + np.arange(9), sizes, defaults, sizes * pd)


def test_a_spot_within_its_own_pds_or_under_a_retired_model_does_not_count():
    def named(cut, **options):
        rows = search([cut], 0.95, **options).query("is_named and first_year == 2001")
        return dict(zip(rows.segment, rows.counts_against, strict=True))

    assert named(cut_with(2)) == {"a": True}
    assert named(cut_with(2, pd=0.05)) == {"a": False}
    assert named(cut_with([4] * 5 + [1] * 4), in_use_from=2006) == {"a": False}
    assert named(cut_with(2), in_use_from=2006) == {"a": True}


def test_a_spots_figures_in_use_leave_out_the_retired_version_and_the_years_before():
    cut = cut_with(2)
    cut = replace(cut, retired=np.array([cut.obligors, cut.defaults, cut.pd_sum]) * (cut.years == 2006)[:, None] / 2)
    [spot] = search([cut], 0.95, 2006).query("is_named and first_year == 2001").itertuples()
    assert spot.defaults_in_use == cut.defaults[0, 5].sum() / 2 + cut.defaults[0, 6:].sum()
    assert (spot.in_use_from, spot.pd_expected_in_use) == (2006, pytest.approx(3.5 * 2000 * 0.02))


def test_a_huge_book_makes_no_spot_of_a_trifle_and_a_small_one_says_what_it_cannot_show():
    assert not search([cut_with(1.03, obligors=10**7)], 0.95).is_named.any()
    small, large = (smallest_found(own, search([own], 0.95)) for own in (cut_with(1, obligors=200), cut_with(1)))
    assert small > 2.5 > large > 1.3


def test_a_jump_must_last_and_matter():
    def p_value(*shares):
        return jump_in(np.array(shares), np.full(len(shares), 10**5)).p_value

    assert p_value(0.02, 0.03, 0.02, 0.02, 0.3, 0.3) < 1e-4
    assert p_value(0.02, 0.03, 0.02, 0.3, 0.3, 0.02) == p_value(0, 0, 0, 0, 0.03, 0.03) == 1
    assert p_value(0.1, 0.4, 0.15, 0.35, 0.1, 0.45) > 0.05


@given(st.integers(0, 10**6), st.integers(1, 6), st.sampled_from([1, 5, 10**8]), st.floats(0, 1), st.booleans())
def test_no_counts_stop_the_search_or_give_a_figure_without_a_reason(seed, years, largest, rate, has_pds):
    random = np.random.default_rng(seed)
    shape = (random.integers(1, 5), years, random.integers(1, 4))
    obligors = random.integers(0, largest + 1, shape) * (random.random(shape) < 0.6)
    obligors[0, :, 0] += 1
    pds = obligors * random.choice([0, 0.01, 0.5, 1], shape) if has_pds else None
    cut = Cut(
        "c",
        "number",
        list("abcd")[: shape[0]],
        np.arange(years) * 1.0,
        obligors * 1.0,
        random.binomial(obligors, rate) * 1.0,
        pds,
    )
    rows = search([cut], 0.95)
    assert rows.note[rows[["ratio", "ci_low", "ci_high", "adjusted_p_value"]].isna().any(axis=1)].notna().all()
    assert not np.isinf(rows.select_dtypes(float)).any(axis=None) and smallest_found(cut, rows) > 1


SMALL = Story(None, 5_000, A_THIRD)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("story", "least"),
    [
        (Story("weak_tenth", 8_000, A_THIRD, years=9), 0.7),
        (replace(SMALL, event="late_excess"), 0.6),
        (replace(SMALL, event="sliding_accuracy"), 0.8),
        (replace(SMALL, event="redrawn"), 0.95),
    ],
    ids=lambda own: getattr(own, "event", ""),
)
def test_each_fault_is_caught(story, least):
    assert measure(story, 60)["caught"] >= least


@pytest.mark.slow
def test_a_recession_is_seldom_red_and_names_no_spot():
    shares = measure(replace(SMALL, event="recession"), 100)
    assert shares["any_red"] <= 0.1 and shares["any_spot"] <= 0.1 and shares["caught"] >= 0.8
