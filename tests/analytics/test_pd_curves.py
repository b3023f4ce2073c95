"""PD curves against published examples and sums by hand."""

import numpy as np
import pytest
from scipy.stats import binom

from analytics.projection import curves
from analytics.projection.curve_study import Levels, pd_curves
from analytics.projection.margins import Cohorts

LEVELS = Levels(confidence=0.9, correlation=0.12, margin_multiple=2)


def studied(obligors, defaults, months=None, why_unseen=""):
    obligors, defaults = np.array(obligors, float), np.array(defaults, float)
    months = np.array(months or [467 + 12 * at for at in range(len(obligors))])
    grades = list("ABCDE")[: obligors.shape[1]]
    tables = pd_curves(Cohorts(months, obligors, defaults), grades, np.full(len(grades), np.nan), why_unseen, LEVELS)
    return tables["pd_curves"].set_index(["method", "grade"]), tables["pd_curve_choices"].iloc[0]


@pytest.mark.parametrize(
    ("defaults", "independent", "correlated"),
    [
        ([0, 2, 1], [0.8332, 0.9519, 1.2903], [2.4910, 2.7617, 3.1813]),
        ([0, 0, 0], [0.2874, 0.3284, 0.7646], [0.8643, 0.9618, 1.8913]),
    ],
)
def test_pluto_and_tasches_bounds(defaults, independent, correlated):
    rows, choice = studied([[100, 400, 300]], [defaults])
    assert list(100 * rows.pd["most_prudent"]) == pytest.approx(independent, abs=1e-4)
    assert list(100 * rows.pd["most_prudent_correlated"]) == pytest.approx(correlated, abs=2e-4)
    assert choice.method == "most_prudent_correlated" and "too few" in choice.note
    assert (rows.margin > 0).all()


def test_a_bound_on_millions_of_obligors():
    [bound] = curves.upper_bound(np.array([5e6]), np.array([1e4]), 0.95)
    assert binom.cdf(1e4, 5e6, bound) == pytest.approx(0.05)
    # Vasicek's limit: ndtr(sqrt(0.88) ndtri(0.002) + sqrt(0.12) ndtri(0.95)).
    assert curves.upper_bound(np.array([5e6]), np.array([1e4]), 0.95, 0.12) == pytest.approx([0.016579], rel=1e-3)


def test_tasches_moment_matching_of_2009():
    obligors = np.array([81, 37, 188, 245, 340, 510, 546, 498, 541, 459, 266, 295, 441, 438, 482, 303, 190], float)
    defaults = np.array([0, 0, 0, 0, 1, 2, 0, 2, 1, 5, 0, 3, 4, 24, 48, 52, 92], float)
    tables = pd_curves(
        Cohorts(np.array([467]), obligors[None], defaults[None]), list(map(str, range(17))), np.nan, "", LEVELS
    )
    choice, rows = tables["pd_curve_choices"].iloc[0], tables["pd_curves"]
    assert (choice.method, choice.a, choice.b) == (
        "moment_matching",
        pytest.approx(5.2048, abs=1e-4),
        pytest.approx(2.1613, abs=1e-4),
    )
    assert list(100 * rows.pd[rows.is_chosen])[-4:] == pytest.approx([3.9429, 7.9992, 19.5569, 48.3537], abs=1e-3)


def test_grades_out_of_order_are_pooled_by_their_obligors():
    rows, choice = studied([[1000, 1000, 3000, 0]] * 2, [[10, 50, 90, 0]] * 2)
    assert list(rows.pd["isotonic"][:3]) == pytest.approx([0.01, 0.035, 0.035])
    assert choice.method == "isotonic" and "C has a lower long-run rate than the better grade B" in choice.note
    assert rows.pd.xs("D", level="grade").isna().all() and rows.note.xs("D", level="grade").notna().all()


def test_the_long_run_rate_is_a_plain_mean_with_its_comparison_periods():
    # The cohorts of December 2005 to December 2020, with a rate of 1% in the first, 2% in the second, and so on.
    sizes = [1000 * (1 + year % 3) for year in range(16)]
    rows, choice = studied(
        [[n] for n in sizes], [[n * (1 + at) / 100] for at, n in enumerate(sizes)], list(range(431, 612, 12))
    )
    row = rows.loc["long_run", "A"]
    assert (row.pd, row.last_five_years_rate, row.ecb_period_rate) == pytest.approx((0.085, 0.14, 0.09))
    assert (choice.method, choice.years, choice.ecb_period_years) == ("long_run", 16, 11)
    assert row.pd_with_margin == pytest.approx(0.085 + 2 * row.standard_error)
    assert row.standard_error > np.std(np.arange(1, 17) / 100, ddof=1) / 4


def test_overlapping_windows_do_not_shrink_the_margin():
    defaults = np.random.default_rng(1).integers(20, 80, 10)
    yearly, _ = studied([[5000]] * 10, defaults[:, None])
    quarterly, _ = studied([[5000]] * 40, defaults.repeat(4)[:, None], list(range(470, 590, 3)))
    assert list(quarterly.margin) == pytest.approx(list(yearly.margin))
    assert quarterly.pd["most_prudent", "A"] == pytest.approx(yearly.pd["most_prudent", "A"])


def test_unseen_defaults_give_no_curve():
    rows, choice = studied([[100, 400]], [[0, 0]], why_unseen="They seem to be missing.")
    assert rows[["pd", "margin", "pd_with_margin"]].isna().all(axis=None) and not rows.is_chosen.any()
    assert set(rows.note) == {choice.note} == {"They seem to be missing."}


@pytest.mark.parametrize("defaults", [[0, 100], [0, 0], [100, 100], [30, 0]])
def test_an_extreme_book_has_a_chosen_pd_or_a_reason(defaults):
    rows, _ = studied([[100, 100]], [defaults])
    assert rows.pd[rows.is_chosen].between(0, 1, "right").all() and rows.is_chosen.sum() == 2
    assert (rows.pd.notna() | rows.note.notna()).all()
