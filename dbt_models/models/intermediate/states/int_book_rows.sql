{% set carried = [
    'rater_key', 'grade_rank', 'segment_number', 'file_id', 'source_row', 'driver_row_id', 'pd', 'exposure', 'lgd',
    'weight',
] %}

with
{% if has('events') %}
    last_days as (
        select
            rater_key,
            max(valid_to) as book_date
        from {{ ref('int_spells') }}
        where grade_rank is not null and is_input_row
        group by rater_key
    ),
{% endif %}

held as (
    select
        {% for column in carried %}
            snapshots.{{ column }},
        {% endfor %}
        snapshots.entity_id,
        snapshots.effective_date as book_date
    from {{ ref('int_located_rows') }} as snapshots
    inner join {{ ref('int_book_months') }} as months
        on
            snapshots.portfolio = months.portfolio
            and snapshots.rater = months.rater
            and snapshots.month_number = months.month_number
    {% if has('events') %}
        union all
        select
            {% for column in carried %}
                spells.{{ column }},
            {% endfor %}
            obligors.entity_id,
            last_days.book_date
        from {{ ref('int_spells') }} as spells
        inner join last_days on spells.rater_key = last_days.rater_key
        inner join {{ ref('int_obligors') }} as obligors on spells.obligor_key = obligors.obligor_key
        where last_days.book_date between spells.valid_from and spells.valid_to
    {% endif %}
)

select
    raters.portfolio,
    raters.rater,
    held.rater_key,
    held.entity_id,
    held.book_date,
    grades.grade,
    held.segment_number as segment_set,
    held.file_id,
    held.source_row,
    held.driver_row_id,
    held.lgd,
    held.weight,
    coalesce(held.pd, grades.master_pd) as pd,
    case when held.exposure >= 0 then held.exposure end as exposure
from held
inner join {{ ref('int_raters') }} as raters on held.rater_key = raters.rater_key
inner join {{ ref('grades') }} as grades on raters.portfolio = grades.portfolio and held.grade_rank = grades.grade_rank
where not grades.is_default
