with gone as (
    select
        portfolio,
        rater,
        entity_id,
        min(month_number) as month_number
    from {{ ref('int_defaults_and_exits') }}
    where default_date = {{ month_end('month_number') }} or exit_reason is not null
    group by portfolio, rater, entity_id
)

select
    ratings.portfolio,
    ratings.rater,
    ratings.entity_id,
    ratings.month_number,
    ratings.grade_rank is not null as is_performing
from {{ ref('int_snapshot_rows') }} as ratings
inner join gone
    on ratings.portfolio = gone.portfolio and ratings.rater = gone.rater and ratings.entity_id = gone.entity_id
where
    ratings.is_new
    and ratings.is_used
    and not ratings.is_default
    and (ratings.grade_rank is not null or ratings.exit_reason is null)
    and ratings.month_number >= gone.month_number
