{% set carried = [
    'rater_key', 'grade_rank', 'segment_set', 'file_id', 'source_row', 'driver_row_id', 'pd', 'exposure', 'lgd',
] %}

with last_days as (
    select
        rater_key,
        max(valid_to) as book_date
    from {{ ref('int_spells') }}
    where grade_rank is not null and is_input_row
    group by rater_key
),

held as (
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
    union all
    select
        {% for column in carried %}
            snapshots.{{ column }},
        {% endfor %}
        snapshots.entity_id,
        snapshots.effective_date as book_date
    from {{ ref('int_snapshot_rows') }} as snapshots
    inner join {{ ref('int_book_months') }} as months
        on
            snapshots.portfolio = months.portfolio
            and snapshots.rater = months.rater
            and snapshots.month_number = months.month_number
    where snapshots.fate = 'used'
)

select
    raters.portfolio,
    raters.rater,
    held.rater_key,
    held.entity_id,
    held.book_date,
    grades.grade,
    numbers.segment_number as segment_set,
    held.file_id,
    held.source_row,
    held.driver_row_id,
    held.lgd,
    coalesce(held.pd, grades.master_pd) as pd,
    case when held.exposure >= 0 then held.exposure end as exposure
from held
inner join {{ ref('int_raters') }} as raters on held.rater_key = raters.rater_key
inner join {{ ref('grades') }} as grades on raters.portfolio = grades.portfolio and held.grade_rank = grades.grade_rank
left join {{ ref('int_segment_numbers') }} as numbers on held.segment_set = numbers.segment_set
where not grades.is_default
