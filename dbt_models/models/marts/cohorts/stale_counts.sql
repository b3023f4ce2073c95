with outcomes as (
    select * from {{ ref('int_cohort_outcomes') }}
    where (is_stale or is_left_out) and horizon_months = 12 and has_defaults
),

ended as (
    select
        outcomes.*,
        start_grades.grade as from_grade,
        case
            when outcomes.has_defaulted then 'DEFAULT'
            when not outcomes.is_end_seen then 'UNSEEN'
            else coalesce(end_grades.grade, 'EXIT')
        end as to_state
    from outcomes
    inner join {{ ref('grades') }} as start_grades
        on outcomes.portfolio = start_grades.portfolio and outcomes.from_rank = start_grades.grade_rank
    left join {{ ref('grades') }} as end_grades
        on outcomes.portfolio = end_grades.portfolio and outcomes.to_rank = end_grades.grade_rank
    where not start_grades.is_default
)

select
    ended.portfolio,
    ended.rater,
    ended.cohort_date,
    ended.horizon_months,
    ended.from_grade,
    ended.to_state,
    case when ended.to_state = 'EXIT' then coalesce(ended.exit_reason, 'unstated') else 'none' end as exit_reason,
    settings.ecb_sample as is_left_out,
    cast(sum(case when ended.is_stale then ended.obligors else 0 end) as bigint) as obligors,
    cast(sum(case when ended.is_stale or ended.is_excluded then 0 else ended.obligors end) as bigint)
        as unexposed_obligors,
    cast(sum(case when ended.is_excluded and not ended.is_stale then ended.obligors else 0 end) as bigint)
        as excluded_obligors
from ended
inner join {{ source('raw', 'portfolio_settings') }} as settings on ended.portfolio = settings.portfolio
group by all
