{{ count_segment_pds(
    ref('int_cohort_outcomes'), ref('int_cohort_pds'), ref('grades'), ref('segment_sets'), ['segment_type', 'segment'],
    with_weights=true
) }}
