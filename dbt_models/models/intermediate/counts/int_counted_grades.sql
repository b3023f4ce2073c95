with counts as (
    select * from {{ ref('stg_count_rows') }}
),

portfolios as (
    select * from {{ ref('portfolios') }}
)

select
    counts.*,
    numbers.segment_number,
    -- A transition from a performing grade to a default grade is a default.
    case
        when portfolios.history = 'counts' then counts.defaults
        when counts.to_rank >= settings.default_rank and counts.grade_rank < settings.default_rank then counts.obligors
        else 0
    end as new_defaults,
    case
        when counts.effective_date > portfolios.as_of then 'after_as_of'
        when
            portfolios.history = 'counts'
            and counts.rating_date
            < max(counts.rating_date) over (partition by counts.portfolio, counts.rater, counts.effective_date)
            then 'replaced'
        else 'used'
    end as rule
from counts
inner join portfolios on counts.portfolio = portfolios.portfolio
inner join {{ source('raw', 'portfolio_settings') }} as settings on counts.portfolio = settings.portfolio
left join {{ ref('int_segment_numbers') }} as numbers on counts.segment_set = numbers.segment_set
