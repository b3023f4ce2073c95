import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import binom, chi2_contingency, fisher_exact
from sklearn.linear_model import ElasticNet, QuantileRegressor, Ridge
from sklearn.model_selection import LeaveOneOut, cross_val_score
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.outliers_influence import variance_inflation_factor

from analytics.cycle import estimators, outcomes
from analytics.cycle.collinearity import collinearity
from analytics.cycle.gap import hodrick_prescott_cycle
from analytics.cycle.phases import homogeneity
from analytics.cycle.regressions import regressions, simple
from analytics.cycle.shrinkage import shrunk
from analytics.cycle.verdicts import verdict
from warehouse.demo.economy import drivers

pytestmark = pytest.mark.filterwarnings("error")
GAP = drivers().gap


def sample(years=30, seed=0):
    random = np.random.default_rng(seed)
    x = pd.DataFrame(random.normal(size=(years, 3)) * [0.02, 50, 1] + [0, 900, 0], range(1980, 1980 + years))
    x.columns = ["gdp_gap", "loans", "noise"]
    return 1 - 9 * x.gdp_gap + 0.002 * x.loans + random.normal(0, 0.1, years), x


def test_the_filter_is_statsmodels_and_bridges_a_gap():
    series = np.random.default_rng(1).normal(size=40).cumsum()
    cycle, trend = sm.tsa.filters.hpfilter(series, 100)
    assert hodrick_prescott_cycle(series, 100) == pytest.approx(cycle)
    # A year that lies on the trend has no pull on it, so leaving it out changes nothing.
    for _ in range(200):
        series[20] = trend[20]
        cycle, trend = sm.tsa.filters.hpfilter(series, 100)
    series[20] = np.nan
    assert np.delete(hodrick_prescott_cycle(series, 100), 20) == pytest.approx(np.delete(cycle, 20))


def test_least_squares_newey_west_and_vif():
    y, x = sample()
    design, fit = sm.add_constant(x), estimators.least_squares(y, x)
    plain = sm.OLS(y, design).fit()
    robust = sm.OLS(y, design).fit(cov_type="HAC", cov_kwds={"maxlags": 3, "use_correction": True}, use_t=True)
    expected = {"estimate": plain.params, "std_error": plain.bse, "p_value": plain.pvalues}
    for name, values in (expected | {"newey_west_std_error": robust.bse, "newey_west_p_value": robust.pvalues}).items():
        assert fit.terms[name] == pytest.approx(values.to_numpy(), rel=1e-6)
    assert fit.terms["vif"][1:] == pytest.approx([variance_inflation_factor(design.values, at) for at in (1, 2, 3)])


def test_pruning_drops_the_highest_vif_but_never_the_gap():
    _, x = sample()
    x["twin"] = 50 * x.gdp_gap + 0.01 * np.random.default_rng(5).normal(size=30)
    assert estimators.pruned(x.assign(copy=2 * x.loans), 10) == ["gdp_gap", "loans", "noise"]


def test_the_chow_test_is_the_f_test_of_the_interactions():
    y, x = sample()
    later = (x.index >= 1995).astype(float)
    expected = (
        sm.OLS(y, np.column_stack([np.ones(30), x.gdp_gap, later, later * x.gdp_gap])).fit().f_test(np.eye(4)[2:])
    )
    found = estimators.chow_test(y, x[["gdp_gap"]], later).overall
    assert (found["f_statistic"], found["p_value"]) == pytest.approx((expected.fvalue, expected.pvalue))


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_shrinkage_is_in_original_units_at_a_penalty_that_predicts_well(share):
    y, x = sample(14)
    fit, scaled = shrunk(y, x, share), ((x - x.mean()) / x.std(ddof=0), y / y.std(ddof=0))

    def model(penalty):
        return ElasticNet(penalty, l1_ratio=share, tol=1e-12) if share else Ridge(14 * penalty)

    def error(penalty):
        return -cross_val_score(model(penalty), *scaled, cv=LeaveOneOut(), scoring="neg_mean_squared_error").mean()

    penalty = fit.overall["penalty"]
    predicted = model(penalty).fit(*scaled).predict(scaled[0]) * y.std(ddof=0)
    assert sm.add_constant(x).to_numpy() @ fit.terms["estimate"] == pytest.approx(predicted)
    assert error(penalty) < error(5 * penalty) and "p_value" not in fit.terms


def test_quantile_regression_needs_twenty_years():
    y, x = sample(31)
    exact = QuantileRegressor(quantile=0.25, alpha=0).fit(x[["gdp_gap"]], y)
    found = estimators.quantile(y, x[["gdp_gap"]], 0.25).terms["estimate"]
    assert found == pytest.approx([exact.intercept_, *exact.coef_], rel=1e-3)
    assert "needs 20 years" in estimators.quantile(y[:19], x[["gdp_gap"]][:19], 0.5).note


def test_peak_and_trough_rows():
    large, sparse = np.array([[50, 30], [400, 410], [20, 45]]), np.array([[1, 6], [60, 50]])
    expected = chi2_contingency(large)
    assert (homogeneity(large)["chi2"], homogeneity(large)["p_value"]) == pytest.approx(expected[:2])
    assert homogeneity(sparse)["p_value"] == pytest.approx(fisher_exact(sparse).pvalue, abs=0.01)
    assert "Only one phase" in homogeneity(np.array([[1, 0], [2, 0]]))["note"]


def simulated_verdict(seed, years, dependence=0.0, persistence=0.0):
    """Measures with sampling noise from 300 obligors, whose yearly rates of change may persist or follow the gap."""
    random, gap = np.random.default_rng(seed), GAP.iloc[-years:]
    shock = [random.normal(size=2)]
    for _ in range(years - 1):
        shock.append(persistence * shock[-1] + np.sqrt(1 - persistence**2) * random.normal(size=2))
    rates = 30 * np.exp(0.2 * np.array(shock) + dependence * np.outer(gap, [1, -1]))
    up, down = random.poisson(rates).T / 300
    measures = [np.sqrt(up + down), np.sqrt(up), np.sqrt(down), *random.poisson([0.7, 4], (years, 2)).T / 300]
    measures.append(np.where(random.random(years) < 0.2, np.nan, random.beta(8, 2, years)))
    slopes = [
        simple("gap", pd.Series(values, gap.index).dropna(), gap.to_frame("gdp_gap"))[1] | {"outcome": name}
        for name, values in zip(outcomes.OUTCOMES, measures, strict=True)
    ]
    return verdict(pd.DataFrame(slopes), 0.05)


@pytest.mark.parametrize(("years", "persistence"), [(9, 0.0), (30, 0.5)])
@pytest.mark.slow
def test_raters_that_ignore_the_cycle_are_seldom_called_dependent(years, persistence):
    found = [simulated_verdict(seed, years, persistence=persistence)["verdict"] for seed in range(300)]
    # A true rate of 5% stays under this bound nineteen times in twenty.
    assert 0 < found.count("cycle_dependent") <= binom.ppf(0.95, len(found), 0.05)


def test_a_planted_dependence_is_found_with_its_sign():
    sentences = [simulated_verdict(seed, 30, dependence=15)["sentence"] for seed in range(20)]
    assert sum("below trend" in text and "from downgrades is higher" in text for text in sentences) >= 18
    assert not any("from downgrades is lower" in text for text in sentences)


def test_the_verdict_uses_holms_correction_on_the_larger_p_value():
    plain, robust = [0.3, 0.009, 0.012, 0.001], [0.2, 0.011, 0.004, 0.03]
    slopes = pd.DataFrame({"outcome": outcomes.OUTCOMES[:4], "p_value": plain, "newey_west_p_value": robust})
    found = verdict(slopes.assign(estimate=1, observations=20), 0.05)
    assert found["adjusted_p_value"] == pytest.approx(multipletests(np.maximum(plain, robust), method="holm")[1].min())
    assert found["dependent_outcomes"] == "ratvol_up, ratvol_down"


def test_the_verdict_gives_each_measure_its_own_p_value():
    slopes = pd.DataFrame({"outcome": outcomes.OUTCOMES[:3], "p_value": [0.02, 0.0001, 0.004], "estimate": [-1, 1, -1]})
    sentence = verdict(slopes.assign(newey_west_p_value=0, observations=20), 0.05)["sentence"]
    # Holm multiplies the lowest by three, and the next by two.
    assert (
        "volatility from upgrades is lower (p < 0.001), volatility from downgrades is higher (p = 0.008) "
        "and rating volatility is higher (p = 0.020)."
    ) in sentence


def test_four_years_are_too_little():
    assert simulated_verdict(0, 4, dependence=50)["verdict"] == "too_little_data"


def test_nine_awkward_years_give_notes_and_no_warning():
    random, years = np.random.default_rng(2), GAP.index[-9:]
    measured = pd.DataFrame({name: random.random(9) for name in [*outcomes.OUTCOMES, "default_rate"]})
    measured = measured.assign(portfolio="p", rater="r", economy="e", year=years, gdp_gap=GAP[years].to_numpy())
    measured = measured.assign(ratvol_up=0.0, accuracy_ratio=np.nan, reversal_rate=[0] * 8 + [0.1])
    macro = pd.DataFrame(
        [("e", f"s{n}", year, random.random()) for n in range(6) for year in (years if n else years[:2])],
        columns=["economy", "series", "year", "value"],
    )
    fitted, breaks = regressions(measured, macro, 10, None)
    notes = fitted.set_index(["outcome", "specification", "method", "term"]).note
    assert "fewer than 3 residual degrees" in notes["ratvol", "full", "ols", "gdp_gap"]
    assert "covers under half" in notes["ratvol", "full", "ols", "s0"]
    assert "the same in every year" in notes["ratvol_up", "gap", "ols", "gdp_gap"]
    assert "all but under 3 years" in notes["reversal_rate", "gap", "ols", "gdp_gap"]
    for table in [fitted, breaks, outcomes.correlations(measured), outcomes.stationarity(measured, 0.05)]:
        assert table.note[table.p_value.isna()].notna().all() and table.p_value.notna().any()


def test_nine_years_give_the_inflation_factors_of_six_regressors_without_a_fit():
    random, years = np.random.default_rng(5), np.arange(2010, 2019)
    x = pd.DataFrame(random.normal(size=(9, 7)), years, ["gdp_gap", "a", "b", "c", "d", "default_rate", "ratvol"])
    x["b"] = x.a + 0.05 * x.b
    macro = x[list("abcd")].rename_axis("year").reset_index().melt("year", var_name="series").assign(economy="e")
    outcomes = x.drop(columns=list("abcd")).assign(
        portfolio="p", rater="r", economy="e", year=years, accuracy_ratio=np.nan
    )
    tables = collinearity(outcomes, macro, 10)
    rows = tables["cycle_vifs"].query("regressors == 'stability'").set_index("term")
    kept = list(rows.index[rows.is_kept])
    for terms, found in [(list(x)[:6], rows.vif), (kept, rows.pruned_vif.dropna())]:
        assert list(found) == pytest.approx(np.diag(np.linalg.inv(x[terms].corr())))
    assert rows.vif.max() > 100 and rows.pruned_vif.max() < 10 and len({"a", "b"} & set(kept)) == 1
    pairs = tables["cycle_regressor_correlations"].set_index(["term", "other_term"]).correlation
    assert pairs["a", "gdp_gap"] == pytest.approx(x.a.corr(x.gdp_gap))
    short = collinearity(outcomes[:5], macro, 10)["cycle_vifs"]
    assert short.vif.isna().all() and short.note.str.contains("infinite").all()
