with obligors as (
    select
        years.portfolio,
        years.rater,
        years.cohort_date,
        years.month_number + 12 as end_month,
        coalesce(states.pd, grades.master_pd) as pd,
        {{ month_of('states.next_default_date') }} - years.month_number as months_to_default
    from {{ ref('int_states') }} as states
    inner join {{ ref('int_open_year_ends') }} as years
        on states.rater_key = years.rater_key and states.month_number = years.month_number
    inner join {{ ref('grades') }} as grades
        on years.portfolio = grades.portfolio and states.grade_rank = grades.grade_rank
    where not grades.is_default and not states.is_left_out
)

select
    portfolio,
    rater,
    cohort_date,
    cast(floor(8 * ln((pd + 1e-7) / (1 - pd + 1e-7))) as integer) as pd_band,
    case when months_to_default <= 12 then months_to_default end as default_month,
    end_month,
    count(*) as obligors,
    cast(sum({{ in_units('pd') }}) as double) / 1e15 as pd_sum
from obligors
where pd is not null
group by all
