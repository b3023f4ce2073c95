import numpy as np
import pytest
from scipy.stats import beta, fisher_exact

from analytics.intervals import YearSums, interval_over_years
from benchmarks.judging import as_rater, judge
from benchmarks.simulated_raters import as_history
from tests.banks.validation import RATERS

CAUGHT_BY = {"doubled_defaults": "calibration", "missing_defaults": "data"}
CAUGHT_BY |= dict.fromkeys(["random_grades", "random_latest"], "discrimination")
CAUGHT_BY |= dict.fromkeys(["frozen_latest", "doubled_movement"], "stability")


def test_hosmer_lemeshow_and_spiegelhalter_on_tasches_curve(bank_build):
    query = """select hosmer_lemeshow, hosmer_lemeshow_p_value, spiegelhalter_z from overall_calibration
        where portfolio = 'curve'"""
    # The curve's two parameters are published to four decimals.
    assert bank_build.row(query) == pytest.approx((25.8634, 0.0770, 0.11650), abs=2e-3)


def test_spiegelhalter_uses_each_obligors_own_pd(bank_build):
    pds, bad = np.array([0.007, 0.007, 0.02, 0.02, 0.3, 1, 0.001]), np.array([0, 0, 1, 0, 1, 1, 0])
    z = ((bad - pds) * (1 - 2 * pds)).sum() / np.sqrt(((1 - 2 * pds) ** 2 * pds * (1 - pds)).sum())
    assert bank_build.value(
        "select spiegelhalter_z from overall_calibration where portfolio = 'ungraded'"
    ) == pytest.approx(z)


@pytest.mark.parametrize(
    "pair",
    [
        ("overridden", "grade", "overridden", "before_override"),
        ("overridden", "grade", "overridden", "score"),
        ("b", "grade", "a", "grade"),
    ],
)
def test_paired_delong_gives_the_figures_of_proc(bank_build, pair):
    query = """select obligors, auc, other_auc, difference_se, p_value from paired_auc_tests
        where rater = ? and measure = ? and other_rater = ? and other_measure = ?"""
    assert bank_build.row(query, *pair) == pytest.approx((1000, 0.772766, 0.787887, 0.030543, 0.620565), abs=1e-6)


def test_overrides_against_the_defaults_that_both_grades_expect(bank_build):
    rows = bank_build.frame("from override_analysis where portfolio = 'overridden'").set_index("direction")
    figures = ["obligors", "mean_notches", "defaults", "expected_defaults", "expected_before_override"]
    # Up are 51 from B to A, 5 from C to A, and 44 from C to B.
    assert list(rows.loc["up", figures]) == pytest.approx([100, 1.05, 5, 0.56 + 0.88, 1.02 + 4.9])
    assert list(rows.share[["down", "all", "none"]]) == pytest.approx([0.098, 0.198, 0.802])


def test_neighbouring_grades_are_separated_inverted_or_undecided(bank_build):
    rows = bank_build.frame("from heterogeneity_tests where portfolio = 'curve'").set_index("grade")
    assert pytest.approx(fisher_exact([[24, 414], [4, 437]], alternative="greater").pvalue) == rows.p_value.N12
    assert pytest.approx(fisher_exact([[0, 266], [5, 454]], alternative="less").pvalue) == rows.inversion_p_value.N9
    assert list(rows.verdict[["N12", "N9"]]) == ["separated", "undecided"] and "too few defaults" in rows.note.N9


def test_the_ecbs_sample_leaves_out_stale_ratings_and_counts_them(bank_build):
    query = """select obligors, defaults, stale_obligors, jeffreys_p_value from calibration_tests
        where portfolio = ? and cohort_date = '2019-12-31' and grade = 'B'"""
    assert bank_build.row(query, "stale") == pytest.approx((100, 4, 60, beta.cdf(0.02, 4.5, 96.5)))
    assert bank_build.row(query, "stale_left_out") == pytest.approx((40, 3, 60, beta.cdf(0.02, 3.5, 37.5)))
    query = """select form, to_state, obligors from supervisory_matrices
        where portfolio = 'stale_left_out' and cohort_date = '2019-12-31' and from_grade = 'B' and obligors > 0"""
    ecb, nrsro = [("B", 37), ("DEFAULT", 3)], [("A", 1), ("B", 95), ("DEFAULT", 4)]
    assert sorted(bank_build.rows(query)) == [*(("ecb", *own) for own in ecb), *(("nrsro", *own) for own in nrsro)]


def test_stale_obligors_remain_customers_and_show_in_the_data_assessment(bank_build):
    query = "select * exclude (portfolio, rater) from transition_counts where portfolio = ? order by all"
    assert bank_build.rows(query, "stale") == bank_build.rows(query, "stale_left_out")
    query = "select status, contains(sentence, 'ecb_sample') from assessments where portfolio = ? and question = 'data'"
    assert [bank_build.row(query, name) for name in ("stale", "stale_left_out")] == [("red", True), ("green", False)]


@pytest.mark.parametrize("rater", RATERS)
def test_the_night_gives_the_verdicts_whose_error_rates_are_measured(bank_build, rater):
    of_rater = "where portfolio = 'simulated' and rater = ?"
    statuses = dict(bank_build.rows(f"select question, status from assessments {of_rater}", rater))
    if rater == "sound":
        assert set(statuses.values()) == {"green"}
    else:
        assert statuses[CAUGHT_BY[rater]] in ("amber", "red")
    if rater == "missing_defaults":
        assert statuses["calibration"] is None
        return
    measured = {
        own.check.name: own.value
        for verdict in judge(as_rater(as_history(RATERS[rater]))).values()
        for own in verdict.results
    }
    published = bank_build.rows(f"select test, p_value from assessment_tests {of_rater}", rater)
    assert dict(published) == pytest.approx(measured)


def test_the_night_gives_the_intervals_whose_coverage_is_measured(bank_build):
    counts = RATERS["sound"][:, 4]
    ends = tuple(map(float, interval_over_years(YearSums.of(counts[:, -2], counts.sum(1)), 0.95, 0.12)))
    query = """select year_ci_low, year_ci_high, ci_low, ci_high from transition_matrices
        where portfolio = 'simulated' and rater = 'sound' and convention = 'regulatory'
        and from_grade = 'G5' and to_state = 'DEFAULT'"""
    low, high, *released = bank_build.row(query)
    assert (low, high) == pytest.approx(ends) and low < released[0] < released[1] < high
    query = """select year_ci_low, year_ci_high from long_run_default_rates
        where portfolio = 'simulated' and rater = 'sound' and grade = 'G5'"""
    assert bank_build.row(query) == pytest.approx(ends, rel=0.1)


def test_a_breach_is_beyond_chance_only_where_a_fault_was_planted(bank_build):
    query = "select distinct rater from findings where portfolio = 'simulated' and beyond_chance and study = ?"
    assert {"random_grades", "random_latest"} == {name for (name,) in bank_build.rows(query, "accuracy")}
    blamed = {name for (name,) in bank_build.rows(query, "calibration")}
    assert "doubled_defaults" in blamed and "sound" not in blamed
    assert (
        bank_build.rows("from findings where beyond_chance is not null and coalesce(status, 'green') = 'green'") == []
    )


def test_every_rater_of_every_shape_gets_four_answers(bank_build):
    assert bank_build.value("select count(sentence) from assessments") == 4 * bank_build.value(
        "select count(*) from raters"
    )
    assert bank_build.rows("from assessments where sentence = '' or regexp_matches(sentence, '\\b(nan|inf)\\b')") == []
    query = "select question from assessments where portfolio = 'arrears' and status is not null"
    assert bank_build.rows(query) == [("data",)]
