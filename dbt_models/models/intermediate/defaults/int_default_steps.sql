{% for step, relation, condition in [
    ('default', 'int_defaults_and_exits', 'shown.default_date is not null'),
    ('performing', 'int_rows_after_default', 'shown.is_performing'),
] %}
    select
        calendar.rater_key,
        shown.entity_id as obligor,
        calendar.month_end as step_date,
        '{{ step }}' as step,
        calendar.previous_snapshot
    from {{ ref(relation) }} as shown
    inner join {{ ref('int_calendar') }} as calendar
        on
            shown.portfolio = calendar.portfolio
            and shown.rater = calendar.rater
            and shown.month_number = calendar.month_number
    where {{ condition }}
    {{ 'union all' if not loop.last }}
{% endfor %}
{% if has('events') %}
    union all
    select distinct
        rater_key,
        cast(obligor_key as string) as obligor,
        next_default_date as step_date,
        'default' as step,
        cast(null as integer) as previous_snapshot
    from {{ ref('int_spells') }}
    where next_default_date is not null
    union all
    select
        spells.rater_key,
        cast(spells.obligor_key as string) as obligor,
        spells.valid_from as step_date,
        case when spells.grade_rank is null then 'exit' else 'performing' end as step,
        null as previous_snapshot
    from {{ ref('int_spells') }} as spells
    inner join {{ ref('int_raters') }} as raters on spells.rater_key = raters.rater_key
    inner join {{ source('raw', 'portfolio_settings') }} as settings on raters.portfolio = settings.portfolio
    where
        coalesce(spells.grade_rank < settings.default_rank, true)
        and spells.obligor_key in (
            select defaulters.obligor_key from {{ ref('int_spells') }} as defaulters
            where defaulters.next_default_date is not null
        )
{% endif %}
