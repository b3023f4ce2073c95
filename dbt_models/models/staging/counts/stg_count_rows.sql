with counts as (
    select * from {{ source('raw', 'count_rows') }}
),

settings as (
    select * from {{ source('raw', 'portfolio_settings') }}
)

select
    counts.*,
    {{ effective_date('counts.rating_date', 'settings') }} as effective_date
from counts
inner join settings on counts.portfolio = settings.portfolio
