"""The expected values follow by hand from the books in awkward_books.py."""


def finding(build, portfolio, test):
    return build.row("select status, sentence from findings where portfolio = ? and test = ?", portfolio, test)


def test_rows_that_stop_long_before_as_of_are_flagged_and_earn_no_green(random_build):
    assert finding(random_build, "stops_early", "missing_years")[0] == "red"
    assert finding(random_build, "one_row", "missing_years")[0] == "green"
    status, sentence = finding(random_build, "stops_early", "large_changes")
    assert status is None and "no row after 2013-12-31" in sentence
    assert "stops_early: Years without a row: 2, the first 2014" in random_build.printed


def test_a_lost_year_of_events_is_flagged_and_left_out_of_the_cycle(random_build):
    assert finding(random_build, "lost_year", "missing_years")[0] == "amber"
    query = "select year from cycle_outcomes where portfolio = 'lost_year' and ratvol is not null order by 1"
    assert random_build.rows(query) == [(2011,), (2012,), (2014,), (2015,)]


def test_momentum_and_curves_need_no_horizon_of_twelve_months(random_build):
    assert random_build.row("select downgraded, others from momentum_tests where portfolio = 'no_twelve'") == (20, 60)
    assert (
        random_build.value("select sum(at_risk) from default_curves where portfolio = 'no_twelve' and years = 1") == 120
    )
    for table in ("cohorts", "transition_counts"):
        assert random_build.value(f"select distinct horizon_months from {table} where portfolio = 'no_twelve'") == 24


def test_a_scale_without_a_default_grade_has_no_default_rates(random_build):
    for table, rate in {
        "default_rates": "coalesce(default_rate, ci_high)",
        "rating_accuracy": "default_rate",
        "overall_calibration": "default_rate",
        "overall_long_run_default_rates": "long_run_default_rate",
        "default_curves": "coalesce(observed_default_rate, markov_default_rate)",
    }.items():
        query = f"select count({rate}), bool_or(note like '%no default grade%') from {table} where portfolio = ?"
        assert random_build.row(query, "no_defaults") == (0, True), table
    query = "select distinct note from generator_matrices where portfolio = 'no_defaults' and to_state = 'DEFAULT'"
    assert "no default grade" in random_build.value(query)


def test_obligors_without_a_pd_are_named_beside_the_test(random_build):
    sentence = finding(random_build, "late_start", "jeffreys_overall")[1]
    assert sentence.startswith("0 of 20 obligors") and sentence.endswith("20 without a PD, of whom 5 defaulted.")
    assert "Their defaults" in (random_build.folder / "report.html").read_text()


def test_a_tiny_initial_cohort_or_benchmark_gives_no_colour(random_build):
    status, sentence = finding(random_build, "late_start", "population_stability")
    assert status is None and "initial cohort has 2 of the 30" in sentence
    status, sentence = finding(random_build, "described_late", "benchmark_bias")
    assert status is None and "10 of the 30 companies" in sentence


def test_ratios_meet_the_snapshot_that_carries_them(random_build):
    query = """select count(*), max(model_date)::varchar, max(abs(model_date - benchmark_date))
        from benchmark_pairs where benchmark = 'trailing'"""
    assert random_build.row(query) == (60, "2015-12-31", 0)
    assert random_build.value("select companies from benchmarks where benchmark = 'trailing'") == 61


def test_a_company_that_only_the_later_rating_describes_is_excluded_and_segmented(random_build):
    query = "select companies from benchmark_funnel where benchmark = 'described_late' and step = 'excluded'"
    assert random_build.value(query) == 5
    query = """select segment, companies from benchmark_metrics
        where benchmark = 'described_late' and level = 'notch' and segment_type = 'sector'"""
    assert random_build.rows(query) == [("Mining", 10)]


def test_ids_that_change_their_spelling_are_flagged(random_build):
    status, sentence = finding(random_build, "respelled", "mass_exit")
    assert status == "red" and "40 of 40, from that of 2014-12-31" in sentence
    assert finding(random_build, "no_defaults", "mass_exit")[0] == "green"


def test_spreads_imply_grades_by_boundaries_midway_in_logs(random_build):
    # The medians are 100, 900, 400 and 6000. The middle two pool at 600, so the boundaries are 245, 600 and 1897.
    expected = {"a1": "A", "a2": "A", "a3": "BBB", "b": "BB", "c": "BBB", "d": "B", "gone": "A", "new": "B"}
    implied = dict(random_build.rows("select entity_id, grade from rating_events where portfolio = 'market'"))
    assert implied == expected | {"edge": "BBB"}
    rejected = random_build.rows("select source_row, rule from rejected_rows where portfolio = 'market'")
    assert rejected == [(2, "no_boundaries")]


def test_spreads_are_anchored_on_the_snapshot_of_their_own_period(random_build):
    query = "select grade, obligors, median_spread from implied_boundaries where portfolio = 'year_end_market'"
    assert sorted(random_build.rows(query)) == [("B", 1, 400), ("BBB", 1, 100)]
