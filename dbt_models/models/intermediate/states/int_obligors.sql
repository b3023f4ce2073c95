with raters as (
    select
        raters.*,
        settings.history = 'loans' as is_tape
    from {{ ref('int_raters') }} as raters
    inner join {{ source('raw', 'portfolio_settings') }} as settings on raters.portfolio = settings.portfolio
),

earlier_days as (
    select distinct
        rated_days.portfolio,
        rated_days.rating_date
    from {{ ref('int_rated_days') }} as rated_days
    inner join {{ ref('int_needed_months') }} as months
        on rated_days.portfolio = months.portfolio and {{ month_of('rated_days.effective_date') }} = months.month_number
    inner join {{ ref('int_watermarks') }} as watermarks on months.portfolio = watermarks.portfolio
    where months.month_number < watermarks.first_month
),

-- Each month sets a bit, five years to a number. An obligor with more rows than bits has two in some month.
stretches as (
    select
        raters.rater_key,
        ratings.entity_id,
        count(*) > bit_count(bit_or(cast(1 as bigint) << ({{ month_of('ratings.effective_date') }} % 60)))
            as has_repeats
    from {{ ref('int_ratings') }} as ratings
    inner join raters on ratings.portfolio = raters.portfolio and ratings.rater = raters.rater
    where not ratings.is_rolled_up and not raters.is_tape
    group by raters.rater_key, ratings.entity_id, {{ whole_part(month_of('ratings.effective_date'), 60) }}
    {% for relation in [source('raw', 'rating_rows')] + ([ref('int_default_marks')] if has('episodes') else []) %}
        union all
        select distinct
            raters.rater_key,
            ratings.entity_id,
            false as has_repeats
        from {{ relation }} as ratings
        inner join raters on ratings.portfolio = raters.portfolio and ratings.rater = raters.rater
        {% if loop.first %}
            inner join earlier_days
                on ratings.portfolio = earlier_days.portfolio and ratings.rating_date = earlier_days.rating_date
        {% endif %}
    {% endfor %}
),

obligors as (
    select
        rater_key,
        entity_id,
        bool_or(has_repeats) as has_repeats
    from stretches
    group by rater_key, entity_id
    union all
    -- Intake has made sure that a tape has each loan once.
    select
        raters.rater_key,
        ratings.entity_id,
        false as has_repeats
    from {{ source('raw', 'rating_rows') }} as ratings
    inner join raters on ratings.portfolio = raters.portfolio
    where raters.is_tape
)

select
    *,
    {{ row_key('rater_key, entity_id') }} as obligor_key
from obligors
