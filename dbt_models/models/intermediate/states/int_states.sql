{% set carried = [
    'file_id', 'source_row', 'driver_row_id', 'rater_key', 'grade_rank', 'segment_number', 'exposure', 'pd', 'score',
    'rank_before_override', 'weight',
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

cohort_months as (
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

states as (
    select
        {% for column in carried + ['month_number'] %}
            snapshots.{{ column }},
        {% endfor %}
        obligors.obligor_key,
        least(ahead.default_date, snapshots.defaults_by) as next_default_date,
        snapshots.is_excluded,
        {{ last_whole_month('coalesce(snapshots.rated_on, snapshots.rating_date)') }} + 12 as last_fresh_month
    from {{ ref('int_located_rows') }} as snapshots
    inner join {{ ref('int_obligors') }} as obligors
        on snapshots.rater_key = obligors.rater_key and snapshots.entity_id = obligors.entity_id
    left join {{ ref('int_defaults_ahead') }} as ahead
        on
            obligors.obligor_key = ahead.obligor_key
            and snapshots.month_number >= ahead.from_month
            and snapshots.month_number < ahead.until_month
    {% if has('events') %}
        union all
        select
            {% for column in carried %}
                spells.{{ column }},
            {% endfor %}
            {{ each_step(
                period_of(month_of('spells.valid_from'), 'raters.state_months'),
                last_whole_month('spells.valid_to'),
                'raters.state_months'
            ) }} as month_number,
            spells.obligor_key,
            spells.next_default_date,
            spells.is_excluded,
            spells.last_fresh_month
        from {{ ref('int_spells') }} as spells
        inner join raters on spells.rater_key = raters.rater_key
        where spells.grade_rank is not null
    {% endif %}
)

select
    {% for column in carried + ['month_number'] %}
        states.{{ column }},
    {% endfor %}
    states.obligor_key,
    states.next_default_date,
    states.month_number > states.last_fresh_month as is_stale,
    coalesce(states.is_excluded, false) as is_excluded,
    raters.ecb_sample and (
        states.month_number > states.last_fresh_month
        or coalesce(states.is_excluded, false)
        or (raters.has_exposure and not coalesce(states.exposure > 0, false))
    ) as is_left_out
from states
inner join raters on states.rater_key = raters.rater_key
inner join cohort_months
    on states.rater_key = cohort_months.rater_key and states.month_number = cohort_months.month_number
