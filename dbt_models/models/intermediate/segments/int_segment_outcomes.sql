select
    outcomes.portfolio,
    outcomes.rater,
    segments.segment_type,
    segments.segment,
    outcomes.cohort_date,
    outcomes.horizon_months,
    outcomes.is_end_seen,
    outcomes.has_moves,
    outcomes.has_defaults,
    outcomes.from_rank,
    outcomes.to_rank,
    outcomes.has_defaulted,
    outcomes.weight,
    sum(outcomes.obligors) as obligors,
    sum(outcomes.with_exposure) as with_exposure,
    sum(outcomes.exposure) as exposure
from {{ ref('int_cohort_outcomes') }} as outcomes
inner join {{ ref('segment_sets') }} as segments
    on outcomes.portfolio = segments.portfolio and outcomes.segment_number = segments.segment_set
inner join {{ ref('int_watermarks') }} as watermarks on outcomes.portfolio = watermarks.portfolio
where outcomes.end_month >= watermarks.first_month
group by all
