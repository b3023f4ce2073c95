import pytest

WHOLE_YEARS = [2011, 2013, 2014, 2015]


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        ("mean", {year: year % 100 * 100 + 6.5 for year in WHOLE_YEARS}),
        ("first", {year: year % 100 * 100 + 1 for year in WHOLE_YEARS}),
        ("last", {year: year % 100 * 100 + 12 for year in WHOLE_YEARS}),
        ("sum", {year: year % 100 * 1200 + 78 for year in WHOLE_YEARS}),
        ("mean_change", dict.fromkeys(WHOLE_YEARS, 100 / 12)),
        ("daily", {2013: 13, 2014: 14}),
        ("level", {2010: 110, 2011: 55, 2012: 110}),
        ("annualised", {2014: (100 + 3 * 110) / 4}),
        ("spread", {2013: 1299, 2014: 1398}),
    ],
)
def test_whole_years_up_to_as_of(random_build, series, expected):
    found = random_build.rows("select year, value from macro_annual where series = ?", series)
    assert dict(found) == pytest.approx(expected)


def test_a_cohort_takes_the_phase_of_the_year_in_which_it_ends(random_build):
    # GDP dips in every third year. The portfolio p04 has quarterly cohorts.
    expected = random_build.rows(
        """select portfolio, if(year(cohort_date + interval 12 month) % 3 = 0, 'trough', 'peak'), sum(obligors)
        from transition_counts where portfolio in ('p01', 'p04', 'lost_year') and horizon_months = 12
            and cohort_date < '2015-01-01' group by all order by all"""
    )
    found = random_build.rows(
        """select portfolio, cycle_phase, sum(obligors) from transition_matrices where cycle_phase <> 'all'
        group by all order by all"""
    )
    assert found == expected and len(found) == 6


def test_a_short_history_gets_a_reason_for_every_missing_p_value(random_build):
    assert random_build.value("select count(*) from cycle_regressions where p_value is null") > 100
    assert random_build.rows("from cycle_regressions where p_value is null and note is null") == []
    assert random_build.value("select count(*) from cycle_verdicts") == 4


def test_a_scenario_completes_the_year_of_as_of_and_counts_whole_years_only(random_build):
    # The history reaches July 2016, with the values 1601 to 1607, and the scenario has 2000 in every month.
    query = "select year, value, is_partly_known from scenario_annual where series = 'lead' and is_projected order by 1"
    completed = pytest.approx(2000 - (7 * 1604 + 5 * 2000) / 12)
    assert random_build.rows(query) == [(2016, completed, True), (2017, 0, False)]
    # The book is from that summer, so the projection starts with the next year.
    query = "select year, driver_value from scenario_paths where scenario = 'level' and is_stated"
    assert random_build.rows(query) == [(2017, 0)]


def test_every_graded_rater_has_a_choice_of_pd_curve_or_a_reason(random_build):
    raters = "select portfolio, rater from raters join portfolios using (portfolio) where is_graded order by all"
    explained = "select portfolio, rater from pd_curve_choices where note is not null order by all"
    assert random_build.rows(explained) == random_build.rows(raters)
    assert random_build.value("select count(*) from pd_curve_choices where years = 0") > 0


def test_every_missing_pd_and_z_has_a_reason(random_build):
    for table, figure in [("lifetime_pds", "cumulative_pd"), ("pd_curves", "pd"), ("credit_cycle", "z")]:
        assert random_build.rows(f"from {table} where {figure} is null and note is null") == []
        assert random_build.value(f"select count({figure}) from {table}") > 50
