with files as (
    select * from {{ source('raw', 'rating_files') }}
),

portfolios as (
    select * from {{ ref('portfolios') }}
),

-- Defaults and cures from elsewhere: the rows that they add, and the ratings that they overrule.
marks as (
    select
        {{ rating_columns('marks') }},
        marks.mark
    from {{ ref('int_default_marks') }} as marks
    union all
    select
        {{ rating_columns('overruled') }},
        'overruled' as mark
    from {{ ref('int_episode_rows') }} as overruled
    where overruled.row_id in (
        select timeline.row_id from {{ ref('int_default_timeline') }} as timeline
        where timeline.step = 'rating' and timeline.is_in_default
    )
),

numbered as (
    select
        marks.*,
        numbers.segment_number
    from marks
    left join {{ ref('int_segment_numbers') }} as numbers on marks.segment_set = numbers.segment_set
),

dated as (
    select
        portfolio,
        file_id,
        effective_date,
        {{ digest(['row_count', 'digest']) }} as digest
    from {{ ref('int_rated_days') }}
    union all
    select
        portfolio,
        file_id,
        effective_date,
        {{ digest(rating_contents() + ['mark', 'segment_number']) }} as digest
    from numbered
),

parts as (
    select
        dated.portfolio,
        {{ month_of('dated.effective_date') }} as month_number,
        {{ digest([
            'dated.digest',
            'files.source_file',
            'dated.effective_date <= portfolios.as_of',
            'dated.effective_date <= portfolios.followed_to',
        ]) }} as digest
    from dated
    inner join files on dated.file_id = files.file_id
    inner join portfolios on dated.portfolio = portfolios.portfolio
    union all
    select
        portfolio,
        month_number,
        {{ digest(['rater', 'is_period_end', 'is_missing']) }} as digest
    from {{ ref('int_calendar') }}
    union all
    select
        portfolio,
        end_month as month_number,
        {{ digest(['rater', 'start_month', 'is_end_seen', 'has_moves', 'has_defaults']) }} as digest
    from {{ ref('int_windows') }}
)

select
    portfolio,
    month_number,
    cast(sum(digest) as string) as digest
from parts
group by portfolio, month_number
