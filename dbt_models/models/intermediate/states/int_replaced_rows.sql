with repeaters as (
    select
        raters.portfolio,
        raters.rater,
        obligors.entity_id,
        obligors.obligor_key
    from {{ ref('int_obligors') }} as obligors
    inner join {{ ref('int_raters') }} as raters on obligors.rater_key = raters.rater_key
    where obligors.has_repeats
),

ranked as (
    select
        ratings.row_id,
        ratings.portfolio,
        ratings.effective_date,
        ratings.is_input_row,
        row_number() over (
            partition by repeaters.obligor_key, ratings.effective_date
            order by ratings.rating_date desc, ratings.row_id desc
        ) as place
    from {{ ref('int_ratings') }} as ratings
    inner join repeaters
        on
            ratings.portfolio = repeaters.portfolio
            and ratings.rater = repeaters.rater
            and ratings.entity_id = repeaters.entity_id
    where not ratings.is_rolled_up
)

select
    row_id,
    portfolio,
    effective_date,
    is_input_row
from ranked
where place > 1
