with ratings as {{ read_afresh() }} (
    select
        ratings.*,
        settings.outcome_months
    from {{ ref('int_new_rows') }} as ratings
    inner join {{ source('raw', 'portfolio_settings') }} as settings on ratings.portfolio = settings.portfolio
    where settings.outcome_months is not null
),

flagged as (
    select
        portfolio,
        rater,
        entity_id,
        max(rating_date) as rating_date
    from ratings
    -- A tape has each loan once, so no later row can take a flag back.
    where history <> 'loans' or defaults_later
    group by portfolio, rater, entity_id, effective_date
    having max(case when defaults_later then rating_date end) = max(rating_date)
)

select
    ratings.row_id,
    {{ month_end(month_of('ratings.effective_date') ~ ' + ratings.outcome_months') }} as defaults_by
from ratings
inner join flagged
    on
        ratings.portfolio = flagged.portfolio
        and ratings.rater = flagged.rater
        and ratings.entity_id = flagged.entity_id
        and ratings.rating_date = flagged.rating_date
