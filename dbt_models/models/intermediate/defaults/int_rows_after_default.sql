with defaulters as (
    select
        portfolio,
        rater,
        entity_id,
        min(month_number) as month_number
    from {{ ref('int_defaults_and_exits') }}
    where default_date = {{ month_end('month_number') }}
    group by portfolio, rater, entity_id
)

select
    ratings.portfolio,
    ratings.rater,
    ratings.entity_id,
    ratings.month_number
from {{ ref('int_snapshot_rows') }} as ratings
inner join defaulters
    on
        ratings.portfolio = defaulters.portfolio
        and ratings.rater = defaulters.rater
        and ratings.entity_id = defaulters.entity_id
where
    ratings.fate = 'used'
    and ratings.grade_rank is not null
    and not ratings.is_default
    and ratings.month_number >= defaulters.month_number
