with book as (
    select
        book.*,
        {{ size_class('book.exposure', 'book.rater_key', 'settings.has_exposure') }} as size_class
    from {{ ref('int_book_rows') }} as book
    inner join {{ source('raw', 'portfolio_settings') }} as settings on book.portfolio = settings.portfolio
    where settings.has_exposure
),

drivers as (
    {{ driver_rows_in(ref('int_book_months')) }}
),

described as (
    select
        book.rater_key,
        book.portfolio,
        book.entity_id,
        book.size_class,
        drivers.numbers,
        drivers.texts
    from drivers
    right join book on drivers.row_id = book.driver_row_id
),

cells as (
    {{ driver_cells('described', ['rater_key', 'portfolio', 'entity_id']) }}
),

binned as (
    {{ binned('cells') }}
),

profiles as (
    select
        binned.rater_key,
        binned.entity_id,
        {{ listed('binned.bin', 'names.risk_driver') }} as bins
    from binned
    inner join {{ source('raw', 'risk_drivers') }} as names
        on binned.portfolio = names.portfolio and binned.driver_number = names.driver_number
    group by binned.rater_key, binned.entity_id
)

select
    book.portfolio,
    book.rater,
    book.entity_id,
    book.book_date,
    book.grade,
    book.pd,
    book.exposure,
    book.lgd,
    book.segment_set,
    profiles.bins,
    files.source_file,
    book.source_row,
    book.weight
from book
left join profiles on book.rater_key = profiles.rater_key and book.entity_id = profiles.entity_id
inner join {{ source('raw', 'rating_files') }} as files on book.file_id = files.file_id
