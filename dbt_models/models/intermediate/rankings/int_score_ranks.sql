with windows as (
    select * from {{ ref('int_recounted_windows') }}
    where is_asked_for and has_defaults
),

cohorts as (
    select distinct
        windows.rater_key,
        windows.start_month,
        settings.score_sign,
        settings.default_rank
    from windows
    inner join {{ source('raw', 'portfolio_settings') }} as settings on windows.portfolio = settings.portfolio
    -- A portfolio of spreads keeps them as its scores, and has no defaults. score_accuracy ranks weighted samples.
    where not settings.is_implied and not settings.has_weight
),

members as {{ read_afresh() }} (
    {% for measure, value in [('pd', 'states.pd'), ('score', 'states.score * cohorts.score_sign')] %}
        select
            states.rater_key,
            states.month_number,
            states.next_default_date,
            '{{ measure }}' as measure,
            {{ value }} as risk
        from {{ ref('int_states') }} as states
        inner join cohorts on states.rater_key = cohorts.rater_key and states.month_number = cohorts.start_month
        where states.{{ measure }} is not null and states.grade_rank < cohorts.default_rank
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

tallies as (
    select
        rater_key,
        month_number,
        measure,
        risk,
        count(*) as tied,
        sum(count(*)) over (
            partition by rater_key, month_number, measure
            order by risk
            rows between unbounded preceding and current row
        ) - count(*) as better
    from members
    group by rater_key, month_number, measure, risk
),

sizes as (
    select
        rater_key,
        month_number,
        measure,
        sum(tied) as obligors
    from tallies
    group by rater_key, month_number, measure
),

defaulters as (
    select
        members.rater_key,
        members.month_number,
        windows.horizon_months,
        members.measure,
        members.risk,
        count(*) as tied_defaulters
    from members
    inner join windows on members.rater_key = windows.rater_key and members.month_number = windows.start_month
    where members.next_default_date is not null and members.next_default_date <= windows.end_date
    group by members.rater_key, members.month_number, windows.horizon_months, members.measure, members.risk
)

select
    windows.portfolio,
    windows.rater,
    windows.cohort_date,
    windows.horizon_months,
    sizes.measure,
    sizes.obligors,
    tallies.tied,
    tallies.better,
    defaulters.tied_defaulters,
    sum(defaulters.tied_defaulters) over (
        partition by windows.rater_key, windows.start_month, windows.horizon_months, sizes.measure
        order by defaulters.risk
        rows between unbounded preceding and current row
    ) - defaulters.tied_defaulters as better_defaulters,
    sum(defaulters.tied_defaulters)
        over (partition by windows.rater_key, windows.start_month, windows.horizon_months, sizes.measure) as defaults
from windows
inner join sizes on windows.rater_key = sizes.rater_key and windows.start_month = sizes.month_number
left join defaulters
    on
        windows.rater_key = defaulters.rater_key
        and windows.start_month = defaulters.month_number
        and windows.horizon_months = defaulters.horizon_months
        and sizes.measure = defaulters.measure
left join tallies
    on
        defaulters.rater_key = tallies.rater_key
        and defaulters.month_number = tallies.month_number
        and defaulters.measure = tallies.measure
        and defaulters.risk = tallies.risk
