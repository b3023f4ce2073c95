with rated_days as (
    select * from {{ ref('int_rated_days') }}
),

-- A file of nothing but defaults, on several dates, is a list of defaults. It says nothing of the rest of the book.
files as (
    select
        file_id,
        sum(other_rows) > 0 or min(rating_date) = max(rating_date) as shows_the_book
    from rated_days
    group by file_id
),

active_days as (
    select
        rated_days.portfolio,
        rated_days.rater,
        rated_days.effective_date,
        rated_days.rating_date,
        rated_days.row_count,
        rated_days.default_rows,
        rated_days.spells_end,
        case when files.shows_the_book then rated_days.row_count else 0 end as book_rows
    from rated_days
    inner join files on rated_days.file_id = files.file_id
    {% if has('counts') %}
        union all
        select
            portfolio,
            rater,
            effective_date,
            rating_date,
            1 as row_count,
            0 as default_rows,
            null as spells_end,
            1 as book_rows
        from {{ ref('stg_count_rows') }}
    {% endif %}
)

select
    active_days.portfolio,
    active_days.rater,
    {{ month_of('active_days.effective_date') }} as month_number,
    sum(active_days.row_count) as row_count,
    sum(active_days.book_rows) as book_rows,
    sum(active_days.default_rows) as default_rows,
    min(active_days.effective_date) as first_date,
    max(case when settings.history = 'events' then active_days.rating_date else active_days.effective_date end)
        as last_date,
    max(active_days.spells_end) as spells_end
from active_days
inner join {{ source('raw', 'portfolio_settings') }} as settings on active_days.portfolio = settings.portfolio
group by active_days.portfolio, active_days.rater, {{ month_of('active_days.effective_date') }}
