{% set day = 'least(ratings.rating_date, ratings.effective_date)' %}

with defaulters as (
    select
        episodes.portfolio,
        episodes.entity_id,
        portfolios.as_of,
        min(episodes.default_date) as first_default
    from {{ ref('int_default_episodes') }} as episodes
    inner join {{ ref('portfolios') }} as portfolios on episodes.portfolio = portfolios.portfolio
    group by episodes.portfolio, episodes.entity_id, portfolios.as_of
),

histories as (
    select
        ratings.*,
        max(
            case
                when {{ day }} < defaulters.first_default and ratings.effective_date <= defaulters.as_of then {{ day }}
            end
        ) over (partition by ratings.portfolio, ratings.rater, ratings.entity_id) as last_day_before
    from {{ ref('stg_rating_rows') }} as ratings
    inner join defaulters on ratings.portfolio = defaulters.portfolio and ratings.entity_id = defaulters.entity_id
),

ratings as (
    select ratings.* from histories as ratings
    where
        coalesce({{ day }} >= ratings.last_day_before, true)
        -- The row that dates a default can be older.
        or ratings.row_id in (select episodes.row_id from {{ ref('int_default_episodes') }} as episodes)
),

standing as (
    {{ standing_rows('ratings') }}
)

select {{ rolled_up_columns('ratings', 'standing') }}
from ratings
left join standing on ratings.row_id = standing.row_id
