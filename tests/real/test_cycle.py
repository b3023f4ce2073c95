import pandas as pd
import pytest


def test_the_us_gdp_gap(real_cycle):
    gaps = dict(real_cycle.rows("select year, gdp_gap from business_cycle where economy = 'us'"))
    assert (min(gaps), max(gaps)) == (1980, 2024)
    assert [gaps[2007], gaps[2009], gaps[2020]] == pytest.approx([0.028782, -0.028949, -0.033062], abs=5e-7)


def test_daily_series_lose_their_partial_years(real_cycle, real_data):
    daily = pd.read_csv(real_data / "macro" / "T10Y2Y.csv", na_values=".", parse_dates=["DATE"])
    expected = daily.groupby(daily.DATE.dt.year).T10Y2Y.mean().loc[1977:2021]
    found = real_cycle.rows("select year, value from macro_annual where series = 'yield_slope'")
    assert dict(found) == pytest.approx(expected.to_dict())


def test_world_bank_growth_rates_compound(real_cycle, real_data):
    rates = pd.read_csv(real_data / "macro" / "worldbank_gdp_growth.csv", skiprows=4, index_col="Country Code").loc[
        "SWE"
    ]
    level = dict(real_cycle.rows("select year, value from macro_annual where economy = 'sweden' and series = 'gdp'"))
    assert 100 * (level[2009] / level[2008] - 1) == pytest.approx(rates["2009"])


def test_each_agency_has_a_verdict(real_cycle):
    assert real_cycle.rows("select rater from cycle_verdicts order by 1") == [("DBRS",), ("Moody's",), ("S&P",)]
