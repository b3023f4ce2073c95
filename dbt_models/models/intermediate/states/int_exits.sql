with shown as (
    {% for relation, reason in [('int_defaults_and_exits', 'exit_reason'), ('int_rows_after_default', 'null')] %}
        select
            portfolio,
            rater,
            entity_id,
            month_number,
            {{ reason }} as exit_reason
        from {{ ref(relation) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

followed as (
    select
        obligors.obligor_key,
        shown.month_number,
        max(shown.exit_reason) as exit_reason,
        lead(shown.month_number) over (partition by obligors.obligor_key order by shown.month_number) as next_month
    from shown
    inner join {{ ref('int_raters') }} as raters on shown.portfolio = raters.portfolio and shown.rater = raters.rater
    inner join {{ ref('int_obligors') }} as obligors
        on raters.rater_key = obligors.rater_key and shown.entity_id = obligors.entity_id
    group by obligors.obligor_key, shown.month_number
)

select
    obligor_key,
    exit_reason,
    {{ month_end('month_number') }} as exit_date,
    {{ month_end('next_month') }} as next_date
from followed
where exit_reason is not null
{% if has('events') %}
    union all
    select
        obligor_key,
        exit_reason,
        valid_from as exit_date,
        next_date
    from {{ ref('int_spells') }}
    where grade_rank is null and exit_reason is not null
{% endif %}
