with raters as (
    select
        raters.*,
        settings.history = 'loans' as is_tape
    from {{ ref('int_raters') }} as raters
    inner join {{ source('raw', 'portfolio_settings') }} as settings on raters.portfolio = settings.portfolio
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
