select
    calendar.portfolio,
    calendar.rater,
    calendar.rater_key,
    calendar.month_number,
    calendar.month_end as cohort_date
from {{ ref('int_calendar') }} as calendar
inner join {{ source('raw', 'portfolio_settings') }} as settings on calendar.portfolio = settings.portfolio
inner join {{ ref('int_watermarks') }} as watermarks on calendar.portfolio = watermarks.portfolio
where
    calendar.month_number % 12 = 0
    and not calendar.is_missing
    and calendar.month_number + 12 >= watermarks.first_month
    and settings.outcome_months is null
    and (settings.history = 'events' or (settings.history = 'snapshots' and settings.snapshot_months < 12))
