"""The business cycle's tests, and the link and the backtest of a projection."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import optimize, special, stats
from statsmodels.tsa.filters.hp_filter import hpfilter

from tests.tables.plainly import BANK, assert_holds
from tests.tables.unit_roots import dickey_fuller, kpss

OUTCOMES = ["ratvol", "ratvol_up", "ratvol_down", "large_change_rate", "reversal_rate", "accuracy_ratio"]
Z = np.linspace(-6, 6, 1201)


@pytest.fixture(scope="module")
def raters(demo):
    return demo.frame("from cycle_outcomes order by year").groupby("rater")


@pytest.fixture(scope="module")
def gdp(plain):
    return plain.frame("from macro order by year").set_index("year").gdp


def test_cycle_correlations_are_pearsons_over_the_years_that_both_measures_have(demo, raters):
    expected = []
    for rater, years in raters:
        for one, other in permutations(["gdp_gap", *OUTCOMES], 2):
            both = years[[one, other]].dropna().to_numpy()
            expected.append((rater, one, other, len(both), *stats.pearsonr(*both.T)))
    columns = ["rater", "measure", "other_measure", "observations", "correlation", "p_value"]
    assert_holds(demo, "cycle_correlations", pd.DataFrame(expected, columns=columns))


def test_cycle_breaks_test_a_second_level_and_slope_from_the_middle_year_on(demo, raters):
    expected = []
    for rater, years in raters:
        middle = years.year.iloc[len(years) // 2]
        halves = years.assign(is_late=years.year >= middle)
        for outcome in OUTCOMES:
            one, two = (smf.ols(f"{outcome} ~ {terms}", halves).fit() for terms in ("gdp_gap", "gdp_gap * is_late"))
            expected.append((rater, outcome, middle, one.nobs, *two.compare_f_test(one)[:2]))
    columns = ["rater", "outcome", "second_period_from", "observations", "f_statistic", "p_value"]
    assert_holds(demo, "cycle_breaks", pd.DataFrame(expected, columns=columns))


def test_cycle_stationarity_has_the_textbook_statistics_at_its_stated_lags(demo, raters):
    expected = []
    for rater, outcome, test, lags in demo.rows("select rater, outcome, test, lags from cycle_stationarity"):
        values = raters.get_group(rater)[outcome].dropna().to_numpy()
        found = {"adf": dickey_fuller, "kpss": kpss}[test](values, lags, has_trend=False)
        expected.append({"rater": rater, "outcome": outcome, "test": test, "observations": len(values), **found})
    assert len(expected) == len(raters) * len(OUTCOMES) * 2
    assert_holds(demo, "cycle_stationarity", expected)


def test_cycle_phase_tests_are_pearsons_on_each_row_in_peaks_and_troughs(demo, plain, gdp):
    moves = plain.frame("""
        select rater, grade, to_state, year(until) as year from one_year
        where portfolio in ('simulated_bank', 'simulated_agencies')
    """)
    moves["is_peak"] = moves.year.map(hpfilter(np.log(gdp), 100)[0] > 0)
    expected = []
    for (rater, grade), row in moves.groupby(["rater", "grade"]):
        counts = row.groupby(["is_peak", "to_state"]).size().unstack(fill_value=0)
        test = stats.chi2_contingency(counts, correction=False)
        method = "permutation" if test.expected_freq.min() < 5 else "chi_square"
        expected.append((rater, grade, *counts.sum(axis="columns"), test.statistic, test.dof, method))
    columns = ["rater", "from_grade", "trough_obligors", "peak_obligors", "chi2", "degrees_of_freedom", "method"]
    assert_holds(demo, "cycle_phase_tests", pd.DataFrame(expected, columns=columns), "convention = 'regulatory'")
    large = demo.frame("from cycle_phase_tests where method = 'chi_square'")
    assert len(large)
    np.testing.assert_allclose(large.p_value, stats.chi2.sf(large.chi2, large.degrees_of_freedom))


@pytest.fixture(scope="module")
def matrices(plain):
    """The bank's withdrawal-adjusted counts, by the year in which they end."""
    moves = plain.frame("select year(until) as year, grade, to_state from one_year where portfolio = 'simulated_bank'")
    counts = moves.groupby(["year", "grade", "to_state"]).size().unstack(fill_value=0)[[*BANK, "DEFAULT"]]
    return {year: rows.to_numpy() for year, rows in counts.groupby("year")}


def one_factor(counts):
    """The likeliest correlation with the pooled matrix held, and each year's posterior Z, by summing over a grid."""
    pooled = counts.sum(0)
    probits = special.ndtri(pooled[:, ::-1].cumsum(1)[:, ::-1] / pooled.sum(1, keepdims=True))

    def log_joint(rho):
        or_worse = special.ndtr((probits - np.sqrt(rho) * Z[:, None, None]) / np.sqrt(1 - rho))
        cells = np.maximum(-np.diff(or_worse, append=0), 1e-300)
        return np.tensordot(counts, np.log(cells), axes=([1, 2], [1, 2])) - Z**2 / 2

    best = optimize.minimize_scalar(
        lambda rho: -special.logsumexp(log_joint(rho), axis=1).sum(), bounds=(0.001, 0.5), options={"xatol": 1e-8}
    )
    return best.x, special.softmax(log_joint(best.x), axis=1) @ Z


def test_projection_drivers_set_gdp_growth_beside_the_z_of_the_banks_migrations(demo, matrices, gdp):
    growth = 100 * gdp.pct_change()[list(matrices)]
    assert_holds(demo, "projection_drivers", growth.rename("driver_value").reset_index())
    _, z = one_factor(np.array(list(matrices.values())))
    assert_holds(demo, "projection_drivers", {"year": list(matrices), "z": z}, tolerance=1e-3)


def test_projection_backtests_forecast_each_year_from_the_earlier_ones_alone(demo, matrices, gdp):
    years, counts = list(matrices), np.array(list(matrices.values()))
    growth = 100 * gdp.pct_change()[years].to_numpy()
    expected = []
    for at in range(5, len(years)):
        pooled, book = counts[:at].sum(0), counts[at].sum(1)
        pds = pooled[:, -1] / pooled.sum(1)
        rho, z = one_factor(counts[:at])
        line = np.polyfit(growth[:at], z, 1)
        mean, variance = np.polyval(line, growth[at]), (z - np.polyval(line, growth[:at])).var(ddof=2)
        conditioned = special.ndtr((special.ndtri(pds) - np.sqrt(rho) * mean) / np.sqrt(1 - rho + rho * variance))
        rates = np.array([counts[at, :, -1].sum(), book @ pds, book @ conditioned]) / book.sum()
        expected.append((years[at], book.sum(), *rates))
    expected = pd.DataFrame(expected, columns=["year", "obligors", "default_rate", "plain_rate", "conditioned_rate"])
    assert_holds(demo, "projection_backtests", expected.drop(columns="conditioned_rate"))
    assert_holds(demo, "projection_backtests", expected[["year", "conditioned_rate"]], tolerance=1e-3)
