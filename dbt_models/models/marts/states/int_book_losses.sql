with book as (
    select
        book.*,
        raters.portfolio,
        raters.rater
    from {{ ref('int_book_rows') }} as book
    inner join {{ ref('int_raters') }} as raters on book.rater_key = raters.rater_key
),

parts as (
    select
        *,
        cast(null as string) as segment_type,
        cast(null as string) as segment
    from book
    union all
    select
        book.*,
        segments.segment_type,
        segments.segment
    from book
    inner join {{ source('raw', 'segment_sets') }} as segments
        on book.portfolio = segments.portfolio and book.segment_set = segments.segment_set
)

select
    portfolio,
    rater,
    book_date,
    segment_type,
    segment,
    pd_band,
    {{ loss_sums() }}
from parts
group by portfolio, rater, book_date, segment_type, segment, pd_band
