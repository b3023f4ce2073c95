{% set carried = ['rater_key', 'grade_rank', 'segment_set', 'driver_row_id', 'pd', 'exposure', 'lgd'] %}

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
        last_days.book_date
    from {{ ref('int_spells') }} as spells
    inner join last_days on spells.rater_key = last_days.rater_key
    where last_days.book_date between spells.valid_from and spells.valid_to
    union all
    select
        {% for column in carried %}
            snapshots.{{ column }},
        {% endfor %}
        snapshots.effective_date as book_date
    from {{ ref('int_snapshot_rows') }} as snapshots
    inner join {{ ref('int_book_months') }} as months
        on
            snapshots.portfolio = months.portfolio
            and snapshots.rater = months.rater
            and snapshots.month_number = months.month_number
    where snapshots.fate = 'used'
),

priced as (
    select
        held.rater_key,
        held.book_date,
        held.segment_set,
        held.driver_row_id,
        held.lgd,
        case when held.exposure >= 0 then coalesce(held.pd, grades.master_pd) end as pd,
        case when coalesce(held.pd, grades.master_pd) is not null and held.exposure >= 0 then held.exposure end
            as exposure
    from held
    inner join {{ ref('int_raters') }} as raters on held.rater_key = raters.rater_key
    inner join {{ ref('grades') }} as grades
        on raters.portfolio = grades.portfolio and held.grade_rank = grades.grade_rank
    where not grades.is_default
)

select
    rater_key,
    book_date,
    segment_set,
    driver_row_id,
    cast(floor(8 * ln((pd + 1e-7) / (1 - pd + 1e-7))) as integer) as pd_band,
    {{ amount('exposure') }} as exposure,
    {{ small_amount('exposure * lgd') }} as loss_in_default,
    {{ small_amount('exposure * lgd * pd') }} as expected_loss
from priced
