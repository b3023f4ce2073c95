select
    counts.portfolio,
    files.source_file,
    counts.source_row,
    counts.label,
    counts.to_label,
    counts.rater,
    counts.entity_id,
    counts.effective_date as cohort_date,
    grades.grade,
    end_grades.grade as to_grade,
    counts.obligors,
    counts.new_defaults as defaults,
    counts.exposure,
    counts.rule,
    counts.segment_number as segment_set
from {{ ref('int_counted_grades') }} as counts
inner join {{ source('raw', 'rating_files') }} as files on counts.file_id = files.file_id
inner join {{ ref('grades') }} as grades
    on counts.portfolio = grades.portfolio and counts.grade_rank = grades.grade_rank
left join {{ ref('grades') }} as end_grades
    on counts.portfolio = end_grades.portfolio and counts.to_rank = end_grades.grade_rank
