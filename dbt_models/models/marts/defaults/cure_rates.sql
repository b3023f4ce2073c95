with raters as (
    select
        raters.*,
        settings.history,
        case when settings.history = 'events' then 1 else settings.snapshot_months end as step_months,
        {{ last_whole_month('portfolios.as_of') }} as last_month
    from {{ ref('int_raters') }} as raters
    inner join {{ source('raw', 'portfolio_settings') }} as settings on raters.portfolio = settings.portfolio
    inner join {{ ref('portfolios') }} as portfolios on raters.portfolio = portfolios.portfolio
    where settings.history in ('events', 'snapshots') and settings.outcome_months is null
),

-- A performing state ends an episode in a cure only if nothing lies between the two.
ordered as (
    select
        *,
        {{ month_of('step_date') }} as month_number,
        lag(step) over in_order as step_before,
        lag({{ month_of('step_date') }}) over in_order as month_before
    from {{ ref('int_default_steps') }}
    window in_order as (partition by rater_key, obligor order by step_date, step)
),

-- Starts and ends of episodes alternate.
turns as (
    select
        *,
        lead(case when step = 'performing' and month_before >= coalesce(previous_snapshot, 0) then month_number end)
            over in_order as cure_month,
        lead(month_number, 2) over in_order as next_default_month
    from ordered
    where (step = 'default') <> coalesce(step_before = 'default', false)
    window in_order as (partition by rater_key, obligor order by step_date, step)
),

horizons as (
    {% for months in [6, 12, 24] %}
        select {{ months }} as horizon_months {{ 'union all' if not loop.last }}
    {% endfor %}
),

-- A default in the first snapshot may have begun at any time.
episodes as (
    select
        raters.portfolio,
        raters.rater,
        horizons.horizon_months,
        turns.month_number + horizons.horizon_months <= raters.last_month as is_followed,
        turns.cure_month - turns.month_number <= horizons.horizon_months as is_cured,
        turns.cure_month + horizons.horizon_months <= raters.last_month as is_cure_followed,
        turns.next_default_month - turns.cure_month <= horizons.horizon_months as defaults_again
    from turns
    inner join raters on turns.rater_key = raters.rater_key
    inner join horizons on horizons.horizon_months % raters.step_months = 0
    where turns.step = 'default' and (raters.history = 'events' or turns.previous_snapshot is not null)
),

counted as (
    select
        portfolio,
        rater,
        horizon_months,
        count(case when is_followed then 1 end) as defaults,
        count(case when is_followed and is_cured then 1 end) as cures,
        count(case when is_cure_followed then 1 end) as followed_cures,
        count(case when is_cure_followed and defaults_again then 1 end) as redefaults
    from episodes
    group by portfolio, rater, horizon_months
)

select
    portfolio,
    rater,
    horizon_months,
    defaults,
    cures,
    cast(cures as double) / nullif(defaults, 0) as cure_rate,
    followed_cures,
    redefaults,
    cast(redefaults as double) / nullif(followed_cures, 0) as redefault_rate
from counted
