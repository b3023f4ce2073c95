"""The one-factor matrices against Belkin, Suchower and Forest, and the cycle against simulations with a known one."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.integrate import trapezoid
from scipy.stats import norm

from analytics.projection import link
from analytics.projection.cycle import Migrations, from_migrations
from analytics.projection.from_tables import first_year_of
from analytics.projection.likelihood import Likelihood
from analytics.projection.one_factor import Path, conditional, reached, shares, with_default_column
from analytics.projection.study import Driver, Projection, Scenario
from analytics.yearly.history import Counts
from benchmarks.projection_rates import migrations_in
from benchmarks.simulated_raters import GRADES

LETTERS = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC"]
BELKIN = np.array([
    [91.13, 8.00, 0.70, 0.10, 0.05, 0.01, 0.01, 0.01],
    [0.70, 91.03, 7.47, 0.60, 0.10, 0.07, 0.02, 0.01],
    [0.10, 2.34, 91.54, 5.08, 0.61, 0.26, 0.01, 0.05],
    [0.02, 0.30, 5.65, 87.98, 4.75, 1.05, 0.10, 0.15],
    [0.01, 0.11, 0.55, 7.77, 81.77, 7.95, 0.85, 1.00],
    [0.00, 0.05, 0.25, 0.45, 7.00, 83.50, 3.75, 5.00],
    [0.00, 0.01, 0.10, 0.30, 2.59, 12.00, 65.00, 20.00],
])  # fmt: skip
Z = np.array([0.3, -1.9, -0.8, 0.6, 1.4, 1.1, -0.2, -1.5, 0.9, 0.4, 1.2, -0.6, -1.3, 0.1, 0.8, -0.5])
Z = (Z - Z.mean()) / Z.std()
YEARS = 2001 + np.arange(len(Z))
matrices = arrays(float, (4, 5), elements=st.sampled_from([0, 0, 1, 7, 300, 1e7])).map(
    lambda own: shares(own + np.eye(4, 5))
)
correlations, factors = st.floats(0.001, 0.9), st.floats(-6, 6)


def book(**obligors):
    rows = pd.DataFrame({"grade": list(obligors), "obligors": list(obligors.values())})
    return rows.assign(book_date=pd.Timestamp("2016-12-31"), exposure=10.0 * (rows.index + 1), without_exposure=0)


def projection(migrations, grades=GRADES, driver=None, scenarios=None, **more):
    stated = {"book": book(**{grades[0]: 1}), "first_year": 2017, "years": 10, "persistence": 0.3, "significance": 0.05}
    return Projection(grades, migrations, "", driver=driver, scenarios=scenarios or {}, **stated | more)


def once(counts):
    counts = np.array(counts, float)
    return Migrations(shares(counts), Counts(np.array([2016]), counts[None]))


def of_z(*z, weight=None):
    return Scenario(np.array(z, float), True, weight)


@pytest.fixture(scope="module")
def known():
    return migrations_in(Z, 50_000, 0.08, np.random.default_rng(16))


def test_belkins_good_and_bad_year():
    good, bad = 100 * conditional(shares(BELKIN), 0.0163, [1, -1])[..., -1]
    assert good == pytest.approx([0.00, 0.01, 0.03, 0.09, 0.67, 3.70, 16.42], abs=0.013)
    assert bad == pytest.approx([0.01, 0.01, 0.07, 0.21, 1.33, 6.30, 23.58], abs=0.013)


def test_belkins_matrix_over_ten_years():
    scenarios = {"bad": of_z(-2, -1, weight=0.3), "good": of_z(1, 0.5, weight=0.2), "flat": of_z(0, 0, weight=0.5)}
    own = projection(once(BELKIN), LETTERS, None, scenarios, persistence=0.46, stated_correlation=0.0163)
    pds = own.tables()["lifetime_pds"].query("grade == 'BBB'").set_index(["scenario", "years"])
    assert list(100 * pds.cumulative_pd["bad"][[1, 2, 3, 5, 10]]) == pytest.approx(
        [0.3121, 0.7545, 1.3056, 2.6711, 7.1879], abs=1e-4
    )
    weighted = pds.loc["weighted"]
    assert list(100 * weighted.cumulative_pd[[1, 2, 3, 5, 10]]) == pytest.approx(
        [0.1809, 0.4665, 0.8628, 1.9482, 5.9288], abs=1e-4
    )
    assert weighted.marginal_pd.sum() == pytest.approx(0.059288, abs=1e-6)
    assert 1 - (1 - weighted.conditional_pd).prod() == pytest.approx(0.059288, abs=1e-6)


@given(matrices, correlations, factors, st.floats(0, 2))
def test_rows_sum_to_one_and_empty_cells_stay_empty(matrix, correlation, mean, variance):
    stressed = conditional(matrix, correlation, mean, variance)
    assert stressed.sum(1) == pytest.approx(1) and (stressed >= 0).all() and not stressed[matrix == 0].any()
    assert with_default_column(matrix, np.full(4, 0.01)).sum(1) == pytest.approx(1)


@given(matrices, correlations, st.lists(factors, min_size=1, max_size=4), st.floats(0, 1))
def test_cumulative_pds_never_fall(matrix, correlation, z, persistence):
    ends = reached(matrix, correlation, Path(np.array(z), np.zeros(len(z))).extended(12, persistence))
    assert (np.diff(ends[..., -1], axis=0) >= 0).all() and ends.sum(2) == pytest.approx(1)


@given(matrices, correlations, factors, st.floats(0, 3))
def test_a_worse_z_never_lowers_a_pd(matrix, correlation, z, worse_by):
    before, after = conditional(matrix, correlation, [z, z - worse_by])[..., -1]
    assert (after >= before - 1e-15).all()


@given(matrices, correlations)
def test_the_average_over_z_is_the_pooled_matrix(matrix, correlation):
    z = np.linspace(-9, 9, 601)
    assert trapezoid(conditional(matrix, correlation, z) * norm.pdf(z)[:, None, None], z, axis=0) == pytest.approx(
        matrix, abs=1e-9
    )
    assert conditional(matrix, correlation, 0, 1) == pytest.approx(matrix, abs=1e-12)


@pytest.mark.parametrize(
    ("obligors", "correlation"), [(20_000, 0.03), (20_000, 0.15), (20_000_000, 0.03), (20_000_000, 0.15)]
)
def test_a_known_correlation_and_cycle_are_recovered(obligors, correlation):
    tables = from_migrations(migrations_in(Z, obligors, correlation, np.random.default_rng(13)), GRADES, "", 0.95)
    found, years = tables["asset_correlations"].iloc[0], tables["credit_cycle"]
    assert found.correlation == pytest.approx(correlation, rel=0.15)
    assert found.ci_low < 0.75 * correlation < 1.5 * correlation < found.ci_high
    assert list(years.z) == pytest.approx(Z, abs=0.25)


def test_the_posterior_is_that_of_a_plain_integral():
    counts, z = np.array([[[80, 15, 5], [0, 7, 3]], [[95, 5, 0], [2, 8, 0]]], float), np.linspace(-8, 8, 4001)
    pooled = shares(counts.sum(0))
    worse = norm.cdf((norm.ppf(1 - pooled.cumsum(1)[:, :2]) - np.sqrt(0.2) * z[:, None, None]) / np.sqrt(0.8))
    density = (-np.diff(worse, prepend=1, append=0)) ** counts[:, None]
    weights = density.prod((2, 3)) * norm.pdf(z)
    mean = weights @ z / weights.sum(1)
    cycle = Likelihood(counts, pooled).given(0.2)
    assert cycle.z == pytest.approx(mean, abs=1e-6)
    assert cycle.z_sd == pytest.approx(np.sqrt(weights @ z**2 / weights.sum(1) - mean**2), abs=1e-6)


def test_a_year_that_one_factor_cannot_explain_lacks_fit(known):
    counts = known.yearly.obligors.copy()
    counts[3, 2, [2, -1]] += [-300, 300]
    years = from_migrations(Migrations(known.pooled, Counts(YEARS, counts)), GRADES, "", 0.95)["credit_cycle"]
    assert years.lack_of_fit.drop(3).max() < 3 and years.lack_of_fit[3] > 10 and years.worst_grade[3] == "G3"


def test_years_that_are_alike_have_no_cycle():
    alike = Migrations(shares(BELKIN), Counts(YEARS, np.tile(100 * BELKIN, (len(YEARS), 1, 1))))
    tables = from_migrations(alike, LETTERS, "", 0.95)
    assert tables["asset_correlations"].correlation[0] == 0 and tables["credit_cycle"].z.isna().all()
    pds = projection(alike, LETTERS, None, {"bad": of_z(-2, weight=1)}).tables()["lifetime_pds"].set_index("scenario")
    assert pds.cumulative_pd["average"].notna().all() and pds.cumulative_pd[["bad", "weighted"]].isna().all()
    assert pds.note["bad"].str.contains("State a correlation").all()


def test_a_true_driver_gains_and_its_sign_and_range_are_checked(known):
    driver = Driver("unemployment", "level", "low", pd.Series(6 - 2 * Z, YEARS))
    own = projection(known, GRADES, driver, {"slump": Scenario(np.array([7.0, 15]), False, None)})
    tables = own.tables()
    line, summary = tables["projection_links"].iloc[0], tables["projections"].iloc[0]
    assert (line.intercept, line.slope) == pytest.approx((3, -0.5), rel=0.05) and not (
        line.is_weak or line.has_wrong_sign
    )
    assert summary.error_ratio < 0.3 and summary.has_gain and "any year in the history: slump" in summary.sentence
    assert list(tables["scenario_paths"].query("is_stated").is_outside_range) == [False, True]
    assert "wrong sign" in replace(own, driver=replace(driver, good_when="high")).tables()["projections"].sentence[0]


def test_growth_that_looks_like_fractions_is_flagged(known):
    paths = {"fractions": [-0.04, 0.01], "percent": [-4, 0.1], "flat": [0]}
    scenarios = {name: Scenario(np.array(own, float), False, None) for name, own in paths.items()}
    own = projection(known, GRADES, Driver("gdp", "growth", "high", pd.Series(2 + Z, YEARS)), scenarios)
    assert "do not give fractions: fractions." in own.tables()["projections"].sentence[0]


@pytest.mark.parametrize(
    ("book_date", "is_partly_known", "expected"),
    [("2024-12-31", True, 2025), ("2024-06-30", True, 2025), ("2024-03-31", True, 2024), ("2026-12-31", False, 2024)],
)
def test_a_year_that_the_scenario_only_completes_is_passed_over(book_date, is_partly_known, expected):
    paths = pd.DataFrame({"year": [2023, 2024, 2025], "is_projected": [False, True, True]})
    paths["is_partly_known"] = [False, is_partly_known, False]
    assert first_year_of(paths, pd.Timestamp(book_date)) == expected


def test_the_backtest_sees_nothing_of_later_years(known):
    driver, counts = pd.Series(Z, YEARS), known.yearly.obligors.copy()
    counts[10:, :, -1] *= 3
    before, after = (link.backtest(Counts(YEARS, own), driver, None) for own in (known.yearly.obligors, counts))
    forecasts = ["year", "plain_rate", "conditioned_rate"]
    assert list(before.year) == list(YEARS[5:]) and before[:5].equals(after[:5])
    assert after[forecasts].iloc[5].tolist() == pytest.approx(before[forecasts].iloc[5].tolist(), rel=0.3)
    assert after.default_rate[5] > 2.5 * before.default_rate[5]


def test_too_few_years_give_a_note_and_the_average(known):
    short = Migrations(known.pooled, Counts(YEARS[:4], known.yearly.obligors[:4]))
    tables = projection(
        short, GRADES, Driver("gdp", "growth", "high", pd.Series(Z, YEARS)), {"low": Scenario(np.ones(1), False, None)}
    ).tables()
    pds = tables["lifetime_pds"].set_index("scenario")
    assert pds.cumulative_pd["low"].isna().all() and pds.cumulative_pd["average"].notna().all()
    assert set(pds.note["low"]) == {tables["projection_links"].note[0]} and "there are 4" in pds.note["low"].iloc[0]
    assert tables["projections"].has_gain[0] is None


def test_a_book_rolled_forward_by_hand():
    own = projection(
        once([[8, 2, 0, 0], [0, 5, 0, 5], [0, 0, 0, 0]]), list("ABC"), book=book(A=100, B=20, C=7), years=2
    )
    tables = own.tables()
    rates, mix, pds = (tables[name] for name in ("projected_default_rates", "projected_grades", "lifetime_pds"))
    assert list(mix.obligors) == pytest.approx([80, 30, 0, 64, 31, 0])
    assert list(rates.default_rate) == pytest.approx([10 / 120, 15 / 110]) and "7 of the book's" in rates.note[0]
    assert list(rates.cumulative_exposure_default_rate) == pytest.approx([10 / 30, 16 / 30])
    assert "Set pd_curve" in pds.note[0] and np.isnan(pds.cumulative_pd[2])
    with_curve = replace(own, pd_curve="isotonic", pds=np.array([0.1, 0.2, np.nan])).tables()["lifetime_pds"]
    assert list(with_curve.cumulative_pd[[0, 1, 3]]) == pytest.approx([0.1, 0.2, 0.1 + 0.72 * 0.1 + 0.18 * 0.2])


def test_a_change_is_never_taken_across_a_missing_year():
    levels = pd.Series([100.0, 110, 50, 40], [2000, 2001, 2003, 2004])
    assert link.changed(levels, "growth").to_dict() == pytest.approx({2001: 10, 2004: -20})
    assert link.changed(levels, "difference").to_dict() == {2001: 10, 2004: -10}


def test_a_change_of_standard_is_told_from_a_crisis(known):
    counts = np.tile(100 * BELKIN, (len(YEARS), 1, 1))
    counts[8, :-1, :-1] = np.roll(counts[8, :-1, :-1], 1, axis=1)
    regraded = Migrations(shares(counts.sum(0)), Counts(YEARS, counts))
    assert "change of rating standard" in projection(regraded, LETTERS).tables()["projections"].sentence[0]
    assert "change of rating standard" not in projection(known).tables()["projections"].sentence[0]
