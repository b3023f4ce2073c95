select portfolio, rater, cohort_date, horizon_months, from_grade, sum(obligors) as difference
from (
    from marts.exit_counts
    union all by name
    select * replace (-obligors as obligors) from marts.transition_counts where to_state = 'EXIT'
)
group by all
having sum(obligors) <> 0
