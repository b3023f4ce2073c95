"""Small macro series whose yearly values can be worked out by hand."""

import pandas as pd

MONTHS = pd.date_range("2010-03-01", "2016-12-01", freq="MS")
# 2012 lacks June. Each value is 100 for every year since 2000, plus the month.
MONTHLY = {
    f"{day:%YM%m}": "." if (day.year, day.month) == (2012, 6) else day.year % 100 * 100 + day.month for day in MONTHS
}
FILES = {
    "monthly": MONTHLY,
    "daily": {f"{day:%F}": day.year - 2000 for day in pd.bdate_range("2012-02-01", "2015-12-10")},
    "rates": {2008: 7, 2009: "", 2010: 10, 2011: -50, 2012: 100},
    "quarterly": {"2014Q1": 0, "2014Q2": 46.41, "2014Q3": 0, "2014Q4": 0},
    "ahead": {f"{day:%YM%m}": 2000 for day in pd.date_range("2016-08-01", "2018-03-01", freq="MS")},
    "gdp": {year: 100 * 1.02**year * (1.03 if year % 3 else 0.95) for year in range(2000, 2021)},
}
SERIES = {
    **{annual: f'"monthly.csv", annual = "{annual}"' for annual in ["mean", "first", "last", "sum", "mean_change"]},
    "daily": '"daily.csv"',
    "level": '"rates.csv", growth = true',
    "annualised": '"quarterly.csv", growth = "annualised"',
    "lead": '"monthly.csv", annual = "last", minus = "mean"',
    "spread": '"monthly.csv", annual = "last", minus = "daily"',
    "gdp": '"gdp.csv"',
}
PROJECTION = """[projections.ahead]
portfolio = "p04"
driver = "lead"
correlation = 0.1
pd_curve = "chosen"
scenarios = { level = { file = "ahead.csv" }, bad = { z = -1 } }"""


def write(folder):
    for name, values in FILES.items():
        pd.Series(values, name="figure").rename_axis("when").to_csv(folder / f"{name}.csv")
    return [PROJECTION, "[economies.e]", *(f"{name} = {{ file = {options} }}" for name, options in SERIES.items())]
