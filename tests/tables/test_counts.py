"""The tables that count obligors, counted again from the input files."""

import numpy as np
from statsmodels.stats.proportion import proportion_confint

from tests.tables.plainly import FROM_FILES, assert_holds

TEXT_SEGMENTS = "segment_type <> 'revenue'"
SEGMENT_COUNTS = """
    select portfolio, rater, segment_type, segment, cohort_date, horizon_months, grade, count(*) as obligors,
        count(*) filter (defaulted) as defaults, count(*) filter (to_state = 'EXIT') as exits,
        sum(exposure) as exposure, sum(exposure * defaulted::int) as defaulted_exposure
    from by_segment group by all
"""


def test_rating_distribution_has_every_grade_at_every_year_end(demo, plain):
    expected = plain.frame("""
        select portfolio, rater, period_end, grade, count(entity_id) as obligors, obligors / any_value(rated) as share
        from (select portfolio, rater, period_end, count(*) as rated from panel group by all)
        join scale using (portfolio) left join panel using (portfolio, rater, period_end, grade)
        group by portfolio, rater, period_end, grade
    """)
    assert_holds(demo, "rating_distribution", expected, FROM_FILES)


def test_latest_book_is_the_performing_obligors_of_the_last_day(demo, plain):
    expected = plain.frame("""
        select portfolio, rater, grade, period_end as book_date, count(*) as obligors, sum(exposure) as exposure,
            count(*) - count(exposure) as without_exposure, avg(pd) as mean_pd
        from panel where year(period_end) = 2025 and not is_default group by all
    """)
    assert_holds(demo, "latest_book", expected, FROM_FILES)


def test_rating_moves_count_the_paths_over_three_year_ends(demo, plain):
    expected = plain.frame("""
        with ranks as (select portfolio, rater, entity_id, year(period_end) as year, grade_rank from panel)
        select portfolio, rater, make_date(year, 12, 31) as period_end, grade_rank, rank_year_before,
            rank_two_years_before, count(*) as obligors
        from ranks
        natural left join (select rater, entity_id, year + 1 as year, grade_rank as rank_year_before from ranks)
        natural left join (select rater, entity_id, year + 2 as year, grade_rank as rank_two_years_before from ranks)
        group by all
    """)
    assert_holds(demo, "rating_moves", expected, FROM_FILES)


def test_new_default_rates_count_those_in_default_who_were_not_a_year_before(demo, plain):
    expected = plain.frame("""
        with before as (
            select rater, entity_id, (period_end + interval 1 year)::date as period_end, is_default as was_default
            from panel
        )
        select portfolio, rater, period_end, count(*) filter (is_default and was_default is not true) as new_defaults,
            count(*) as rated, new_defaults / rated as new_default_rate
        from panel natural left join before group by portfolio, rater, period_end
        qualify period_end > min(period_end) over (partition by portfolio, rater)
    """)
    assert_holds(demo, "new_default_rates", expected, FROM_FILES)


def test_segment_default_counts_follow_each_segments_obligors_over_every_horizon(demo, plain):
    assert_holds(demo, "segment_default_counts", plain.frame(SEGMENT_COUNTS), TEXT_SEGMENTS)


def test_segment_default_rates_divide_those_counts_and_have_jeffreys_intervals(demo, plain):
    counts = plain.frame(SEGMENT_COUNTS)
    low, high = proportion_confint(counts.defaults, counts.obligors, method="jeffreys")
    expected = counts.assign(
        default_rate=counts.defaults / counts.obligors,
        exposure_default_rate=counts.defaulted_exposure / counts.exposure,
        ci_low=np.where(counts.defaults == 0, 0, low),
        ci_high=np.where(counts.defaults == counts.obligors, 1, high),
    )
    assert_holds(demo, "segment_default_rates", expected, f"{TEXT_SEGMENTS} and obligors > 0")


def test_segment_cohort_pds_add_up_the_pds_on_the_obligors_own_rows(demo, plain):
    expected = plain.frame("""
        select portfolio, rater, segment_type, segment, cohort_date, grade, count(*) as obligors,
            count(*) filter (defaulted) as defaults, count(own_pd) as with_pd,
            count(own_pd) filter (defaulted) as defaults_with_pd, coalesce(sum(own_pd), 0) as pd_sum
        from by_segment where horizon_months = 12 group by all
    """)
    assert_holds(demo, "segment_cohort_pds", expected, TEXT_SEGMENTS)


def test_stale_counts_follow_the_ratings_that_are_over_a_year_old(demo, plain):
    expected = plain.frame("""
        select portfolio, rater, cohort_date, grade as from_grade, to_state,
            if(to_state = 'EXIT', if(later_label = 'PIF', 'paid_off', 'unstated'), 'none') as exit_reason,
            count(*) as obligors, false as is_left_out, 0 as unexposed_obligors, 0 as excluded_obligors
        from one_year where date < cohort_date - interval 12 months group by all
    """)
    assert_holds(demo, "stale_counts", expected, FROM_FILES)


def test_rating_reviews_count_the_ratings_that_follow_and_repeat_another(demo, plain):
    expected = plain.frame(f"""
        with ratings as (
            select *, lag(grade) over (partition by portfolio, rater, entity_id order by date) as before
            from states where {FROM_FILES} and not is_default
        )
        select portfolio, rater, count(before) as reviews, count(*) filter (grade = before) as affirmations
        from ratings group by all
    """)
    assert_holds(demo, "rating_reviews", expected, FROM_FILES)


def test_override_counts_cross_the_grades_before_and_after(demo, plain):
    expected = plain.frame("""
        select portfolio, rater, cohort_date, before_override as grade_before, grade,
            grade[2]::int - before_override[2]::int as notches, count(*) as obligors,
            count(*) filter (defaulted) as defaults
        from one_year where before_override is not null group by all
    """)
    assert_holds(demo, "override_counts", expected)


def test_cohort_lifetimes_end_at_the_first_default_or_exit_or_with_the_data(demo, plain):
    expected = plain.frame("""
        with lives as (
            select start.portfolio, start.rater, start.entity_id, start.cohort_date, start.grade,
                coalesce(min(year(later.until)) filter (later.to_state in ('DEFAULT', 'EXIT')), 2025) as last_year
            from one_year as start join one_year as later using (portfolio, rater, entity_id)
            where later.cohort_date >= start.cohort_date group by all
        ),
        ends as (select portfolio, rater, entity_id, year(until) as last_year, to_state from one_year)
        select portfolio, rater, cohort_date, grade, last_year - year(cohort_date) as years, count(*) as obligors,
            count(*) filter (to_state = 'DEFAULT') as defaults, count(*) filter (to_state = 'EXIT') as exits
        from lives natural join ends group by all
    """)
    assert_holds(demo, "cohort_lifetimes", expected, FROM_FILES)


def test_input_files_has_the_rows_of_each_file(demo):
    listed = demo.rows("select source_file, data_rows from input_files")
    assert len(listed) > 5
    assert listed == [(name, len((demo.folder.parent / name).read_text().splitlines()) - 1) for name, _ in listed]
