with raters as (
    select
        raters.*,
        settings.history,
        settings.default_rank,
        case when settings.history = 'events' then 1 else settings.snapshot_months end as step_months,
        {{ last_whole_month('portfolios.as_of') }} as last_month
    from {{ ref('int_raters') }} as raters
    inner join {{ source('raw', 'portfolio_settings') }} as settings on raters.portfolio = settings.portfolio
    inner join {{ ref('portfolios') }} as portfolios on raters.portfolio = portfolios.portfolio
    where settings.history in ('events', 'snapshots') and settings.outcome_months is null
),

dated_defaults as (
    select distinct
        rater_key,
        obligor_key,
        next_default_date
    from {{ ref('int_spells') }}
    where next_default_date is not null
),

-- What a defaulter does, in order. A performing state ends an episode in a cure only if nothing lies between the two.
steps as (
    select
        rater_key,
        cast(obligor_key as string) as obligor,
        next_default_date as step_date,
        'default' as step,
        cast(null as integer) as previous_snapshot
    from dated_defaults
    union all
    select
        spells.rater_key,
        cast(spells.obligor_key as string) as obligor,
        spells.valid_from as step_date,
        case when spells.grade_rank is null then 'exit' else 'performing' end as step,
        null as previous_snapshot
    from {{ ref('int_spells') }} as spells
    inner join raters on spells.rater_key = raters.rater_key
    where
        coalesce(spells.grade_rank < raters.default_rank, true)
        and spells.obligor_key in (select dated_defaults.obligor_key from dated_defaults)
    {% for step, relation, condition in [
        ('default', ref('int_defaults_and_exits'), 'shown.default_date is not null'),
        ('performing', ref('int_rows_after_default'), 'true'),
    ] %}
        union all
        select
            calendar.rater_key,
            shown.entity_id as obligor,
            calendar.month_end as step_date,
            '{{ step }}' as step,
            calendar.previous_snapshot
        from {{ relation }} as shown
        inner join {{ ref('int_calendar') }} as calendar
            on
                shown.portfolio = calendar.portfolio
                and shown.rater = calendar.rater
                and shown.month_number = calendar.month_number
        where {{ condition }}
    {% endfor %}
),

ordered as (
    select
        *,
        {{ month_of('step_date') }} as month_number,
        lag(step) over in_order as step_before,
        lag({{ month_of('step_date') }}) over in_order as month_before
    from steps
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
