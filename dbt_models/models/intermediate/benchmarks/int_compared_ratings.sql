with compared_raters as (
    select
        portfolio,
        rater
    from {{ source('raw', 'benchmark_members') }}
    union distinct
    select
        model_portfolio as portfolio,
        model as rater
    from {{ source('raw', 'benchmark_settings') }}
),

ratings as (
    select ratings.*
    from {{ ref('int_held_ratings') }} as ratings
    inner join compared_raters
        on ratings.portfolio = compared_raters.portfolio and ratings.rater = compared_raters.rater
    where ratings.valid_to is not null
),

grades as (
    select * from {{ ref('grades') }}
)

select
    ratings.row_id,
    ratings.portfolio,
    ratings.rater,
    ratings.entity_id,
    ratings.effective_date as rating_date,
    grades.grade,
    grades.agency_notch,
    before_override.agency_notch as notch_before_override,
    ratings.is_default,
    ratings.score,
    files.source_file,
    ratings.source_row,
    lag(ratings.effective_date) over in_order as previous_date,
    lead(ratings.effective_date) over in_order as next_date,
    lag(grades.agency_notch) over in_order as previous_notch,
    ratings.stands_until as lapses_after
from ratings
inner join {{ source('raw', 'rating_files') }} as files on ratings.file_id = files.file_id
left join grades on ratings.portfolio = grades.portfolio and ratings.grade_rank = grades.grade_rank
left join grades as before_override
    on ratings.portfolio = before_override.portfolio and ratings.rank_before_override = before_override.grade_rank
window in_order as (partition by ratings.portfolio, ratings.rater, ratings.entity_id order by ratings.effective_date)
