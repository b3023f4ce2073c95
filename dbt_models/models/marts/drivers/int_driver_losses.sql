with drivers as (
    {{ driver_rows_in(ref('int_book_months')) }}
),

book as (
    select
        book.*,
        drivers.numbers,
        drivers.texts
    from drivers
    inner join {{ ref('int_book_rows') }} as book on drivers.row_id = book.driver_row_id
),

cells as (
    {{ driver_cells('book', ['rater_key', 'pd_band', 'exposure', 'loss_in_default', 'expected_loss']) }}
),

binned as (
    {{ binned('cells') }}
),

summed as (
    select
        rater_key,
        driver_number,
        bin,
        pd_band,
        {{ loss_sums() }}
    from binned
    group by rater_key, driver_number, bin, pd_band
)

select
    raters.portfolio,
    raters.rater,
    summed.driver_number,
    summed.bin,
    summed.pd_band,
    summed.obligors,
    summed.exposure,
    summed.loss_in_default,
    summed.expected_loss
from summed
inner join {{ ref('int_raters') }} as raters on summed.rater_key = raters.rater_key
