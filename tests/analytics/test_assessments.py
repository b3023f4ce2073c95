"""A small, seeded part of `make error-rates`, and the cases that it does not simulate."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.validation.study import over_all_years
from analytics.yearly.history import Defaults
from analytics.yearly.versions import versions_of
from benchmarks import standing_rates, weighted_rates
from benchmarks.error_rates import measure
from benchmarks.judging import as_rater, judge
from benchmarks.simulated_raters import FAULTS, Book, as_history, simulate

CLUSTERED = Book(2000, 0.12, 0.3, is_migration_cyclical=True)


def one_run(book=Book(50_000, 0.02)):  # noqa: B008
    return simulate(book, 1, np.random.default_rng(0))[0]


def verdicts(counts):
    return judge(as_rater(as_history(counts)))


@pytest.mark.parametrize(
    "book", [CLUSTERED, replace(CLUSTERED, obligors=200_000), replace(CLUSTERED, years=3)], ids=str
)
@pytest.mark.slow
def test_sound_books_seldom_raise_an_alarm(book):
    shares = measure(book, 200)
    assert shares["any_red"] <= 0.05 and shares["any_alarm"] <= 0.2


@pytest.mark.slow
def test_the_intervals_cover_on_a_large_clustered_book():
    shares = measure(replace(CLUSTERED, obligors=200_000, is_migration_cyclical=False), 200)
    assert shares["covers_pd"] >= 0.9 and shares["covers_accuracy"] >= 0.9


@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_is_caught(fault):
    shares = measure(replace(CLUSTERED, fault=fault), 200 if fault == "doubled_defaults" else 40)
    assert shares[fault] >= (0.95 if fault == "missing_defaults" else 0.8) and not shares.get("calibration_green")


@pytest.mark.parametrize(
    ("years", "grades", "factor", "test"),
    [
        (slice(9), slice(None), 2, "pds_too_low"),
        (slice(None), 3, 3, "grade_defaults"),
        (9, slice(None), 4, "latest_defaults"),
        (slice(None), slice(None), 0.4, "pds_too_high"),
        (4, slice(None), 0, "missing_defaults"),
        (slice(None), 5, 0.2, "inverted_grades"),
    ],
)
def test_scaled_defaults_are_named_by_their_own_test(years, grades, factor, test):
    counts = one_run()
    counts[years, grades, -2] = (counts[years, grades, -2] * factor).round()
    failed = {
        own.check.name: own.status
        for verdict in verdicts(counts).values()
        for own in verdict.results
        if own.status != "green"
    }
    assert test in failed and failed.get("pds_too_high") != "red"


def test_a_year_of_missing_defaults_withholds_the_green_for_the_pds():
    counts = one_run()
    counts[-1, :, -2] = 0
    assert verdicts(counts)["data"].status == "red" and verdicts(counts)["calibration"].status != "green"


def test_an_earlier_frozen_year_and_a_leap_in_the_distribution():
    counts = one_run()
    counts[3, :, :-2] = np.diag(counts[3, :, :-2].sum(1))
    assert "No rating changed in 2004" in verdicts(counts)["stability"].sentence
    counts = one_run()
    counts[-1, 0] *= 6
    assert [own.check.name for own in verdicts(counts)["stability"].results if own.status == "red"] == [
        "latest_distribution"
    ]


def test_a_question_that_could_not_have_failed_gets_no_green():
    few = verdicts(one_run(Book(20, 0, years=4)))
    assert [few[question].status for question in ("calibration", "discrimination", "stability")] == [None] * 3


def test_a_ranking_is_not_passed_on_the_few_defaulters_who_have_a_score():
    history = as_history(one_run())
    assert judge(as_rater(history))["discrimination"].standing == "passes"
    few = replace(history.rankings, defaulters=history.rankings.defaulters * np.where(np.arange(10) < 7, 1, 0.1))
    assert judge(as_rater(replace(history, rankings=few)))["discrimination"].standing == "not_testable"


def test_a_mix_of_grades_that_follows_the_years_does_not_pass_for_a_ranking():
    """Within each year the grades say nothing, but the bad years have the bad grades."""
    counts = np.zeros((10, 8, 10))
    for year in range(10):
        obligors, rate = np.roll([9000, 9000, 500, 500, 500, 500, 500, 500], 6 * (year % 2)), [0.005, 0.05][year % 2]
        counts[year, :, -2], counts[year, :, :-2] = obligors * rate, np.diag(obligors * (1 - rate))
    verdict = judge(as_rater(as_history(counts.round())))["discrimination"]
    assert verdict.answer.figures["estimate"] > 0.35 and verdict.answer.figures["worst_case"] < 0.05


@pytest.mark.parametrize(("is_sample", "in_use"), [(True, ["new", "old"]), (False, ["new"])])
def test_on_a_tape_a_version_is_in_use_until_it_has_made_no_loan_for_a_year(is_sample, in_use):
    history, days = as_history(one_run()), pd.date_range("2009-01-31", periods=12, freq="ME")
    rows = pd.DataFrame({"day": [*days, *days[:-1]], "model_version": ["new"] * 12 + ["old"] * 11, "obligors": 100})
    cohorts = rows.assign(cohort_date=rows.day, grade="G1", defaults=1, tested_obligors=0, tested_defaults=0, pd_sum=0)
    moves = rows.assign(period_end=rows.day, version_year_before=None, grade_rank=1, rank_year_before=np.nan)
    assert list(versions_of(history, cohorts, moves, rows.assign(book_date=rows.day)[:0], is_sample).in_use) == in_use


def test_with_few_years_it_says_what_it_assumes():
    assert "asset correlation of 0.12" in verdicts(one_run()[:3])["calibration"].sentence
    assert "asset correlation" not in verdicts(one_run())["calibration"].sentence


@given(st.integers(0, 10**6), st.integers(1, 8), st.sampled_from([1, 3, 1000, 10**9]), st.sampled_from([0.02, 0.2, 1]))
def test_no_counts_stop_the_night_or_give_a_figure_without_a_reason(seed, years, largest, filled):
    random = np.random.default_rng(seed)
    counts = random.integers(0, largest + 1, (years, 8, 10)) * (random.random((years, 8, 10)) < filled) * 1.0
    counts[:, 0, 0] += 1
    history = as_history(counts)
    for verdict in judge(as_rater(history)).values():
        assert "nan" not in verdict.sentence.split() and all(0 <= own.value <= 1 for own in verdict.results)
    for table in over_all_years(history, 0.12, 0.95, 0.05).values():
        assert table.note[table.drop(columns="note").isna().any(axis=1)].notna().all()


@pytest.mark.parametrize("years", [1, 2, 4, 10])
@pytest.mark.parametrize("fault", ["doubled", "weak_ranking"])
@pytest.mark.slow
def test_a_grave_fault_is_seldom_green(fault, years):
    assert standing_rates.measure(standing_rates.Cell(fault, years, 0.12), 400)["green"] <= 0.05


@pytest.mark.slow
def test_a_long_sound_book_is_mostly_green_and_seldom_alarms_in_any_month():
    shares = standing_rates.measure(standing_rates.Cell("sound", 10, 0.03), 100)
    assert shares["calibration green"] >= 0.75
    assert all(shares[f"red {month}"] <= 0.05 and shares[f"alarm {month}"] <= 0.2 for month in range(1, 13))


@pytest.mark.parametrize("fault", ["wave", "large_loans"])
def test_a_wave_and_weak_large_loans_are_found(fault):
    assert standing_rates.measure(standing_rates.Cell(fault, 4, 0.03), 20)["found"] >= 0.9


def test_a_books_own_seasons_raise_no_alarm():
    assert max(standing_rates.measure(standing_rates.Cell("seasons", 4, 0.03), 40).values()) <= 0.2


def test_heavy_defaulters_lower_the_effective_number_below_kishs():
    """Two defaulters of weight 50, among 1,000 survivors of weight 1."""
    obligors, defaults, squares = np.array([[1100.0]]), np.array([[100.0]]), np.array([[[6000.0]], [[5000.0]]])
    assert Defaults(np.array([2020.0]), obligors, defaults, np.array([[0.02]]), squares).effective_obligors == 22


def test_a_weighted_sample_raises_few_of_the_false_alarms_that_its_weights_would_as_obligors():
    book, design = Book(2000, 0, years=10), weighted_rates.DESIGNS["one in 50 of the good grades"]
    ours, naive = (pd.DataFrame(weighted_rates.outcomes(book, design, 50, own)).mean() for own in (False, True))
    assert ours["amber or red"] <= 0.05 < 0.15 < naive["amber or red"]
    assert ours.red == 0 < naive.red
