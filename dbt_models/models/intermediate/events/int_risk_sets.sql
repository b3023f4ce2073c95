with flows as (
    select * from {{ ref('int_daily_flows') }}
),

changes as (
    select
        portfolio,
        rater,
        flow_date,
        case when from_rank = 0 then to_rank else from_rank end as grade_rank,
        sum(case when from_rank = 0 then obligors else -obligors end) as net_change
    from flows
    group by portfolio, rater, flow_date, case when from_rank = 0 then to_rank else from_rank end
)

select
    portfolio,
    rater,
    grade_rank,
    flow_date,
    lag(flow_date) over (partition by portfolio, rater, grade_rank order by flow_date) as since,
    sum(net_change) over (
        partition by portfolio, rater, grade_rank
        order by flow_date
        rows between unbounded preceding and current row
    ) - net_change as at_risk
from changes
