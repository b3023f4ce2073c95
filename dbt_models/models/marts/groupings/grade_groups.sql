select
    scale_groups.portfolio,
    scale_groups.grouping,
    scale_groups.grade,
    scale_groups.grade_group,
    scale_groups.group_rank
from {{ source('raw', 'scale_groups') }} as scale_groups
