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


@pytest.mark.parametrize("portfolio", ["excluded", "excluded_events"])
def test_the_ecbs_exclusions_are_judged_at_the_start_and_hide_no_later_default(bank_build, portfolio):
    query = "select obligors, defaults, stale_obligors, jeffreys_p_value from overall_calibration where portfolio = ?"
    assert bank_build.row(query, portfolio) == pytest.approx((70, 5, 20, beta.cdf(0.02, 5.5, 65.5)))
    query = (
        "select sum(obligors), sum(excluded_obligors), sum(unexposed_obligors) from stale_counts where portfolio = ?"
    )
    assert bank_build.row(query, portfolio) == (20, 10, 0)
    query = "select sum(obligors), sum(defaults), sum(exits) from default_rates where portfolio = ?"
    assert bank_build.row(query, portfolio) == (100, 8, 0)
    query = "select notches, obligors, defaults from override_counts where portfolio = ? order by 1"
    assert bank_build.rows(query, portfolio) == [(-1, 7, 1), (0, 63, 4)]
    query = "select sum(obligors) from supervisory_matrices where portfolio = ? and form = 'ecb'"
    assert bank_build.value(query, portfolio) == 70


def test_snapshots_show_outdated_ratings_by_the_day_on_which_they_were_assigned(bank_build):
    query = "select obligors, stale_obligors from overall_calibration where portfolio = 'outdated'"
    assert bank_build.row(query) == (100, 20)
    query = "select value, status from findings where portfolio = 'outdated' and test = 'stale_ratings'"
    assert bank_build.row(query) == (0.2, "amber")


@pytest.mark.parametrize(
    ("portfolio", "pd_range", "floored"),
    [("revolvers", "0.10-0.15", 0.001), ("transactors", "0-0.10", 0.0005), ("unfloored", "0-0.10", 0.0004)],
)
def test_the_floor_goes_by_class_and_holds_in_the_disclosure_too(bank_build, portfolio, pd_range, floored):
    query = """select pd_range, obligors, mean_pd, weighted_pd from pd_disclosure
        where portfolio = ? and is_subrange and obligors > 0"""
    assert bank_build.row(query, portfolio) == pytest.approx((pd_range, 10, floored, floored))
    query = "select expected_loss from capital_at_stake where portfolio = ?"
    assert bank_build.value(query, portfolio) == pytest.approx(10 * 100 * 0.45 * floored)


def test_two_grades_have_no_colour_for_bandwidth(bank_build):
    query = "select status, sentence from findings where portfolio = 'two_grades' and test = 'upper_bandwidth'"
    status, sentence = bank_build.row(query)
    assert status is None and "under four grades" in sentence


def test_no_finding_calls_chance_what_an_assessment_has_found(bank_build, demo):
    query = """select beyond_chance from findings join assessment_tests as tests using (portfolio, rater)
        where findings.test = 'accuracy_ratio' and findings.status <> 'green'
            and tests.test like '%weak_accuracy' and tests.status <> 'green'"""
    assert set(bank_build.rows(query) + demo.rows(query)) == {(True,)}


def test_a_sample_without_defaults_is_held_against_a_whole_year_of_its_pds(bank_build):
    query = "select expected_defaults, is_silent from default_evidence where portfolio = 'all_good'"
    assert bank_build.row(query) == (pytest.approx(200 * 0.05), True)
