with defaulters as (
    select
        portfolio,
        rater,
        cohort_date,
        segment_set,
        {{ listed('bin', 'risk_driver') }} as bins
    from {{ ref('risk_driver_defaults') }}
    group by portfolio, rater, cohort_date, entity_id, segment_set
)

select
    *,
    count(*) as defaults
from defaulters
group by all
