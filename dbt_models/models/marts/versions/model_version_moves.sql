with versions as (
    select * from {{ ref('int_versions') }}
),

rated as (
    select
        cohorts.portfolio,
        cohorts.rater,
        cohorts.cohort_date,
        states.obligor_key,
        states.month_number,
        states.grade_rank,
        versions.model_version
    from {{ ref('int_states') }} as states
    inner join {{ ref('int_yearly_cohorts') }} as cohorts
        on states.rater_key = cohorts.rater_key and states.month_number = cohorts.month_number
    inner join versions on cohorts.portfolio = versions.portfolio and states.segment_number = versions.segment_set
    where cohorts.is_yearly
)

select
    rated.portfolio,
    rated.rater,
    rated.cohort_date as period_end,
    rated.model_version,
    earlier.model_version as version_year_before,
    rated.grade_rank,
    earlier.grade_rank as rank_year_before,
    count(*) as obligors
from rated
left join rated as earlier on rated.obligor_key = earlier.obligor_key and rated.month_number - 12 = earlier.month_number
group by all
