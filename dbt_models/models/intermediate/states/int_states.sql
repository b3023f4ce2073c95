{% set carried = [
    'file_id', 'source_row', 'driver_row_id', 'rater_key', 'grade_rank', 'exposure', 'pd', 'score',
    'rank_before_override',
] %}

with raters as (
    select
        raters.*,
        settings.state_months,
        settings.ecb_sample,
        settings.has_exposure
    from {{ ref('int_raters') }} as raters
    inner join {{ source('raw', 'portfolio_settings') }} as settings on raters.portfolio = settings.portfolio
),

obligors as (
    select * from {{ ref('int_obligors') }}
),

needed_months as (
    select
        rater_key,
        month_number
    from {{ ref('int_calendar') }}
    where is_period_end and not is_missing
    union distinct
    select
        rater_key,
        end_month as month_number
    from {{ ref('int_windows') }}
    where is_end_seen
),

-- A snapshot from from_month on, and before until_month, has this default ahead of it.
defaults_ahead as (
    select
        obligors.obligor_key,
        shown.month_number as until_month,
        coalesce(lead(shown.month_number) over newest_first, 0) as from_month,
        min(min(shown.default_date)) over newest_first as default_date
    from {{ ref('int_defaults_and_exits') }} as shown
    inner join raters on shown.portfolio = raters.portfolio and shown.rater = raters.rater
    inner join obligors on raters.rater_key = obligors.rater_key and shown.entity_id = obligors.entity_id
    where shown.default_date is not null
    group by obligors.obligor_key, shown.month_number
    window newest_first as (partition by obligors.obligor_key order by shown.month_number desc)
),

states as (
    select
        {% for column in carried %}
            spells.{{ column }},
        {% endfor %}
        spells.obligor_key,
        spells.segment_set,
        spells.next_default_date,
        spells.last_fresh_month,
        {{ each_step(
            period_of(month_of('spells.valid_from'), 'raters.state_months'),
            last_whole_month('spells.valid_to'),
            'raters.state_months'
        ) }} as month_number
    from {{ ref('int_spells') }} as spells
    inner join raters on spells.rater_key = raters.rater_key
    where spells.grade_rank is not null
    union all
    select
        {% for column in carried %}
            snapshots.{{ column }},
        {% endfor %}
        obligors.obligor_key,
        snapshots.segment_set,
        least(defaults_ahead.default_date, snapshots.defaults_by) as next_default_date,
        {{ last_whole_month('snapshots.rating_date') }} + 12 as last_fresh_month,
        snapshots.month_number
    from {{ ref('int_snapshot_rows') }} as snapshots
    inner join obligors on snapshots.rater_key = obligors.rater_key and snapshots.entity_id = obligors.entity_id
    left join defaults_ahead
        on
            obligors.obligor_key = defaults_ahead.obligor_key
            and snapshots.month_number >= defaults_ahead.from_month
            and snapshots.month_number < defaults_ahead.until_month
    where snapshots.fate = 'used' and snapshots.grade_rank is not null
)

select
    {% for column in carried %}
        states.{{ column }},
    {% endfor %}
    states.obligor_key,
    numbers.segment_number,
    states.next_default_date,
    states.month_number,
    states.month_number > states.last_fresh_month as is_stale,
    raters.ecb_sample and (
        states.month_number > states.last_fresh_month
        or (raters.has_exposure and not coalesce(states.exposure > 0, false))
    ) as is_left_out
from states
inner join raters on states.rater_key = raters.rater_key
inner join needed_months
    on states.rater_key = needed_months.rater_key and states.month_number = needed_months.month_number
left join {{ ref('int_segment_numbers') }} as numbers on states.segment_set = numbers.segment_set
