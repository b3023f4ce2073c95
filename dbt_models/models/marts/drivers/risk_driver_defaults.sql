with defaulters as (
    select
        members.rater_key,
        cohorts.portfolio,
        cohorts.rater,
        cohorts.cohort_date,
        obligors.entity_id,
        grades.grade,
        members.pd,
        members.segment_number,
        files.source_file,
        members.source_row,
        members.size_class,
        members.numbers,
        members.texts
    from {{ ref('int_driver_members') }} as members
    inner join {{ ref('int_yearly_cohorts') }} as cohorts
        on members.rater_key = cohorts.rater_key and members.month_number = cohorts.month_number
    inner join {{ ref('int_obligors') }} as obligors on members.obligor_key = obligors.obligor_key
    inner join {{ ref('grades') }} as grades
        on cohorts.portfolio = grades.portfolio and members.grade_rank = grades.grade_rank
    inner join {{ source('raw', 'rating_files') }} as files on members.file_id = files.file_id
    where members.has_defaulted and cohorts.is_yearly
),

cells as (
    {{ driver_cells('defaulters', [
        'rater_key', 'portfolio', 'rater', 'cohort_date', 'entity_id', 'grade', 'pd', 'segment_number', 'source_file',
        'source_row',
    ]) }}
),

binned as (
    {{ binned('cells') }}
)

select
    binned.portfolio,
    binned.rater,
    binned.cohort_date,
    binned.entity_id,
    drivers.risk_driver,
    cast(binned.bin as integer) as bin,
    binned.number_value,
    binned.text_value,
    binned.grade,
    binned.pd,
    binned.segment_number as segment_set,
    binned.source_file,
    binned.source_row
from binned
inner join {{ source('raw', 'risk_drivers') }} as drivers
    on binned.portfolio = drivers.portfolio and binned.driver_number = drivers.driver_number
