with portfolios as (
    select
        portfolios.*,
        watermarks.first_day
    from {{ ref('portfolios') }} as portfolios
    inner join {{ ref('int_watermarks') }} as watermarks on portfolios.portfolio = watermarks.portfolio
),

ratings as (
    select * from {{ ref('int_judged_rows') }}
),

files as (
    select * from {{ source('raw', 'rating_files') }}
),

grades as (
    select * from {{ ref('grades') }}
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
        when {{ known_from('ratings', 'portfolios') }} > portfolios.followed_to then 'after_as_of'
        when ratings.mark is not null then concat('marks_a_', ratings.mark)
        when ratings.valid_to is not null then 'used'
        when ratings.is_rolled_up then 'rolled_up'
        else 'replaced'
    end as rule,
    ratings.defaults_by
from ratings
inner join files on ratings.file_id = files.file_id
inner join portfolios on ratings.portfolio = portfolios.portfolio
left join grades on ratings.portfolio = grades.portfolio and ratings.grade_rank = grades.grade_rank
where ratings.effective_date >= portfolios.first_day
