"""The steps of the bank's readjustment, taken again from its files and the macro file."""

from itertools import combinations, takewhile

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, special, stats
from sklearn.decomposition import PCA
from statsmodels.tools.numdiff import approx_fprime
from statsmodels.tsa.filters.hp_filter import hpfilter
from statsmodels.tsa.stattools import acf

from tests.tables.plainly import BANK, assert_holds
from tests.tables.unit_roots import dickey_fuller, kpss, phillips_perron

YEARS = pd.Index(range(2007, 2026), name="year")
ANCHOR = YEARS[YEARS >= 2017]
# Inflation is stationary as it is, and the settings take unemployment to be.
TESTED = [
    ("inflation", 0),
    ("unemployment", 0),
    *((name, order) for name in ("gdp", "investment", "t_bill") for order in (0, 1)),
]
FITTED = 1e-5
"""The tolerance for what two different optimisers find."""


@pytest.fixture(scope="module")
def macro(plain):
    return plain.frame("from macro order by year").set_index("year")


@pytest.fixture(scope="module")
def inputs(macro):
    return macro.assign(gdp=macro.gdp.diff()).loc[YEARS, ["gdp", "inflation", "unemployment"]]


@pytest.fixture(scope="module")
def rated(plain):
    panel = plain.frame("select year(period_end) as year, grade from panel where portfolio = 'simulated_bank'")
    return panel.groupby(["year", "grade"]).size().unstack(fill_value=0)


@pytest.fixture(scope="module")
def counts(rated):
    return rated[BANK]


@pytest.fixture(scope="module")
def regressors(inputs):
    pairs = {"+".join(pair): standardised(inputs)[list(pair)] for pair in combinations(inputs, 2)}
    return pairs | {"pca": scores(inputs)[[1, 2]]}


@pytest.fixture(scope="module")
def fitted(counts, regressors):
    return {model: ordered_logit(counts.loc[ANCHOR], x) for model, x in regressors.items()}


@pytest.fixture(scope="module")
def continuations(counts, regressors):
    """For each grade but the last, the logit of being in it among those who are in it or a worse one."""
    x = sm.add_constant(-regressors["pca"].loc[ANCHOR])
    sides = {
        grade: np.column_stack([counts.loc[ANCHOR, grade], counts.loc[ANCHOR, BANK[at + 1 :]].sum(axis=1)])
        for at, grade in enumerate(BANK[:-1])
    }
    return {grade: sm.GLM(y, x, sm.families.Binomial()).fit(tol=1e-12) for grade, y in sides.items()}


def standardised(inputs, years=YEARS):
    return (inputs - inputs.loc[years].mean()) / inputs.loc[years].std()


def loadings(inputs, years=YEARS):
    vectors = PCA().fit(standardised(inputs, years).loc[years]).components_
    signed = [vector * np.sign(vector[np.abs(vector).argmax()]) for vector in vectors]
    return pd.DataFrame(signed, pd.Index([1, 2, 3], name="component"), inputs.columns.rename("series"))


def scores(inputs, years=YEARS):
    return standardised(inputs, years) @ loadings(inputs, years).T


def cells(logits):
    return np.diff(special.expit(logits), prepend=0, append=1)


def ordered_logit(counts, x):
    """The shares in every year of x, by a fit to the years of the counts."""
    weights, seen = counts.to_numpy() / counts.to_numpy().sum(), x.loc[counts.index].to_numpy()

    def shares(parameters, x):
        return cells(parameters[:6] - (x @ parameters[6:])[:, None])

    start = [*special.logit(weights.sum(0).cumsum()[:-1]), 0, 0]
    best = optimize.minimize(lambda at: -special.xlogy(weights, shares(at, seen)).sum(), start, jac="3-point", tol=1e-9)
    return pd.DataFrame(shares(best.x, x.to_numpy()), x.index, counts.columns)


def long(**figures):
    return pd.DataFrame({name: wide.stack() for name, wide in figures.items()}).reset_index()


def series(macro, name, differences):
    return (macro[name].diff() if differences else macro[name])[YEARS].to_numpy()


def test_readjustment_correlograms_are_the_series_autocorrelations(demo, macro):
    expected = [
        {"series": name, "differences": order, "lag": lag, "autocorrelation": value, "bound": 1.96 / np.sqrt(19)}
        for name, order in TESTED
        for lag, value in enumerate(acf(series(macro, name, order), nlags=9)[1:], 1)
    ]
    assert_holds(demo, "readjustment_correlograms", expected)


def test_readjustment_stationarity_has_the_textbook_tests_at_the_leading_significant_lags(demo, macro):
    expected = []
    for name, order in TESTED:
        values = series(macro, name, order)
        has_trend = bool(stats.linregress(YEARS, values).rvalue ** 2 >= 0.5)
        lags = len(list(takewhile(lambda value: abs(value) > 1.96 / np.sqrt(19), acf(values, nlags=2)[1:])))
        for test, run in {"adf": dickey_fuller, "pp": phillips_perron, "kpss": kpss}.items():
            key = {"series": name, "differences": order, "test": test, "has_trend": has_trend, "lags": lags}
            expected.append(key | run(values, lags, has_trend))
    expected = pd.DataFrame(expected)
    assert_holds(demo, "readjustment_stationarity", expected.drop(columns="p_value"))
    # Libraries tabulate Phillips and Perron's p-values differently.
    assert_holds(demo, "readjustment_stationarity", expected[expected.test != "pp"], "test <> 'pp'")


def test_readjustment_components_have_the_eigenvalues_of_the_series_correlations(demo, inputs):
    values = np.linalg.eigvalsh(inputs.corr())[::-1]
    expected = {
        "component": [1, 2, 3],
        "eigenvalue": values,
        "variance_share": values / 3,
        "cumulative_share": values.cumsum() / 3,
    }
    assert_holds(demo, "readjustment_components", expected)


def test_readjustment_loadings_are_the_eigenvectors_with_their_largest_element_positive(demo, inputs):
    vectors = loadings(inputs)
    assert_holds(demo, "readjustment_loadings", long(loading=vectors, is_flagged=vectors.abs() >= 0.35))


def test_readjustment_scores_weigh_the_standardised_series_by_the_loadings(demo, inputs):
    assert_holds(demo, "readjustment_scores", long(score=scores(inputs)))


def test_readjustment_residuals_are_those_of_an_ordered_logit_on_the_anchor_years(demo, counts, fitted):
    observed = counts.loc[ANCHOR]
    for model, shares in fitted.items():
        due = shares.loc[ANCHOR].mul(observed.sum(axis=1), axis=0)
        assert_holds(
            demo, "readjustment_residuals", long(observed=observed, expected=due), f"model = '{model}'", FITTED
        )
    rows = demo.frame("from readjustment_residuals")
    np.testing.assert_allclose(rows.pearson_residual, (rows.observed - rows.expected) / np.sqrt(rows.expected))


def test_readjustment_screens_measure_swings_extrapolation_and_downturns(demo, macro, counts, regressors, fitted):
    ranks, gap = np.arange(1, 8), hpfilter(np.log(macro.gdp), 100)[0][YEARS]
    largest_seen = (counts @ ranks / counts.sum(axis=1))[ANCHOR].diff().abs().max()
    expected = []
    for model, x in regressors.items():
        changes, early = (fitted[model] @ ranks).diff(), x.drop(ANCHOR)
        low, high = x.loc[ANCHOR].min(), x.loc[ANCHOR].max()
        outside = (early - early.clip(low, high, axis=1)).abs() / (high - low)
        expected += [
            (model, "swings", changes.loc[:2017].abs().max() / largest_seen, 2),
            (model, "extrapolation", outside.max(axis=None), 1),
            (model, "downturns", changes.corr(gap.diff()), 0.5),
        ]
    expected = pd.DataFrame(expected, columns=["model", "screen", "value", "threshold"])
    assert_holds(
        demo, "readjustment_screens", expected.assign(passed=expected.value <= expected.threshold), tolerance=FITTED
    )


@pytest.mark.parametrize(("protocol", "year"), [("published", 2018), ("nested", 2021), ("nested", 2025)])
def test_readjustment_forecasts_rest_on_the_years_that_their_protocol_may_see(demo, inputs, counts, protocol, year):
    earlier = YEARS[year > YEARS]
    seen = earlier if protocol == "nested" else YEARS
    x, shares = scores(inputs, seen)[[1, 2]], counts.div(counts.sum(axis=1), axis=0)
    restated = ordered_logit(counts.loc[ANCHOR.intersection(seen)], x).mul(counts.sum(axis=1), axis=0)
    readjusted = pd.concat([restated.drop(ANCHOR), counts.loc[ANCHOR]])
    forecasts = {
        ("pca", "observed"): ordered_logit(counts.loc[earlier], x).loc[year],
        ("pca", "readjusted"): ordered_logit(readjusted.loc[earlier], x).loc[year],
        ("last_year", "observed"): shares.loc[year - 1],
        ("anchor_mean", "observed"): shares.loc[2017 : year - 1].mean(),
    }
    for (model, history), forecast in forecasts.items():
        expected = {"grade": BANK, "forecast_share": forecast.values, "observed_share": shares.loc[year].values}
        where = f"model = '{model}' and history = '{history}' and protocol = '{protocol}' and year = {year}"
        assert_holds(demo, "readjustment_forecasts", expected, where, FITTED)


def test_per_grade_coefficients_are_those_of_a_logit_for_each_grade(demo, continuations):
    expected = [
        {"grade": grade, "term": term, "estimate": estimate, "std_error": error, "p_value": p_value}
        for grade, fit in continuations.items()
        for term, estimate, error, p_value in zip(["cut", "pc1", "pc2"], fit.params, fit.bse, fit.pvalues, strict=True)
    ]
    assert_holds(demo, "per_grade_coefficients", expected, tolerance=FITTED)


def test_per_grade_distribution_restates_the_early_years_by_those_logits(demo, rated, regressors, continuations):
    restated, left = rated.astype(float), rated[BANK].sum(axis=1).drop(ANCHOR)
    for grade, fit in continuations.items():
        taken = left * fit.predict(sm.add_constant(-regressors["pca"].drop(ANCHOR)))
        restated.loc[left.index, grade], left = taken, left - taken
    restated.loc[left.index, "R7"] = left
    totals = rated.sum(axis=1)
    expected = long(
        observed_obligors=rated,
        readjusted_obligors=restated,
        observed_share=rated.div(totals, axis=0),
        readjusted_share=restated.div(totals, axis=0),
    )
    assert_holds(demo, "per_grade_distribution", expected.assign(is_anchor=expected.year >= 2017), tolerance=FITTED)


def test_proportional_odds_tests_score_slopes_of_its_own_for_each_cut(demo, counts, regressors, fitted, continuations):
    observed, shares = counts.loc[ANCHOR].to_numpy(), fitted["pca"].loc[ANCHOR].to_numpy()
    x, logits = sm.add_constant(regressors["pca"].loc[ANCHOR].to_numpy()), special.logit(shares.cumsum(1)[:, :-1])
    totals = observed.sum(1, keepdims=True)
    due = (totals * shares).ravel()
    slopes = approx_fprime(
        np.zeros(18), lambda step: (totals * cells(logits + x @ step.reshape(3, 6))).ravel(), centered=True
    )
    score, information = slopes.T @ (observed.ravel() / due - 1), slopes.T @ (slopes / due[:, None])
    chi2, added, left = score @ np.linalg.solve(information, score), 5 * 2, 9 * 6 - 3 * 6
    # As in any nested F test, the dispersion is what the wider model leaves.
    dispersion = (((observed.ravel() - due) ** 2 / due).sum() - chi2) / left
    expected = {
        "chi2": chi2,
        "degrees_of_freedom": added,
        "p_value": stats.chi2.sf(chi2, added),
        "scaled_p_value": stats.f.sf(chi2 / added / dispersion, added, left),
        "per_grade_deviance": sum(fit.deviance for fit in continuations.values()),
    }
    assert_holds(demo, "proportional_odds_tests", [expected], tolerance=FITTED)
