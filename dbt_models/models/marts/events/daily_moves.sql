with flows as (
    select * from {{ ref('int_daily_flows') }}
),

risk_sets as (
    select * from {{ ref('int_risk_sets') }}
),

grades as (
    select * from {{ ref('grades') }}
)

select
    flows.portfolio,
    flows.rater,
    flows.flow_date as move_date,
    grades.grade as from_grade,
    coalesce(end_grades.grade, 'DEFAULT') as to_state,
    flows.obligors,
    cast(risk_sets.at_risk as bigint) as at_risk
from flows
inner join risk_sets
    on
        flows.portfolio = risk_sets.portfolio
        and flows.rater = risk_sets.rater
        and flows.from_rank = risk_sets.grade_rank
        and flows.flow_date = risk_sets.flow_date
inner join grades on flows.portfolio = grades.portfolio and flows.from_rank = grades.grade_rank
left join grades as end_grades on flows.portfolio = end_grades.portfolio and flows.to_rank = end_grades.grade_rank
where flows.to_rank <> 0 and flows.to_rank <> flows.from_rank
