import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.contingency_tables import StratifiedTable
from statsmodels.stats.multitest import multipletests

from analytics.validation.correlation import asset_correlation
from analytics.validation.homogeneity import homogeneity
from analytics.yearly.from_tables import in_years
from benchmarks.simulated_raters import Book, simulate


def test_the_asset_correlation_of_standard_and_poors_is_that_of_clmm(real_data):
    rows = pd.read_csv(real_data / "ratings" / "sp_grade_counts.csv")
    counts = (
        rows[[grade + kind for grade in ("A", "BBB", "BB", "B", "CCC")]].to_numpy(float)
        for kind in ("obligors", "defaults")
    )
    fit = asset_correlation(*counts, 0.95)
    assert fit.correlation == pytest.approx(0.05527, abs=1e-5) and (fit.low, fit.high) == pytest.approx(
        (0.027, 0.121), abs=5e-4
    )
    assert [*fit.intercepts, fit.sigma] == pytest.approx(
        [-3.4309, -2.9175, -2.4028, -1.6884, -0.8371, 0.2419], abs=1e-4
    )


@pytest.mark.parametrize("truth", [0, 0.12])
def test_the_correlation_of_a_book_of_millions_is_recovered(truth):
    [counts] = simulate(Book(20_000_000, truth, years=60), 1, np.random.default_rng(0))
    fit = asset_correlation(counts.sum(2), counts[..., -2], 0.99)
    assert fit.low <= truth <= fit.high < truth * 2 + 1e-4


def test_homogeneity_is_mantel_and_haenszels_test_with_holms_correction():
    random = np.random.default_rng(0)
    axes = {"cohort_date": pd.date_range("2015", "2019", freq="YE"), "grade": ["A", "B"], "segment": ["x", "y", "z"]}
    rows = pd.MultiIndex.from_product(axes.values(), names=axes).to_frame(index=False)
    rows = rows.assign(obligors=random.integers(200, 900, len(rows)), grade_rank=1, horizon_months=12, segment_type="s")
    rows["defaults"] = random.binomial(rows.obligors, 0.02 * (1 + (rows.grade + rows.segment == "Bz")))
    found = homogeneity(rows.assign(default_rate=rows.defaults / rows.obligors), is_sample=False)
    expected = []
    for row in found.itertuples():
        own = rows[rows.grade == row.grade].assign(survivors=lambda own: own.obligors - own.defaults)
        strata = [
            year.groupby(year.segment == row.segment)[["defaults", "survivors"]].sum().to_numpy()
            for _, year in own.groupby("cohort_date")
        ]
        expected.append(StratifiedTable(strata).test_null_odds(correction=True).pvalue)
    assert list(found.p_value) == pytest.approx(expected)
    assert list(found.adjusted_p_value) == pytest.approx(multipletests(expected, method="holm")[1])


def test_overlapping_cohorts_are_thinned_so_that_no_default_counts_twice():
    rows = pd.DataFrame({"cohort_date": pd.date_range("2018-03-31", "2020-06-30", freq="QE"), "obligors": 1})
    kept = in_years(rows, 12, 12)
    assert list(kept.cohort_date.dt.strftime("%Y-%m")) == ["2018-06", "2019-06", "2020-06"]
    assert (
        list(kept.year) == [2019, 2020, 2021]
        and list(in_years(rows, 0, 12).year) == [2019] * 2 + [2020] * 4 + [2021] * 4
    )
