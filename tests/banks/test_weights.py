"""A weighted sample has the figures of the book that it stands for, and the tests of the rows that it has."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import beta, binom
from sklearn.metrics import roc_auc_score

from tests.banks.weights import SAMPLE, UNEVEN
from tests.running import command, explain

LAST = "cohort_date = '2020-12-31'"
ROWS = UNEVEN[UNEVEN.day == "2020-12-31"]
PRICED = ROWS.assign(pd=ROWS.pd.fillna(ROWS.grade.map({"G1": 0.005}))).dropna(subset="pd")
COUNTS, RATES = "obligors, defaults", "obligors, defaults, default_rate"
CALIBRATION = f"{RATES}, tested_obligors, tested_defaults, pd"
ESTIMATES = {
    "rating_distribution": "period_end, grade, obligors, share",
    "default_rates": f"cohort_date, grade, {RATES}, exposure, defaulted_exposure, exposure_default_rate",
    "grouped_default_rates": f"cohort_date, {RATES}, exposure",
    "segment_default_rates": f"cohort_date, segment, grade, {RATES}, exposure",
    "default_rate_changes": "cohort_date, segment, mix_effect, rate_effect",
    "calibration_tests": f"cohort_date, grade, {CALIBRATION}, brier_score",
    "overall_calibration": f"cohort_date, {CALIBRATION}, brier_score",
    "segment_calibration": f"cohort_date, segment, {CALIBRATION}",
    "long_run_default_rates": "grade, long_run_default_rate, mean_pd",
    "long_run_calibration": f"grade, {COUNTS}, expected_defaults",
    "rating_accuracy": f"cohort_date, {RATES}, auc",
    "segment_accuracy": f"cohort_date, segment, {RATES}, auc",
    "score_accuracy": f"cohort_date, measure, {COUNTS}, auc, without_value",
    "paired_aucs": f"cohort_date, measure, other_measure, {COUNTS}, auc, other_auc",
    "pooled_accuracy": f"{COUNTS}, accuracy_ratio",
    "cap_curves": "cohort_date, grade, obligor_share, default_share",
    "concentration_tests": "cohort_date, obligors, herfindahl, exposure_herfindahl",
    "population_stability": "cohort_date, psi",
    "pd_disclosure": f"cohort_date, pd_range, {RATES}, mean_pd, weighted_pd, historical_default_rate, note",
    "latest_book": "grade, obligors, exposure, mean_pd",
    "default_evidence": "expected_defaults",
    "capital_at_stake": "segment, obligors, exposure, shift, rwea, expected_loss, recalibrated_rwea",
    "metric_history": "metric, period_end, value",
}
TESTS = {
    "default_rates": "cohort_date, grade, ci_low, ci_high",
    "segment_default_rates": "cohort_date, segment, grade, ci_low, ci_high",
    "calibration_tests": "cohort_date, grade, jeffreys_p_value, binomial_p_value, correlated_p_value",
    "overall_calibration": "cohort_date, jeffreys_p_value, hosmer_lemeshow, spiegelhalter_z, note",
    "segment_calibration": "cohort_date, segment, jeffreys_p_value",
    "long_run_default_rates": "grade, year_ci_low, year_ci_high",
    "long_run_calibration": "grade, too_low_p_value, too_high_p_value, excess_p_value",
    "rating_accuracy": "cohort_date, auc_se, ci_low, note",
    "segment_accuracy": "cohort_date, segment, auc_se, note",
    "score_accuracy": "cohort_date, measure, auc_se, note",
    "paired_auc_tests": "cohort_date, measure, other_measure, p_value",
    "pooled_accuracy": "year_ci_low, year_ci_high",
    "heterogeneity_tests": "grade, p_value, inversion_p_value",
    "findings": "test, replace(subject, portfolio, ''), value, status",
    "assessments": "question, status, standing, estimate, worst_case",
}


def assert_alike(build, table, columns, first, second):
    ours, theirs = (
        build.frame(f"select {columns} from {table} where portfolio = ? order by all", own) for own in (first, second)
    )
    assert len(theirs)
    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-7)


@pytest.mark.parametrize("table", ESTIMATES)
def test_the_figures_are_those_of_each_row_written_out_as_often_as_its_weight(bank_build, table):
    assert_alike(bank_build, table, ESTIMATES[table], "weighted", "written_out")


@pytest.mark.parametrize("table", TESTS)
def test_equal_weights_give_the_tests_and_verdicts_of_the_rows_alone(bank_build, table):
    assert_alike(bank_build, table, TESTS[table], "inflated", "as_drawn")


def test_right_pds_are_no_fault_though_the_rows_alone_would_be(bank_build):
    query = "select status from findings where portfolio = ? and test = 'jeffreys_overall'"
    assert [bank_build.value(query, own) for own in ("weighted", "as_drawn")] == ["green", "red"]
    query = "select standing, sentence from assessments where portfolio = 'weighted' and question = 'calibration'"
    standing, sentence = bank_build.row(query)
    assert standing == "thin_evidence" and "Those figures are by weight" in sentence


def test_fractional_weights_give_exact_rates_and_tests_on_kishs_number(bank_build):
    weights, size = PRICED.weight, PRICED.weight.sum() ** 2 / (PRICED.weight**2).sum()
    rate, mean_pd = (np.average(PRICED[own], weights=weights) for own in ("bad", "pd"))
    query = f"""select obligors, weighted_obligors, default_rate, pd, effective_obligors, jeffreys_p_value
        from overall_calibration where portfolio = 'uneven' and {LAST}"""
    total, p_value = ROWS.weight.sum(), beta.cdf(mean_pd, rate * size + 0.5, (1 - rate) * size + 0.5)
    expected = round(total), total, np.average(ROWS.bad, weights=ROWS.weight), mean_pd, size, p_value
    assert bank_build.row(query) == pytest.approx(expected)
    query = "select count(weighted_obligors), count(effective_obligors) from overall_calibration where portfolio = ?"
    assert bank_build.row(query, "as_drawn") == (0, 0)
    query = f"select binomial_p_value, pd, tested_obligors, tested_defaults from overall_calibration where {LAST}"
    _, mean_pd, *counts = bank_build.row(f"{query} and portfolio = 'as_drawn'")
    found = bank_build.row(f"{query} and portfolio = 'inflated'")[0]
    assert found == pytest.approx(binom.sf(counts[1] - 1, counts[0], mean_pd))


def standard_error(rows, wins):
    """DeLong's, from what each pair of a defaulter and a survivor adds to a figure."""
    bad, good = (rows.weight[rows.bad == side].to_numpy() for side in (1, 0))
    mean, variance = bad @ wins @ good / bad.sum() / good.sum(), 0
    for own, places in [(bad, wins @ good / good.sum()), (good, bad @ wins / bad.sum())]:
        variance += own**2 @ (places - mean) ** 2 / (own.sum() ** 2 - own @ own)
    return np.sqrt(variance)


def wins_by(rows, risk):
    return (1 + np.sign(np.subtract.outer(*(risk[rows.bad == side].to_numpy() for side in (1, 0))))) / 2


def test_aucs_and_their_errors_are_those_of_all_weighted_pairs(bank_build):
    for portfolio, rows, column in [("uneven", ROWS, "grade"), ("uneven_ungraded", ROWS.dropna(subset="pd"), "pd")]:
        risk = rows[column].rank()
        expected = roc_auc_score(rows.bad, risk, sample_weight=rows.weight), standard_error(rows, wins_by(rows, risk))
        query = f"select auc, auc_se from rating_accuracy where portfolio = ? and {LAST}"
        assert bank_build.row(query, portfolio) == pytest.approx(expected)
    rows = ROWS.dropna(subset=["pd", "score"])
    query = f"select difference_se from paired_aucs where portfolio = 'uneven' and measure = 'pd' and {LAST}"
    assert bank_build.value(query) == pytest.approx(
        standard_error(rows, wins_by(rows, rows.pd) - wins_by(rows, rows.score))
    )


def test_what_cannot_be_weighted_is_left_out_and_says_why(bank_build):
    for table, figure in [("pd_curves", "pd"), ("asset_correlations", "correlation"), ("homogeneity_tests", "p_value")]:
        query = f"select distinct {figure}, contains(note, 'weights') from {table} where portfolio = 'weighted'"
        assert bank_build.rows(query) == [(None, True)]
    for table in ("weak_spots", "risk_driver_bins"):
        query = f"select distinct portfolio from {table} where portfolio in ('weighted', 'written_out')"
        assert bank_build.rows(query) == [("written_out",)]
    assert "not searched for weak spots" in bank_build.value(
        "select scope from conclusions where portfolio = 'weighted'"
    )


def test_explain_lists_the_weights_that_add_up_to_a_figure(bank_build):
    found = explain(bank_build, portfolio="uneven", to="DEFAULT", cohort=2020, segment="east")
    expected = ROWS[(ROWS.bad == 1) & (ROWS.area == "east")]
    assert {row["entity_id"]: row["weight"] for row in found} == dict(
        zip(expected.id.astype(str), expected.weight, strict=True)
    )
    said = command(bank_build, "explain", "--portfolio=weighted", "--to=DEFAULT", "--from=G4").output
    assert f"{SAMPLE.bad[SAMPLE.grade == 'G4'].sum()} by weight" in said
    priced = explain(bank_build, portfolio="uneven", **{"at-stake": "all"})
    losses = PRICED.weight * PRICED.owed * PRICED.pd * 0.45
    assert sum(row["expected_loss"] for row in priced) == pytest.approx(losses.sum())
