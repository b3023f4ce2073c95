with risk_sets as (
    select * from {{ ref('int_risk_sets') }}
),

portfolios as (
    select * from {{ ref('portfolios') }}
),

grades as (
    select * from {{ ref('grades') }}
),

stretches as (
    select
        risk_sets.portfolio,
        risk_sets.rater,
        grades.grade,
        risk_sets.at_risk,
        risk_sets.since,
        least(risk_sets.flow_date, portfolios.as_of) as ends_on
    from risk_sets
    inner join portfolios on risk_sets.portfolio = portfolios.portfolio
    inner join grades on risk_sets.portfolio = grades.portfolio and risk_sets.grade_rank = grades.grade_rank
    where risk_sets.at_risk > 0
),

-- A day belongs to the year in which it ends, as a move does.
by_year as (
    select
        *,
        {{ each_step('cast(year(since) as integer)', 'cast(year(ends_on) as integer)', 1) }} as calendar_year
    from stretches
)

select
    portfolio,
    rater,
    calendar_year as {{ adapter.quote('year') }},
    grade,
    cast(sum(at_risk * {{ days_between(
        'greatest(since, make_date(calendar_year - 1, 12, 31))', 'least(ends_on, make_date(calendar_year, 12, 31))'
    ) }}) as bigint) as days
from by_year
group by portfolio, rater, calendar_year, grade
