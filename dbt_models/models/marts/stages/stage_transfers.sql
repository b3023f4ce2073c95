select
    portfolio,
    period_end,
    from_stage,
    to_stage,
    cast(sum(loans) as bigint) as loans,
    cast(sum(case when movement = 'new' then loans else 0 end) as bigint) as new_loans,
    cast(sum(closing_exposure) as double) as closing_exposure,
    cast(sum(case when movement = 'held' then loans else 0 end) as bigint) as held_loans
from {{ ref('int_stage_flows') }}
where movement <> 'derecognised'
group by portfolio, period_end, from_stage, to_stage
