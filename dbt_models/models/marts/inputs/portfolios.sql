with settings as (
    select * from {{ source('raw', 'portfolio_settings') }}
),

extents as (
    select
        portfolio,
        min(first_date) as first_date,
        max(last_date) as last_date,
        sum(default_rows) as default_rows
    from {{ ref('int_active_months') }}
    group by portfolio
)

select
    settings.portfolio,
    settings.scale,
    settings.history,
    settings.cohort_months,
    settings.economy,
    extents.first_date,
    extents.last_date,
    -- Past the last snapshot everybody would look absent, and the end of the data is never an exit.
    case
        when settings.history in ('events', 'loans') then coalesce(settings.stated_as_of, extents.last_date)
        else least(settings.stated_as_of, extents.last_date)
    end as as_of,
    case
        when settings.history = 'loans' then settings.stated_as_of
        when settings.outcome_months is not null
            then least(
                settings.stated_as_of, {{ month_end(month_of('extents.last_date') ~ ' + settings.outcome_months') }}
            )
        -- Dated defaults are known past the last snapshot, unless the snapshots record some of the defaults.
        when settings.history = 'events' or (settings.dates_defaults and extents.default_rows = 0)
            then coalesce(settings.stated_as_of, extents.last_date)
        else least(settings.stated_as_of, extents.last_date)
    end as followed_to,
    settings.outcome_months,
    settings.is_graded,
    settings.is_graded and settings.history in ('events', 'snapshots', 'transitions') as shows_moves
from settings
inner join extents on settings.portfolio = extents.portfolio
