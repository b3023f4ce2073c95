import pytest
from scipy.stats import beta


@pytest.mark.parametrize("portfolio", ["unscored", "coded"])
def test_a_verdict_says_which_defaults_it_leaves_out_and_the_data_are_amber(bank_build, portfolio):
    query = "select auc, defaults, ranked_defaults, ranked_obligors from rating_accuracy where portfolio = ?"
    assert bank_build.row(query, portfolio) == (0.75, 10, 2, 12)
    query = "select status, sentence from assessments where portfolio = ? and question = ?"
    status, sentence = bank_build.row(query, portfolio, "discrimination")
    assert status is None and "it has had 2" in sentence and "leaves out 8 of all 10" in sentence
    status, sentence = bank_build.row(query, portfolio, "data")
    assert status == "amber" and "Of 8 obligors without a PD or a score, 8 defaulted" in sentence


def test_the_ecbs_sample_has_only_obligors_with_exposure(bank_build):
    query = "select obligors, defaults, stale_obligors, jeffreys_p_value from overall_calibration where portfolio = ?"
    assert bank_build.row(query, "unexposed") == pytest.approx((55, 3, 0, beta.cdf(0.05, 3.5, 52.5)))
    assert bank_build.row(query, "two_grades")[:2] == (100, 4)
    query = "select sum(obligors) from supervisory_matrices where portfolio = 'unexposed' and form = ?"
    assert [bank_build.value(query, form) for form in ("ecb", "nrsro")] == [55, 100]


def test_two_grades_have_no_colour_for_bandwidth(bank_build):
    query = "select status, sentence from findings where portfolio = 'two_grades' and test = 'upper_bandwidth'"
    status, sentence = bank_build.row(query)
    assert status is None and "under four grades" in sentence


def test_no_finding_calls_chance_what_an_assessment_has_found(bank_build, demo):
    query = """select beyond_chance from findings join assessment_tests as tests using (portfolio, rater)
        where findings.test = 'accuracy_ratio' and findings.status <> 'green'
            and tests.test like '%weak_accuracy' and tests.status <> 'green'"""
    assert set(bank_build.rows(query) + demo.rows(query)) == {(True,)}
