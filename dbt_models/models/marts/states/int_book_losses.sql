with book as (
    select
        portfolio,
        rater,
        book_date,
        segment_set,
        pd,
        lgd,
        case when pd is not null then exposure end as exposure
    from {{ ref('int_book_rows') }}
)

select
    book.portfolio,
    book.rater,
    book.book_date,
    versions.model_version,
    count(book.pd) as with_pd,
    {{ loss_sums() }}
from book
left join {{ ref('int_versions') }} as versions
    on book.portfolio = versions.portfolio and book.segment_set = versions.segment_set
group by book.portfolio, book.rater, book.book_date, versions.model_version
