select
    ends.portfolio,
    ends.rater_key,
    starts.month_number as start_month,
    ends.month_number as end_month,
    ends.month_end as period_end
from {{ ref('int_calendar') }} as ends
inner join {{ ref('int_calendar') }} as starts
    on ends.rater_key = starts.rater_key and ends.month_number - 12 = starts.month_number
inner join {{ source('raw', 'portfolio_settings') }} as settings on ends.portfolio = settings.portfolio
inner join {{ ref('int_watermarks') }} as watermarks on ends.portfolio = watermarks.portfolio
where
    settings.has_stages
    and ends.is_period_end
    and ends.is_snapshot
    and starts.is_snapshot
    and ends.month_number >= watermarks.first_month
