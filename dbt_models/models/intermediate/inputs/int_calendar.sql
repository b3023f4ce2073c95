with raters as (
    select * from {{ ref('int_raters') }}
),

portfolios as (
    select * from {{ ref('portfolios') }}
),

settings as (
    select * from {{ source('raw', 'portfolio_settings') }}
),

active_months as (
    select * from {{ ref('int_active_months') }}
),

months as (
    select
        raters.portfolio,
        raters.rater,
        raters.rater_key,
        settings.history,
        settings.cohort_months,
        settings.snapshot_months,
        {{ each_step(month_of('raters.first_date'), last_whole_month('portfolios.as_of'), 1) }} as month_number
    from raters
    inner join portfolios on raters.portfolio = portfolios.portfolio
    inner join settings on raters.portfolio = settings.portfolio
)

select
    months.portfolio,
    months.rater,
    months.rater_key,
    months.month_number,
    {{ month_end('months.month_number') }} as month_end,
    case
        when months.history in ('sample', 'loans', 'transitions') then active_months.month_number is not null
        else months.month_number % months.cohort_months = 0
    end as is_period_end,
    -- A snapshot period without a single row is a missing file, not the exit of the rater's whole book.
    (
        months.history in ('snapshots', 'counts')
        and months.month_number % months.snapshot_months = 0
        and coalesce(active_months.book_rows, 0) = 0
    ) as is_missing,
    coalesce(months.history = 'snapshots' and active_months.book_rows > 0, false) as is_snapshot,
    max(case when active_months.book_rows > 0 then months.month_number end) over (
        partition by months.rater_key
        order by months.month_number
        rows between unbounded preceding and 1 preceding
    ) as previous_snapshot
from months
left join active_months
    on
        months.portfolio = active_months.portfolio
        and months.rater = active_months.rater
        and months.month_number = active_months.month_number
