select
    outcomes.portfolio,
    outcomes.rater,
    outcomes.cohort_date,
    outcomes.horizon_months,
    outcomes.segment_number as segment_set,
    cast(sum(outcomes.obligors) as bigint) as defaults
from {{ ref('int_cohort_outcomes') }} as outcomes
inner join {{ ref('grades') }} as grades
    on outcomes.portfolio = grades.portfolio and outcomes.from_rank = grades.grade_rank
where outcomes.has_defaulted and outcomes.has_defaults and outcomes.segment_number is not null and not grades.is_default
group by outcomes.portfolio, outcomes.rater, outcomes.cohort_date, outcomes.horizon_months, outcomes.segment_number
