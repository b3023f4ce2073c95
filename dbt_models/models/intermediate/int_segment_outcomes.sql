select
    outcomes.*,
    segments.segment_type,
    segments.segment
from {{ ref('int_cohort_outcomes') }} as outcomes
inner join {{ source('raw', 'segment_sets') }} as segments on outcomes.segment_set = segments.segment_set
