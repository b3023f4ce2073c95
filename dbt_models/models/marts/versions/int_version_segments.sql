with versioned as (
    select
        segments.*,
        versions.model_version
    from {{ ref('segment_sets') }} as segments
    inner join {{ ref('int_versions') }} as versions
        on segments.portfolio = versions.portfolio and segments.segment_set = versions.segment_set
),

counted as (
    {{ count_segment_pds(
        ref('int_cohort_outcomes'), ref('int_cohort_pds'), ref('grades'), 'versioned',
        ['segment_type', 'segment', 'model_version']
    ) }}
)

select * from counted
