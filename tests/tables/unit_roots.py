"""The tests of stationarity, from their textbook formulas. Only the tables of p-values are borrowed."""

import numpy as np
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.adfvalues import mackinnonp

KPSS_CRITICAL = {False: [0.347, 0.463, 0.574, 0.739], True: [0.119, 0.146, 0.176, 0.216]}


def _regress(y, regressors, has_trend):
    return OLS(y, np.column_stack([*regressors, np.vander(np.arange(len(y)), 1 + has_trend)])).fit()


def _long_run_variance(residuals, lags):
    products = [(1 - lag / (lags + 1)) * residuals[lag:] @ residuals[:-lag] for lag in range(1, lags + 1)]
    return (residuals @ residuals + 2 * sum(products)) / len(residuals)


def _against_a_unit_root(statistic, has_trend):
    p_value = mackinnonp(statistic, "ct" if has_trend else "c")
    return {"statistic": statistic, "p_value": p_value, "is_stationary": p_value < 0.05}


def dickey_fuller(values, lags, has_trend):
    changes = np.diff(values)
    earlier = [changes[lags - lag : -lag] for lag in range(1, lags + 1)]
    return _against_a_unit_root(_regress(changes[lags:], [values[lags:-1], *earlier], has_trend).tvalues[0], has_trend)


def phillips_perron(values, lags, has_trend):
    fit = _regress(np.diff(values), [values[:-1]], has_trend)
    short, long = _long_run_variance(fit.resid, 0), _long_run_variance(fit.resid, lags)
    correction = (long - short) * fit.nobs * fit.bse[0] / (2 * np.sqrt(long * fit.scale))
    return _against_a_unit_root(np.sqrt(short / long) * fit.tvalues[0] - correction, has_trend)


def kpss(values, lags, has_trend):
    residuals = _regress(values, [], has_trend).resid
    statistic = (residuals.cumsum() ** 2).sum() / len(values) ** 2 / _long_run_variance(residuals, lags)
    p_value = np.interp(statistic, KPSS_CRITICAL[has_trend], [0.1, 0.05, 0.025, 0.01])
    return {"statistic": statistic, "p_value": p_value, "is_stationary": p_value >= 0.05}
