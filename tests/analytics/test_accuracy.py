import numpy as np
import pandas as pd
import pytest
from scipy.stats import beta
from sklearn.metrics import roc_auc_score

from analytics.accuracy.auc import area_under_curve
from analytics.accuracy.cohorts import accuracy, cap_curves
from analytics.intervals import jeffreys_interval

DEFAULTERS, SURVIVORS = [2, 5, 2, 14, 27], [200, 215, 185, 200, 150]


def cohort(defaulters, survivors):
    key = {"portfolio": "p", "rater": "r", "cohort_date": pd.Timestamp("2020-12-31"), "horizon_months": 12}
    ranks = range(1, len(defaulters) + 1)
    rows = pd.DataFrame(key | {"grade_rank": ranks, "defaults": defaulters, "obligors": np.add(defaulters, survivors)})
    return rows.assign(default_rate=rows.defaults / rows.obligors, note=None)


def test_area_and_variance_of_a_worked_example():
    auc = area_under_curve(DEFAULTERS, SURVIVORS)
    assert (auc.area, auc.variance) == pytest.approx((0.7616315789, 0.0011277113), abs=1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_counts_give_what_obligor_by_obligor_comparison_does(seed):
    bad, good = np.random.default_rng(seed).integers(0, 12, (2, 7))
    bad_ranks, good_ranks = np.repeat(range(7), bad), np.repeat(range(7), good)
    scores = (np.sign(bad_ranks[:, None] - good_ranks) + 1) / 2
    auc = area_under_curve(bad, good)
    assert auc.area == pytest.approx(roc_auc_score([1] * sum(bad) + [0] * sum(good), [*bad_ranks, *good_ranks]))
    assert auc.variance == pytest.approx(scores.mean(1).var(ddof=1) / sum(bad) + scores.mean(0).var(ddof=1) / sum(good))


def test_the_accuracy_ratio_is_the_cap_area_ratio():
    rates = cohort(DEFAULTERS, SURVIVORS)
    curve = cap_curves(rates)
    area = np.trapezoid([0, *curve.default_share], [0, *curve.obligor_share])
    [row] = accuracy(rates, 0.95).itertuples()
    assert row.accuracy_ratio == pytest.approx((area - 0.5) / (0.5 - 50 / 1000 / 2))
    assert row.ci_high - row.accuracy_ratio == pytest.approx(2 * 1.959964 * 0.0011277113**0.5)


@pytest.mark.parametrize(
    ("defaulters", "survivors", "words"),
    [([0, 0], [5, 5], "No obligor defaulted"), ([1, 2], [0, 0], "survived"), ([0, 0], [0, 0], "performing")],
)
def test_an_undefined_ratio_is_missing_with_its_reason(defaulters, survivors, words):
    [row] = accuracy(cohort(defaulters, survivors), 0.95).itertuples()
    assert np.isnan(row.accuracy_ratio) and words in row.note


def test_jeffreys_interval():
    low, high = jeffreys_interval([3, 0, 8, 0], [20, 8, 8, 0], 0.95)
    assert (low[0], high[0]) == pytest.approx(beta(3.5, 17.5).interval(0.95))
    assert (low[1], high[2]) == (0, 1)
    assert np.isnan(low[3]) and np.isnan(high[3])
