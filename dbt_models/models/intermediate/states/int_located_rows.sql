with files as (
    select * from {{ source('raw', 'rating_files') }}
)

select
    snapshots.*,
    files.file_id,
    driver_files.file_id * {{ rows_per_file() }} + snapshots.driver_row as driver_row_id
from {{ ref('int_snapshot_rows') }} as snapshots
inner join files on snapshots.portfolio = files.portfolio and snapshots.source_file = files.source_file
left join files as driver_files
    on snapshots.portfolio = driver_files.portfolio and snapshots.driver_file = driver_files.source_file
where snapshots.is_used and snapshots.grade_rank is not null
