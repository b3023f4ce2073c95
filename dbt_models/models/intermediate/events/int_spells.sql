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
        obligors.obligor_key,
        numbers.segment_number,
        portfolios.as_of,
        -- An exit has a rank below every grade here, and a row that is replaced has none.
        case when replaced.row_id is null then coalesce(ratings.grade_rank, 1000) end as standing_rank
    from ratings
    inner join raters on ratings.portfolio = raters.portfolio and ratings.rater = raters.rater
    inner join portfolios on raters.portfolio = portfolios.portfolio
    inner join {{ ref('int_obligors') }} as obligors
        on raters.rater_key = obligors.rater_key and ratings.entity_id = obligors.entity_id
    left join {{ ref('int_segment_numbers') }} as numbers on ratings.segment_set = numbers.segment_set
    left join {{ ref('int_replaced_rows') }} as replaced on ratings.row_id = replaced.row_id
    where portfolios.history = 'events' and ratings.effective_date <= portfolios.as_of and not ratings.is_rolled_up
),

-- Newest first, so that all that follows a row is a running total and one sort serves every column.
sequenced as (
    select
        *,
        lag(effective_date) over newest_first as next_date,
        {{ last_known('standing_rank') }} over later_rows as next_rank,
        min(case when is_default then effective_date end) over later_rows as next_default_date
    from known
    window
        newest_first as (partition by obligor_key order by effective_date desc, rating_date desc, row_id desc),
        later_rows as (
            partition by obligor_key
            order by effective_date desc, rating_date desc, row_id desc
            rows between unbounded preceding and 1 preceding
        )
)

select
    row_id,
    file_id,
    source_row,
    driver_row_id,
    obligor_key,
    rater_key,
    grade_rank,
    segment_number,
    exposure,
    lgd,
    pd,
    score,
    rank_before_override,
    exit_reason,
    is_input_row,
    is_excluded,
    weight,
    effective_date as valid_from,
    next_date,
    next_rank,
    {{ last_whole_month('coalesce(rated_on, rating_date)') }} + 12 as last_fresh_month,
    next_default_date,
    least(
        {{ add_days('next_date', -1) }},
        case when next_date <= followed_at_once_by then next_date else lapses_after end,
        as_of
    ) as valid_to
from sequenced
where next_date is null or next_date > effective_date
