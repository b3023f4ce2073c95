-- A rater's rows, each with the cohorts that it adds up.
select
    spots.portfolio, spots.rater, segment_type, segment, first_year, spots.horizon_months, defaults, defaults_in_use,
    pd_expected_defaults is not null,
    list(cohort_date order by cohort_date)
from weak_spots as spots
inner join cohorts using (portfolio, rater, horizon_months)
where
    portfolio = ? and rater = ? and has_defaults and cohort_date between first_cohort and last_cohort
    {% if not is_sample %}
    and datediff('month', cohort_date, last_cohort) % (12 * ceil(horizon_months / 12)) = 0
    {% endif %}
group by spots.portfolio, spots.rater, segment_type, segment, first_year, spots.horizon_months, defaults,
    defaults_in_use, pd_expected_defaults, is_leading, is_named
order by is_leading desc, is_named desc, first_year
