with ratings as (
    select * from {{ source('raw', 'rating_rows') }}
),

settings as (
    select * from {{ source('raw', 'portfolio_settings') }}
),

dated as (
    select
        ratings.*,
        settings.history,
        settings.snapshot_months,
        least(ratings.until_date, {{ add_months('ratings.rating_date', 'settings.max_age_months') }}) as last_day_held,
        {{ effective_date('ratings.rating_date', 'settings') }} as effective_date
    from ratings
    inner join settings on ratings.portfolio = settings.portfolio
)

select
    row_id,
    file_id,
    source_row,
    portfolio,
    rater,
    entity_id,
    rating_date,
    effective_date,
    label,
    grade_rank,
    is_default,
    exit_reason,
    pd,
    exposure,
    score,
    rank_before_override,
    segment_set,
    case when history = 'events' then last_day_held else effective_date end as lapses_after,
    -- For comparing raters, a snapshot is the latest word until the next one is due.
    case
        when history = 'events' then last_day_held
        else {{ add_days(month_end(month_of('effective_date') ~ ' + snapshot_months'), -1) }}
    end as stands_until
from dated
