from datetime import date
from math import log, sqrt

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from analytics.checks.records import limits_in
from analytics.supervisory import initial, migration
from analytics.supervisory.binomial import binomial_p_value, correlated_p_value, jeffreys_p_value
from warehouse.settings.thresholds import Thresholds

DATES = list(pd.to_datetime(["2019-12-31", "2020-12-31", "2021-12-31"]))


def test_jeffreys_and_binomial_examples():
    assert jeffreys_p_value(406, 55, 0.1034290609) == pytest.approx(0.01995857, abs=5e-9)
    assert binomial_p_value(406, 55, 0.1034290609) == pytest.approx(0.02389227, abs=5e-9)
    assert binomial_p_value(406, 0, 0.1) == 1


@pytest.mark.parametrize(("obligors", "pd", "low", "high"), [(5000, 0.02, 0.04, 0.06), (300, 0.05, 0.03, 0.07)])
def test_jeffreys_rejects_correct_pds_at_about_its_nominal_rate(obligors, pd, low, high):
    defaults = np.random.default_rng(6).binomial(obligors, [[pd], [2 * pd]], (2, 10_000))
    right, too_low = (jeffreys_p_value(obligors, defaults, pd) < 0.05).mean(axis=1)
    assert low < right < high and too_low > 0.9


@pytest.mark.parametrize(("correlation", "critical"), [(0, 19), (0.05, 35), (0.1, 49), (0.15, 63), (0.2, 77)])
def test_critical_counts_of_bcbs_working_paper_14(correlation, critical):
    below, at = correlated_p_value(1000, [critical - 1, critical], 0.01, correlation)
    assert below > 0.01 >= at


@pytest.mark.parametrize("correlation", [0.0001, 0.03, 0.24, 0.9])
@pytest.mark.parametrize(("n", "d", "pd"), [(5, 1, 0.001), (5, 5, 0.3), (1000, 3, 0.002), (10**6, 12_000, 0.01)])
def test_correlated_p_value_against_direct_integration(n, d, pd, correlation):
    factor = np.linspace(-9, 9, 200_001)
    conditional = stats.norm.cdf((stats.norm.ppf(pd) + sqrt(correlation) * factor) / sqrt(1 - correlation))
    expected = integrate.trapezoid(stats.binom.sf(d - 1, n, conditional) * stats.norm.pdf(factor), factor)
    assert correlated_p_value(n, d, pd, correlation)[0] == pytest.approx(expected, rel=1e-4, abs=1e-9)


def test_bandwidth_example_of_matlabs_documentation():
    counts = [[10, 8, 15, 9, 10], [11, 9, 13, 9, 8], [0, 10, 10, 11, 10], [0, 0, 9, 11, 11], [0, 0, 0, 11, 10]]
    assert migration.bandwidth(np.array(counts)) == pytest.approx((202 / 333, 41 / 124))
    assert np.isnan(migration.bandwidth(np.eye(3))).all()


def test_matrix_stability_counts_defaults_and_exits_in_the_row():
    counts = np.array([[[60, 10, 20, 4, 6], [0, 0, 0, 0, 0], [5, 0, 45, 0, 0]]])
    tests = migration.matrix_stability(counts, DATES[:1], ["A", "B", "C"]).set_index(["from_grade", "to_grade"])
    z = (0.1 - 0.2) / sqrt((0.2 * 0.8 + 0.1 * 0.9 + 2 * 0.2 * 0.1) / 100)
    assert tests.loc[("A", "C"), ["statistic", "p_value"]].tolist() == pytest.approx([z, stats.norm.cdf(z)])
    assert tests.statistic["C", "A"] == pytest.approx(-0.1 / sqrt(0.09 / 50))
    assert len(tests) == 6 and tests.loc["B"].p_value.isna().all() and tests.loc["B"].note.notna().all()


def by_grade(*cohorts):
    rows = [(day, rank, n) for day, counts in zip(DATES, cohorts, strict=False) for rank, n in enumerate(counts, 1)]
    frame = pd.DataFrame(rows, columns=["cohort_date", "grade_rank", "obligors"])
    return frame.assign(with_exposure=frame.obligors, exposure_sum=frame.obligors * frame.grade_rank)


def test_concentration():
    last = initial.concentration(by_grade([0] * 4, [24, 26, 25, 25], [70, 10, 10, 10]), None, 0.05).iloc[-1]
    cv, first = sqrt(4 * (0.45**2 + 3 * 0.15**2)), sqrt(4 * 2 * 0.01**2)
    assert last.initial_cohort == DATES[1] and last.can_reject
    assert last.herfindahl == pytest.approx(1 + log(0.7**2 + 3 * 0.1**2) / log(4))
    assert last.exposure_herfindahl == pytest.approx(1 + log((70**2 + 20**2 + 30**2 + 40**2) / 160**2) / log(4))
    assert last.p_value == pytest.approx(stats.norm.sf(sqrt(3) * (cv - first) / sqrt(cv**2 * (0.5 + cv**2))))


def test_a_concentration_test_that_cannot_reject_says_so():
    last = initial.concentration(by_grade([10, 40, 40, 10], [100, 0, 0, 0]), None, 0.05).iloc[-1]
    assert last.herfindahl == pytest.approx(1) and not last.can_reject and "cannot fail" in last.note


def test_population_stability():
    rows = initial.population_stability(by_grade([1, 1, 1], [20, 30, 50], [0, 40, 60]), date(2020, 1, 1))
    assert np.isnan(rows.psi[0]) and rows.psi[1] == 0
    by_hand = -0.195 * log(0.005 / 0.2) + 0.1 * log(0.4 / 0.3) + 0.1 * log(0.6 / 0.5)
    assert rows.psi[2] == pytest.approx(by_hand) and "half an obligor" in rows.note[2]


def test_a_move_into_an_empty_grade_weighs_by_its_size():
    before = np.array([500, 500, 0, 0])
    assert initial.stability_index(before, np.array([500, 50, 0, 450]))["psi"] > 1
    assert initial.stability_index(before, np.array([500, 498, 0, 2]))["psi"] < 0.01


def test_auc_against_the_first_cohort_or_a_stated_one():
    accuracy = pd.DataFrame({"cohort_date": DATES, "obligors": 9, "auc": [np.nan, 0.8, 0.7], "auc_se": 0.05})
    accuracy["note"] = None
    unset = initial.auc_tests(accuracy, None, None)
    assert unset.p_value.isna().all() and "Set initial_cohort" in unset.note[2]
    assert initial.auc_tests(accuracy, date(2020, 12, 31), None).p_value[2] == pytest.approx(stats.norm.sf(2))
    assert initial.auc_tests(accuracy, None, 0.75).p_value[2] == pytest.approx(stats.norm.sf(1))


def test_colours_follow_the_settings():
    limits = limits_in(Thresholds.model_validate({"jeffreys_grade": {"amber": 0.1}}))
    colours = [limits["jeffreys_grade"].status(p) for p in (0.1, 0.07, 0.009, np.nan)]
    assert colours == ["green", "amber", "red", None]
    assert [limits["population_stability"].status(psi) for psi in (0.1, 0.2, 0.3)] == ["green", "amber", "red"]
    with pytest.raises(ValueError, match="red must be below amber"):
        Thresholds.model_validate({"jeffreys_grade": {"red": 0.2}})
