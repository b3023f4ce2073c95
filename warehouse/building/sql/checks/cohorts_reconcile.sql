with at_start as (
    select portfolio, rater, cohort_date, horizon_months, sum(obligors) as performing
    from marts.grade_counts
    join marts.grades using (portfolio, grade)
    join marts.cohorts using (portfolio, rater)
    where not is_default and period_end = cohort_date and has_defaults {{ 'and has_moves' if table == 'transition_counts' }}
    group by all
),

followed as (
    select portfolio, rater, cohort_date, horizon_months, sum(obligors) as in_cohort
    from marts.{{ table }}
    {{ "where convention = 'regulatory'" if table == 'transition_counts' }}
    group by all
)

select portfolio, rater, cohort_date, horizon_months, performing, in_cohort
from at_start
full join followed using (portfolio, rater, cohort_date, horizon_months)
where coalesce(performing, 0) <> coalesce(in_cohort, 0)
