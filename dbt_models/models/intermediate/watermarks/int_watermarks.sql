with settings as (
    select * from {{ source('raw', 'portfolio_settings') }}
),

digests as (
    {% for relation in [ref('int_month_digests'), source('raw', 'counted_months')] %}
        select
            portfolio,
            month_number,
            digest,
            {{ 'false' if loop.first else 'true' }} as is_published
        from {{ relation }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

months as (
    select
        portfolio,
        month_number,
        bool_or(is_published) as is_published,
        count(*) < 2 or min(digest) <> max(digest) as has_changed
    from digests
    group by portfolio, month_number
),

marked as (
    select
        settings.portfolio,
        case
            {{ 'when true then 13' if should_full_refresh() }}
            when settings.history not in ('snapshots', 'sample') or not bool_or(months.is_published) then 13
            else coalesce(min(case when months.has_changed then months.month_number end), max(months.month_number) + 1)
        end as first_month,
        max(months.month_number) as last_month
    from settings
    inner join months on settings.portfolio = months.portfolio
    group by settings.portfolio, settings.history
    union all
    select
        portfolio,
        9999 * 12 as first_month,
        0 as last_month
    from {{ source('raw', 'reused_portfolios') }}
)

select
    portfolio,
    first_month,
    last_month,
    {{ month_start('first_month') }} as first_day
from marked
