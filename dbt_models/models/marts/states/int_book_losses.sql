with book as (
    select
        portfolio,
        rater,
        book_date,
        segment_set,
        pd,
        lgd,
        weight,
        case when pd is null then 0 else 1 end as with_pd,
        case when pd is not null then exposure end as exposure
    from {{ ref('int_book_rows') }}
)

select
    book.portfolio,
    book.rater,
    book.book_date,
    versions.model_version,
    {{ whole_count('book.with_pd') }} as with_pd,
    {{ weighted_count('book.with_pd') }} as weighted_with_pd,
    {{ loss_sums() }}
from book
left join {{ ref('int_versions') }} as versions
    on book.portfolio = versions.portfolio and book.segment_set = versions.segment_set
group by book.portfolio, book.rater, book.book_date, versions.model_version
