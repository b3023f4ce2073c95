with dated_rows as (
    select
        portfolio,
        rater,
        effective_date
    from {{ ref('int_ratings') }}
    union all
    select
        portfolio,
        rater,
        effective_date
    from {{ ref('stg_count_rows') }}
),

active_days as (
    select
        portfolio,
        rater,
        effective_date,
        count(*) as row_count
    from dated_rows
    group by portfolio, rater, effective_date
)

select
    portfolio,
    rater,
    {{ month_of('effective_date') }} as month_number,
    sum(row_count) as row_count,
    min(effective_date) as first_date,
    max(effective_date) as last_date
from active_days
group by portfolio, rater, {{ month_of('effective_date') }}
