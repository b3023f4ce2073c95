with files as (
    select * from {{ source('raw', 'rating_files') }}
),

period_ends as (
    select * from {{ ref('int_calendar') }}
    where is_period_end and not is_missing
)

select
    ratings.portfolio,
    files.source_file,
    ratings.source_row,
    ratings.rater,
    ratings.entity_id,
    ratings.rating_date,
    ratings.label,
    grades.grade,
    ratings.is_default,
    ratings.exit_reason,
    ratings.effective_date,
    ratings.valid_to,
    case
        when not ratings.is_known then 'after_as_of'
        when ratings.mark is not null then concat('marks_a_', ratings.mark)
        when ratings.valid_to is not null then 'used'
        when ratings.is_rolled_up then 'rolled_up'
        else 'replaced'
    end as rule,
    ratings.defaults_by,
    ratings.grade_rank,
    ratings.rank_before_override,
    ratings.pd,
    ratings.exposure,
    ratings.score,
    ratings.lgd,
    ratings.rated_on,
    ratings.is_excluded,
    ratings.weight,
    numbers.segment_number,
    ratings.is_input_row,
    driver_files.source_file as driver_file,
    ratings.driver_row_id % {{ rows_per_file() }} as driver_row,
    case
        when ratings.valid_to is null or ratings.grade_rank is null then null
        when settings.history = 'events' then settings.cohort_months
        when period_ends.month_end is not null then 0
    end as panel_step
from {{ ref('int_held_ratings') }} as ratings
inner join files on ratings.file_id = files.file_id
inner join {{ source('raw', 'portfolio_settings') }} as settings on ratings.portfolio = settings.portfolio
left join {{ ref('grades') }} as grades
    on ratings.portfolio = grades.portfolio and ratings.grade_rank = grades.grade_rank
left join {{ ref('int_segment_numbers') }} as numbers on ratings.segment_set = numbers.segment_set
left join files as driver_files on {{ whole_part('ratings.driver_row_id', rows_per_file()) }} = driver_files.file_id
left join period_ends
    on
        ratings.portfolio = period_ends.portfolio
        and ratings.rater = period_ends.rater
        and ratings.effective_date = period_ends.month_end
