with new_days as (
    select distinct
        rated_days.portfolio,
        rated_days.rating_date
    from {{ ref('int_rated_days') }} as rated_days
    inner join {{ ref('int_watermarks') }} as watermarks on rated_days.portfolio = watermarks.portfolio
    where rated_days.effective_date >= watermarks.first_day
)

-- A join on the date as it is stored lets the engine pass over the files of the other months.
select ratings.*
from {{ ref('stg_rating_rows') }} as ratings
inner join new_days on ratings.portfolio = new_days.portfolio and ratings.rating_date = new_days.rating_date
