with years as (
    select windows.*
    from {{ ref('int_recounted_windows') }} as windows
    inner join {{ source('raw', 'portfolio_settings') }} as settings on windows.portfolio = settings.portfolio
    where windows.horizon_months = 12 and windows.is_asked_for and windows.has_defaults and settings.has_overrides
)

select
    years.portfolio,
    years.rater,
    years.cohort_date,
    grades_before.grade as grade_before,
    grades.grade,
    cast(grades.grade_rank - grades_before.grade_rank as integer) as notches,
    count(*) as obligors,
    count(case when states.next_default_date <= years.end_date then 1 end) as defaults
from {{ ref('int_states') }} as states
inner join years on states.rater_key = years.rater_key and states.month_number = years.start_month
inner join {{ ref('grades') }} as grades on years.portfolio = grades.portfolio and states.grade_rank = grades.grade_rank
inner join {{ ref('grades') }} as grades_before
    on years.portfolio = grades_before.portfolio and states.rank_before_override = grades_before.grade_rank
where not grades.is_default and not states.is_left_out
group by all
