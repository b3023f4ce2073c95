{% set carried = ['grade', 'grade_rank', 'is_default', 'pd', 'exposure', 'score', 'source_file', 'source_row'] %}

select
    portfolio,
    rater,
    entity_id,
    effective_date as period_end,
    {{ carried | join(', ') }},
    segment_number as segment_set,
    weight
from {{ ref('judged_rows') }}
where panel_step = 0
{% if has('events') %}
    union all
    select
        portfolio,
        rater,
        entity_id,
        {{ month_end('month_number') }} as period_end,
        {{ carried | join(', ') }},
        segment_number as segment_set,
        weight
    from (
        select
            *,
            {{ each_step(
                period_of(month_of('effective_date'), 'panel_step'), last_whole_month('valid_to'), 'panel_step'
            ) }} as month_number
        from {{ ref('judged_rows') }}
        where panel_step > 0
    ) as spells
{% endif %}
