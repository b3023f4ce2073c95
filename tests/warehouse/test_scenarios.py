"""A projection's settings and its scenario files."""

import pytest

from tests.warehouse.reading import intake, portfolio, refusal

RATINGS = "id,date,rating\na,2019-01-01,A\n"
QUARTERS = [f"{year} Q{quarter}" for year in range(2018, 2023) for quarter in range(1, 5)]


def series(quarters, value=2):
    return "Scenario Name,Date,Growth\n" + "".join(f"x,{quarter},{value}\n" for quarter in quarters)


def workspace(lines='scenarios.s = { file = "s.csv" }', scenario=QUARTERS[12:], driver="gdp", top="", value=2):
    settings = f"""{top}\n{portfolio('economy = "e"')}
        [economies.e]
        gdp = {{ file = "history.csv", value = "Growth", growth = "annualised" }}
        [projections.x]
        portfolio = "p"
        driver = "{driver}"
        {lines}"""
    return {"r.csv": RATINGS, "history.csv": series(QUARTERS[:12]), "s.csv": series(scenario, value)}, settings


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        (
            workspace("scenarios.a = { z = 1, weight = 0.5 }\nscenarios.b = { z = 0, weight = 0.4 }"),
            "must sum to 1, and sum to 0.9: scenarios.a.weight = 0.5, scenarios.b.weight = 0.4",
        ),
        (workspace("scenarios.Average = { z = 1 }"), 'scenarios.Average: the name "Average" is reserved'),
        (workspace("scenarios.a = { z = 1, values = 1 }"), "exactly one of file, values and z"),
        (workspace("scenarios.a = { z = [-20] }"), "standard deviations"),
        (workspace(driver="gpd"), 'projections.x.driver: the series "gpd" is not defined. Did you mean "gdp"?'),
        (workspace('change = "level"'), 'For the yearly rate, set change = "growth"'),
        (workspace('rater = "Fitch"'), 'projections.x: set rater to one of "p"'),
        (
            workspace(scenario=QUARTERS[13:]),
            'projections.x.scenarios.s: s.csv does not continue "gdp", which has a value for each quarter',
        ),
        (workspace(scenario=QUARTERS[12:14] + QUARTERS[15:]), "the row before is for 2021-06-30, and row 4"),
        (workspace(scenario=QUARTERS[8:], value=-3), "Row 2 has -3 for 2020-03-31, where the series has 2"),
        (workspace(scenario=QUARTERS[8:12]), "it has nothing after 2020-12-31"),
        (workspace(scenario=QUARTERS[12:15]), "before a year is complete"),
        (workspace(scenario=[2021, 2022]), 'does not continue "gdp"'),
    ],
)
def test_a_fault_is_named(tmp_path, stated, words):
    assert words in refusal(tmp_path, *stated)


@pytest.mark.parametrize(
    ("stated", "first", "rows"),
    [
        (workspace(), "2021-03-31", 8),
        (workspace(scenario=QUARTERS[4:]), "2021-03-31", 8),
        (workspace(scenario=QUARTERS[8:], top="as_of = 2019-12-31", value=-3), "2020-03-31", 12),
    ],
)
def test_only_the_rows_after_the_history_are_kept(tmp_path, stated, first, rows):
    query = "select min(observed_on)::varchar, count(*) from raw.scenario_rows"
    assert intake(tmp_path, *stated).execute(query).fetchall() == [(first, rows)]
