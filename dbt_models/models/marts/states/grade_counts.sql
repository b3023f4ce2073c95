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
        weight,
        obligors
    from {{ ref('int_yearly_paths') }}
    {% if has('counts') %}
        union all
        select
            portfolio,
            rater,
            effective_date as period_end,
            grade_rank,
            null as weight,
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
    coalesce({{ whole_count('counted.obligors') }}, 0) as obligors,
    coalesce({{ weighted_count('counted.obligors') }}, case when settings.has_weight then 0 end) as weighted_obligors,
    coalesce({{ weight_squares('counted.obligors') }}, case when settings.has_weight then 0 end) as weight_squares
from periods
inner join grades on periods.portfolio = grades.portfolio
inner join {{ source('raw', 'portfolio_settings') }} as settings on periods.portfolio = settings.portfolio
left join counted
    on
        periods.portfolio = counted.portfolio
        and periods.rater = counted.rater
        and periods.period_end = counted.period_end
        and grades.grade_rank = counted.grade_rank
group by periods.portfolio, periods.rater, periods.period_end, grades.grade, settings.has_weight
