with settings as (
    select * from {{ source('raw', 'portfolio_settings') }}
    where has_drivers or has_exposure or version_column is not null
),

windows as (
    select
        *,
        rank() over (partition by portfolio order by horizon_months <> 12, horizon_months) as preference
    from {{ ref('int_windows') }}
    where is_asked_for and has_defaults
),

period_ends as (
    select
        calendar.portfolio,
        calendar.rater,
        calendar.rater_key,
        calendar.month_number,
        calendar.month_end as cohort_date,
        windows.horizon_months,
        windows.end_date,
        settings.history,
        max(calendar.month_number) over (partition by calendar.rater_key) as last_month,
        min(case when coalesce(calendar.month_end >= settings.initial_cohort, true) then calendar.month_number end)
            over (partition by calendar.rater_key) as initial_month
    from {{ ref('int_calendar') }} as calendar
    inner join settings on calendar.portfolio = settings.portfolio
    left join windows
        on
            calendar.rater_key = windows.rater_key
            and calendar.month_number = windows.start_month
            and windows.preference = 1
    where calendar.is_period_end and not calendar.is_missing
)

select
    *,
    history in ('sample', 'loans') or (last_month - month_number) % 12 = 0 as is_yearly
from period_ends
where history in ('sample', 'loans') or (last_month - month_number) % 12 = 0 or month_number = initial_month
