with counts as (
    select
        counted.*,
        coalesce(case when portfolios.history = 'transitions' then portfolios.outcome_months end, 0) as months_on,
        max(counted.effective_date) over (partition by counted.portfolio, counted.rater) as last_date
    from {{ ref('int_counted_grades') }} as counted
    inner join {{ ref('portfolios') }} as portfolios on counted.portfolio = portfolios.portfolio
    where
        counted.rule = 'used'
        and (
            portfolios.history = 'counts'
            or {{ month_end(month_of('counted.effective_date') ~ ' + portfolios.outcome_months') }}
            <= portfolios.followed_to
        )
)

select
    counts.portfolio,
    counts.rater,
    grades.grade,
    {{ month_end(month_of('counts.effective_date') ~ ' + counts.months_on') }} as book_date,
    counts.obligors,
    case when counts.exposure >= 0 then counts.exposure end as exposure,
    coalesce(case when counts.months_on = 0 then counts.pd end, grades.master_pd) as pd
from counts
inner join {{ ref('grades') }} as grades
    on
        counts.portfolio = grades.portfolio
        and case when counts.months_on > 0 then counts.to_rank else counts.grade_rank end = grades.grade_rank
where counts.effective_date = counts.last_date and counts.obligors > 0 and not grades.is_default
