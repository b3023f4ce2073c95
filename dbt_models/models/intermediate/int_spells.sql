with ratings as (
    select * from {{ ref('int_ratings') }}
),

portfolios as (
    select * from {{ ref('portfolios') }}
),

raters as (
    select * from {{ ref('int_raters') }}
),

known as (
    select
        ratings.*,
        raters.rater_key,
        least(ratings.lapses_after, portfolios.as_of) as holds_until
    from ratings
    inner join raters on ratings.portfolio = raters.portfolio and ratings.rater = raters.rater
    inner join portfolios on raters.portfolio = portfolios.portfolio
    where ratings.effective_date <= portfolios.as_of
),

-- Newest first, so that all that follows a row is a running total and one sort serves every column.
sequenced as (
    select
        *,
        first_value(row_id) over newest_first as obligor_key,
        lag(effective_date) over newest_first as next_date,
        min(case when is_default then effective_date end) over (
            partition by rater_key, entity_id
            order by rating_date desc, row_id desc
            rows between unbounded preceding and 1 preceding
        ) as next_default_date
    from known
    window newest_first as (partition by rater_key, entity_id order by rating_date desc, row_id desc)
)

select
    row_id,
    obligor_key,
    rater_key,
    grade_rank,
    segment_set,
    effective_date as valid_from,
    next_date,
    next_default_date,
    least({{ add_days('next_date', -1) }}, holds_until) as valid_to
from sequenced
where next_date is null or next_date > effective_date
