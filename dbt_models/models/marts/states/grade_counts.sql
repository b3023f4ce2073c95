with periods as (
    select * from {{ ref('periods') }}
),

grades as (
    select * from {{ ref('grades') }}
),

counted as (
    select
        portfolio,
        rater,
        {{ month_end('month_number') }} as period_end,
        grade_rank,
        obligors
    from {{ ref('int_yearly_paths') }}
    {% if has('counts') %}
        union all
        select
            portfolio,
            rater,
            effective_date as period_end,
            grade_rank,
            obligors
        from {{ ref('int_counted_grades') }}
        where rule = 'used'
    {% endif %}
)

select
    periods.portfolio,
    periods.rater,
    periods.period_end,
    grades.grade,
    cast(coalesce(sum(counted.obligors), 0) as bigint) as obligors
from periods
inner join grades on periods.portfolio = grades.portfolio
left join counted
    on
        periods.portfolio = counted.portfolio
        and periods.rater = counted.rater
        and periods.period_end = counted.period_end
        and grades.grade_rank = counted.grade_rank
group by periods.portfolio, periods.rater, periods.period_end, grades.grade
